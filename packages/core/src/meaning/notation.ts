/** Writes terms as expressions for people, in C's notation. `u` or `s` follows where the sign matters. */
import { evaluate, type Operator, type Term } from "../values/term.ts";

/** How tightly an expression holds together. An operand that is looser than its place gets brackets. */
const [CHOICE, EITHER, BOTH, COMPARISON, BITWISE, SUM, PRODUCT, PREFIX, ATOM] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

export interface Expression {
  readonly text: string;
  readonly binding: number;
}

// prettier-ignore
const INFIX: Partial<Record<Operator, readonly [sign: string, binding: number]>> = {
  add: ["+", SUM], sub: ["-", SUM], mul: ["*", PRODUCT],
  divU: ["/u", PRODUCT], divS: ["/s", PRODUCT], remU: ["%u", PRODUCT], remS: ["%s", PRODUCT],
  and: ["&", BITWISE], or: ["|", BITWISE], xor: ["^", BITWISE],
  shl: ["<<", BITWISE], shrU: [">>u", BITWISE], shrS: [">>s", BITWISE],
  eq: ["==", COMPARISON], ltU: ["<u", COMPARISON], ltS: ["<s", COMPARISON],
  fadd: ["+", SUM], fsub: ["-", SUM], fmul: ["*", PRODUCT], fdiv: ["/", PRODUCT], frem: ["%", PRODUCT],
  feq: ["==", COMPARISON], flt: ["<", COMPARISON], fle: ["<=", COMPARISON],
};

const OPPOSITES: Partial<Record<Operator, string>> = {
  eq: "!=",
  ltU: ">=u",
  ltS: ">=s",
  feq: "!=",
};

// prettier-ignore
const FUNCTIONS: Partial<Record<Operator, string>> = {
  signExtend: "sext", fmin: "min", fmax: "max", fabs: "abs", fsqrt: "sqrt", ffloor: "floor",
  fceil: "ceil", ftrunc: "trunc", fnearest: "round", fround: "float32", encode: "bits",
  decode: "asFloat", fromIntU: "floatU", fromIntS: "floatS", toIntU: "intU", toIntS: "intS",
};

/** These wrap round, so their width has to be said where they are widened. */
const WRAPPING: readonly Operator[] = ["add", "sub", "mul", "shl", "not"];
/** A term that is used twice gets a name if its text is longer than this. */
const WORTH_A_NAME = 16;

export const atom = (text: string): Expression => ({
  text,
  binding: text.startsWith("-") ? PREFIX : ATOM,
});

/** A number as a manual would write it: small ones in decimal, masks and addresses in hex. */
export function numeral(value: bigint, width: number, isMask = false): string {
  const signed = BigInt.asIntN(width, value);
  if (width > 16 && signed < 0n && signed >= -4096n) return `${signed}`;
  if (value > 0xffff_ffffn && (value & (value - 1n)) === 0n)
    return `2**${value.toString(2).length - 1}`;
  return value < (isMask ? 10n : 256n) ? `${value}` : `0x${value.toString(16)}`;
}

/** What a notation needs to know of the unknowns. */
export interface Unknowns {
  /** `args` are the texts of its arguments. */
  textOf(unknown: Term, args: readonly string[]): string;
  /** Its value in one step of a run, if that is known. */
  valueOf?(unknown: Term, args: readonly unknown[]): { value: unknown } | undefined;
  freshName(): string;
}

export class Notation {
  /** `t = …` for each shared term, in an order in which they can be read. */
  readonly definitions: string[] = [];
  readonly #unknowns: Unknowns;
  readonly #written = new Map<Term, Expression>();
  readonly #values = new Map<Term, { value: unknown } | undefined>();
  readonly #assumed = new Map<Term, bigint>();
  readonly #uses = new Map<Term, number>();

  constructor(unknowns: Unknowns) {
    this.#unknowns = unknowns;
  }

