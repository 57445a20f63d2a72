// Expressions, with the operators of GNU `as` and its precedence.
import type { Dialect, PrefixOperator } from "../interfaces/syntax.ts";
import { Problem, quote } from "../text/diagnostic.ts";
import { MAX_NESTING, type Token } from "../text/scanner.ts";
import { bytesOfLiteral } from "./strings.ts";
import { NUMERIC_REFERENCE } from "./symbols.ts";
import type { Statements } from "./words.ts";

type Binary = (a: bigint, b: bigint) => bigint;

/** No operand needs more, and repeated squaring would otherwise never end. */
const MAX_BITS = 4096n;
const TOO_LARGE = 1n << MAX_BITS;

/** A true comparison has all its bits set, so it can serve as a mask. */
const compare = (test: (a: bigint, b: bigint) => boolean): Binary => {
  return (a, b) => (test(a, b) ? -1n : 0n);
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Problem("this divides by zero");
  return value;
}

function distance(value: bigint): bigint {
  if (value < 0n || value > MAX_BITS) throw new Problem(`this shifts by ${value} bits`);
  return value;
}

/** From the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Binary>>[] = [
  { "||": (a, b) => BigInt(a !== 0n || b !== 0n) },
  { "&&": (a, b) => BigInt(a !== 0n && b !== 0n) },
  {
    "==": compare((a, b) => a === b),
    "!=": compare((a, b) => a !== b),
    "<>": compare((a, b) => a !== b),
    "<": compare((a, b) => a < b),
    ">": compare((a, b) => a > b),
    "<=": compare((a, b) => a <= b),
    ">=": compare((a, b) => a >= b),
  },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "|": (a, b) => a | b, "&": (a, b) => a & b, "^": (a, b) => a ^ b },
  {
    "*": (a, b) => a * b,
    "/": (a, b) => a / divisor(b),
    "%": (a, b) => a % divisor(b),
    "<<": (a, b) => a << distance(b),
    ">>": (a, b) => a >> distance(b),
  },
];

const BINARY = new Map(
  LEVELS.flatMap((row, level) =>
    Object.entries(row).map(([mark, apply]) => [mark, { level, apply }]),
  ),
);

const UNARY: Readonly<Record<string, PrefixOperator>> = {
  "-": { apply: (value) => -value },
  "+": { apply: (value) => value },
  "~": { apply: (value) => ~value },
  "!": { apply: (value) => BigInt(value === 0n) },
};

/** Reads one expression. A fault in its value is thrown only once all its words are taken. */
export function evaluate(words: Statements, dialect: Dialect, form: string): bigint {
  const reader = new ExpressionReader(words, dialect, form);
  const value = reader.binary(0);
  if (reader.fault) throw reader.fault;
  return value;
}

class ExpressionReader {
  fault: Problem | undefined;
  readonly #words: Statements;
  readonly #dialect: Dialect;
  readonly #form: string;
  #depth = 0;

  constructor(words: Statements, dialect: Dialect, form: string) {
    this.#words = words;
    this.#dialect = dialect;
    this.#form = form;
  }

  binary(lowest: number): bigint {
    const { wrapsAt } = this.#dialect;
    let left = this.#unary();
    for (;;) {
      const mark = this.#words.peek();
      const operator = mark && BINARY.get(mark.text);
      if (!operator || operator.level < lowest) return left;
      this.#words.position++;
      const right = this.binary(operator.level + 1);
      if (wrapsAt && mark.text === ">>") left = BigInt.asUintN(wrapsAt, left);
      left = this.#compute(mark, () => operator.apply(left, right));
    }
  }

  #unary(): bigint {
    const words = this.#words;
    const at = words.peek();
    if (++this.#depth > MAX_NESTING) {
      throw new Problem(`nesting deeper than ${MAX_NESTING} levels`, { at });
    }
    const operator = this.#operator();
    let value: bigint;
    if (operator) {
      const operand = operator.takesRest ? this.binary(0) : this.#unary();
      value = this.#compute(at!, () => operator.apply(operand, words));
    } else if (words.accept("(")) {
      value = this.binary(0);
      words.expect(")");
    } else value = this.#atom();
    this.#depth--;
    return value;
  }

  /** A mark and the word that touches it, as in `%hi` or `%1010`. */
  #joined(): string | undefined {
    const [mark, word] = [this.#words.peek(), this.#words.peek(1)];
    const touches =
      mark?.kind === "mark" && word?.kind === "word" && word.column === mark.column + 1;
    return touches ? mark.text + word.text : undefined;
  }

  #operator(): PrefixOperator | undefined {
    const { operators = {} } = this.#dialect;
    const joined = this.#joined()?.toLowerCase() ?? "";
    const single = this.#words.peek()?.text.toLowerCase() ?? "";
    const name = Object.hasOwn(operators, joined) ? joined : single;
    const table = Object.hasOwn(operators, name) ? operators : UNARY;
    if (!Object.hasOwn(table, name)) return undefined;
    this.#words.position += name === joined ? 2 : 1;
    return table[name];
  }

  #atom(): bigint {
    const words = this.#words;
    const joined = this.#joined();
    const prefixed = joined === undefined ? undefined : words.integer(joined);
    if (prefixed !== undefined) {
      words.position += 2;
      return prefixed;
    }
    const at = words.peek();
    if (at?.text === "%" && joined !== undefined) {
      const known = Object.keys(this.#dialect.operators ?? {}).join(" ") || "none";
      throw new Problem(`unknown operator ${quote(joined)}`, { at, hint: `this ISA has ${known}` });
    }
    return words.take(this.#form, (word) => {
      if (word === (this.#dialect.here ?? ".")) return BigInt(words.address);
      if (at!.kind === "character" || at!.kind === "string") {
        const [byte, another] = bytesOfLiteral(word);
        return byte === undefined || another !== undefined ? undefined : BigInt(byte);
      }
      if (at!.kind !== "word") return undefined;
      const text = words.constant(word) ?? word;
      const number = NUMERIC_REFERENCE.test(text) ? undefined : words.integer(text);
      if (number !== undefined) return this.#compute(at!, () => number);
      if (/^\d/.test(text) && !NUMERIC_REFERENCE.test(text)) return undefined;
      return this.#compute(at!, () => words.named(text));
    });
  }

  #compute(at: Token, work: () => bigint): bigint {
    const { wrapsAt } = this.#dialect;
    try {
      const value = work();
      if (wrapsAt) return BigInt.asIntN(wrapsAt, value);
      if (value < TOO_LARGE && value > -TOO_LARGE) return value;
      throw new Problem(`this value has more than ${MAX_BITS} bits`);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.fault ??= new Problem(error.message, { at, hint: error.hint });
      return 0n;
    }
  }
}
