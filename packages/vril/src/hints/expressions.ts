/** Random expressions, written as the Vnano compiler would: each temporary allocated just in time. */
import type { Dice } from "#check";
import type { ValueType } from "../values/types.ts";

const FLOATS = ["0.0", "-0.0", "1.0", "-1.5", "0.1", "3.0", "1.0E300", "4.9E-324", "9.3E18", "NaN"];
const STRINGS = ['""', '"a"', '"12"', '"-2.5"', '"true"', '"é"'];
const ARITHMETIC = ["ADD", "ADD", "SUB", "MUL", "MUL", "DIV", "REM"];
const MATHEMATICS = ["sqrt", "abs", "deg", "sin", "exp"];
const COMPARISONS = ["EQ", "NEQ", "LT", "LEQ", "GT", "GEQ"];

export function literal(dice: Dice, type: ValueType): string {
  if (type === "bool") return String(dice.oneIn(2));
  if (type === "string") return dice.pick(STRINGS);
  if (type === "float") return dice.oneIn(2) ? dice.pick(FLOATS) : `${dice.int(-99, 99)}.37`;
  return String(dice.oneIn(3) ? dice.bigInt(-(2n ** 63n), 2n ** 63n - 1n) : dice.int(1, 13));
}

/** The cells that an expression may name. Each method may declare one. */
export interface Scope {
  scalar(type: ValueType): string;
  array(type: ValueType): string;
  /** An array, then an index for each of its dimensions. */
  element(type: ValueType): string;
}

export class Expressions {
  /** The statements written so far. */
  readonly lines: string[] = [];
  /** The host functions that they call. */
  readonly imports = new Set<string>();
  readonly #dice: Dice;
  readonly #scope: Scope;
  #names = 0;

  constructor(dice: Dice, scope: Scope) {
    this.#dice = dice;
    this.#scope = scope;
  }

  emit(...words: string[]): void {
    this.lines.push(words.join(" "));
  }

  /** Calls a function of the host, and gives the operand that holds its result. */
  call(type: ValueType | "void", signature: string, ...args: string[]): string {
    const out = type === "void" ? "-" : this.fresh("R");
    this.imports.add(signature);
    this.emit("CALLX", type, out, signature, ...args);
    return out;
  }

  fresh(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  /** A new scalar, or an array as long as `like`. */
  temporary(type: ValueType, like?: string): string {
    const register = this.fresh("R");
    if (like) this.emit("ALLOCR", type, register, like);
    else this.emit("ALLOC", type, register);
    return register;
  }

  /** Writes the code for a value, and gives its operand. With `like`, the value is an array. */
  value(type: ValueType, depth: number, like?: string): string {
    const dice = this.#dice;
    if (depth === 0 || dice.oneIn(4)) return this.#leaf(type, like);
    const inner = (of: ValueType): string => this.value(of, depth - 1, like);
    const apply = (name: string, types: string, ...inputs: string[]): string => {
      const out = this.temporary(type, like && inputs[0]);
      this.emit(name, types, out, ...inputs);
      return out;
    };
    const fromLibrary = dice.oneIn(8) ? this.#fromLibrary(type, inner, like) : undefined;
    if (fromLibrary) return fromLibrary;
    const number = dice.pick(["int", "float"] as const);
    if (type === "bool") {
      if (dice.oneIn(6)) return apply("NOT", type, inner(type));
      if (dice.oneIn(3))
        return apply(dice.pick(["ANDM", "ORM", "EQ"]), type, inner(type), inner(type));
      if (dice.oneIn(8)) return apply("NEQ", "string", inner("string"), inner("string"));
      return apply(dice.pick(COMPARISONS), number, inner(number), inner(number));
    }
    if (type === "string") {
      if (dice.oneIn(2)) return apply("CAST", `string:${number}`, inner(number));
      return apply("ADD", type, inner(type), inner(type));
    }
    if (dice.oneIn(6)) {
      const from = dice.oneIn(12) ? "string" : number;
      return apply("CAST", `${type}:${from}`, inner(from));
    }
    if (dice.oneIn(8)) return apply("NEG", type, inner(type));
    const name = dice.pick(ARITHMETIC);
    return apply(name, type, inner(type), this.rightSide(name, type, depth - 1, like));
  }

  /** Most divisors are constants, or few programs would get past a division. */
  rightSide(name: string, type: ValueType, depth: number, like?: string): string {
    const divides = type === "int" && (name === "DIV" || name === "REM");
    if (!divides || this.#dice.oneIn(5)) return this.value(type, depth, like);
    return this.#spread(
      type,
      `~int:${this.#dice.pick([1, 2, 3, 7, 16, 101, -1, -4, 2 ** 32])}`,
      like,
    );
  }

  #fromLibrary(
    type: ValueType,
    inner: (of: ValueType) => string,
    like?: string,
  ): string | undefined {
    const dice = this.#dice;
    if (type === "float" && (like || dice.oneIn(2))) {
      return this.call(
        type,
        `_${dice.pick(MATHEMATICS)}(float${like ? "[]...[]" : ""})`,
        inner(type),
      );
    }
    if (like) return undefined;
    if (type === "bool")
      return this.call(type, dice.pick(["_nan(float)", "_inf(float)"]), inner("float"));
    if (type === "int")
      return this.call(type, "_length(any[]...[],int)", this.#scope.array("float"), "~int:0");
    if (type === "string") return undefined;
    return this.call(type, dice.pick(["_sum(float[])", "_sdn(float[])"]), this.#scope.array(type));
  }

  #leaf(type: ValueType, like?: string): string {
    const [dice, scope] = [this.#dice, this.#scope];
    if (like && !dice.oneIn(3)) return scope.array(type);
    if (!like && dice.oneIn(5)) {
      const element = scope.element(type);
      const out = this.temporary(type);
      this.emit("MOVELM", type, out, element);
      return out;
    }
    const scalar = dice.oneIn(2) ? scope.scalar(type) : `~${type}:${literal(dice, type)}`;
    return this.#spread(type, scalar, like);
  }

  #spread(type: ValueType, scalar: string, like?: string): string {
    if (!like) return scalar;
    const out = this.temporary(type, like);
    this.emit("FILL", type, out, scalar);
    return out;
  }
}