  /** Says that a term will be written. Call it for all of them first, to find those that are shared. */
  use(given: Term): void {
    const term = this.chosen(given);
    const uses = this.#uses.get(term) ?? 0;
    this.#uses.set(term, uses + 1);
    if (uses === 0) for (const arg of term.args) this.use(arg);
  }

  /** Takes a condition to hold, so that choices on it are not written. */
  assume(condition: Term): void {
    const isNegated = condition.op === "not";
    this.#values.clear();
    this.#written.clear();
    this.#assumed.set(isNegated ? condition.args[0]! : condition, isNegated ? 0n : 1n);
  }

  /** Undefined if it depends on an unknown that has no value. */
  valueOf(term: Term): { value: unknown } | undefined {
    if (!this.#values.has(term)) this.#values.set(term, this.#compute(term));
    return this.#values.get(term);
  }

  /** The side of a choice that the step took; or else the term itself. */
  chosen(term: Term): Term {
    const condition =
      term.op === "choose" &&
      (term.sort !== 1 || this.#assumed.size > 0) &&
      this.valueOf(term.args[0]!);
    return condition ? this.chosen(term.args[condition.value ? 1 : 2]!) : term;
  }

  write(term: Term): string {
    return this.#at(CHOICE, term);
  }

  /** With brackets if it is a comparison, or looser. */
  operand(term: Term): string {
    return this.#at(BITWISE, term);
  }

  /** As one of several conditions that `&&` joins. */
  conjunct(term: Term): string {
    return this.#at(BOTH, term);
  }

  #compute(term: Term): { value: unknown } | undefined {
    if (term.op === "constant") return term;
    if (this.#assumed.has(term)) return { value: this.#assumed.get(term) };
    if (term.op === "choose") {
      const condition = this.valueOf(term.args[0]!);
      return condition && this.valueOf(term.args[condition.value ? 1 : 2]!);
    }
    const args = term.args.map((arg) => this.valueOf(arg));
    if (args.includes(undefined)) return undefined;
    const values = args.map((arg) => arg!.value);
    if (term.op === "unknown") return this.#unknowns.valueOf?.(term, values);
    return { value: evaluate(term, values) };
  }

  #at(binding: number, term: Term): string {
    return bracketed(this.#expression(term), binding);
  }

  #expression(given: Term): Expression {
    const term = this.chosen(given);
    let expression = this.#written.get(term);
    if (expression) return expression;
    const assumed = this.#assumed.size > 0 && typeof term.sort === "number" && this.valueOf(term);
    expression = assumed ? atom(numeral(assumed.value as bigint, term.width)) : this.#spell(term);
    if (
      (this.#uses.get(term) ?? 0) > 1 &&
      term.op !== "constant" &&
      expression.text.length > WORTH_A_NAME
    ) {
      const name = this.#unknowns.freshName();
      this.definitions.push(`${name} = ${expression.text}`);
      expression = atom(name);
    }
    this.#written.set(term, expression);
    return expression;
  }

  #spell(term: Term): Expression {
    const { op, args, sort, value } = term;
    const [a, b] = args as [Term, Term];
    switch (op) {
      case "constant":
        if (typeof sort === "number") return atom(numeral(term.known!, sort));
        return atom(
          typeof value === "string"
            ? JSON.stringify(value)
            : sort === "float"
              ? String(value)
              : "…",
        );
      case "unknown":
        return atom(
          this.#unknowns.textOf(
            term,
            args.map((arg) => this.address(arg)),
          ),
        );
      case "zeroExtend":
        if (!WRAPPING.includes(a.op) || a.width === 1) return this.#expression(a);
        return atom(`u${a.width}(${this.write(a)})`);
      case "slice": {
        const [low, high] = [value as number, (value as number) + term.width - 1];
        return atom(`${this.#at(ATOM, a)}[${high === low ? low : `${high}:${low}`}]`);
      }
      case "choose":
        return this.#choice(term);
      case "not":
        return sort === 1
          ? this.#negation(a)
          : { text: `~${this.#at(PREFIX, a)}`, binding: PREFIX };
      case "fneg":
        return { text: `-${this.#at(ATOM, a)}`, binding: PREFIX };
      default:
    }
    const [sign, binding] = INFIX[op] ?? [];
    if (sign === undefined) {
      return atom(`${FUNCTIONS[op] ?? op}(${args.map((arg) => this.write(arg)).join(", ")})`);
    }
    // Terms keep `a - 1` as the sum of `a` and all ones.
    const negative = op === "add" && a.width > 4 ? BigInt.asIntN(a.width, b.known ?? 0n) : 0n;
    if (negative < 0n && negative >= -(1n << BigInt(a.width - 2))) {
      return { text: `${this.#at(SUM, a)} - ${numeral(-negative, a.width)}`, binding: SUM };
    }
    return this.#infix(term, sign, binding!);
  }

  /** Terms cut an address to 32 bits only once it is known to fit, so that need not be said. */
  address(term: Term): string {
    const isCut = term.op === "slice" && term.value === 0 && term.width === 32;
    return this.write(isCut ? term.args[0]! : term);
  }

  #infix({ op, args }: Term, sign: string, binding: number): Expression {
    const [a, b] = args as [Term, Term];
    if (a.op === "constant" && /^(<|>=)[us]$/.test(sign)) {
      const mirrored = (sign.startsWith("<") ? ">" : "<=") + sign.at(-1)!;
      return { text: `${this.#at(SUM, b)} ${mirrored} ${this.write(a)}`, binding };
    }
    const isLogical = op === "and" || op === "or" || op === "xor";
    // Few readers know how C ranks its operators on bits, so their operands always get brackets.
    const tight = binding === BITWISE ? PREFIX : binding === COMPARISON ? SUM : binding + 1;
    const chains = binding > BITWISE || (isLogical && this.chosen(a).op === op);
    const left = this.#at(chains ? binding : tight, a);
    const right =
      isLogical && b.known !== undefined ? numeral(b.known, b.width, true) : this.#at(tight, b);
    if (op === "add" && /^-\d+$/.test(right))
      return { text: `${left} - ${right.slice(1)}`, binding };
    return { text: `${left} ${sign} ${right}`, binding };
  }

  #negation(term: Term): Expression {
    const opposite = OPPOSITES[term.op];
    if (opposite !== undefined) return this.#infix(term, opposite, COMPARISON);
    if (term.op === "not") return this.#expression(term.args[0]!);
    return { text: `!${this.#at(PREFIX, term)}`, binding: PREFIX };
  }

  #choice({ args, sort }: Term): Expression {
    const [condition, yes, no] = args as [Term, Term, Term];
    const joined = (first: Expression, binding: number, second: Term): Expression => ({
      text: `${bracketed(first, binding)} ${binding === BOTH ? "&&" : "||"} ${this.#at(binding, second)}`,
      binding,
    });
    if (sort === 1 && no.known === 0n) return joined(this.#expression(condition), BOTH, yes);
    if (sort === 1 && yes.known === 1n) return joined(this.#expression(condition), EITHER, no);
    if (sort === 1 && yes.known === 0n) return joined(this.#negation(condition), BOTH, no);
    if (sort === 1 && no.known === 1n) return joined(this.#negation(condition), EITHER, yes);
    if (condition.op === "ltU" && condition.args[0] === no && condition.args[1] === yes) {
      return atom(`max(${this.write(no)}, ${this.write(yes)})`);
    }
    const text = `${this.#at(EITHER, condition)} ? ${this.#at(EITHER, yes)} : ${this.write(no)}`;
    return { text, binding: CHOICE };
  }
}

function bracketed({ text, binding }: Expression, least: number): string {
  return binding < least ? `(${text})` : text;
}
