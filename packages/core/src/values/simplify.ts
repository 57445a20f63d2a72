/** Rules that make a term smaller. Each gives a term with the same value for every input. */
import type { Operator, Sort, Term } from "./term.ts";
import type { Terms } from "./terms.ts";

const COMMUTATIVE: ReadonlySet<Operator> = new Set(["add", "mul", "and", "or", "xor", "eq"]);

const masks: bigint[] = [];
const ones = (width: number): bigint => (masks[width] ??= (1n << BigInt(width)) - 1n);

/** Something simpler than the operator applied to `args`, which are not all constant. */
export function simplify(
  terms: Terms,
  op: Operator,
  sort: Sort,
  args: readonly Term[],
  value: unknown,
): Term | undefined {
  const a = args[0]!;
  const b = args[1]!;
  if (op === "choose") return simplifyChoice(terms, a, b, args[2]!);
  if (typeof a.sort !== "number" || typeof sort !== "number") return undefined;
  // A constant goes on the right, so that each rule is written once.
  if (COMMUTATIVE.has(op) && a.op === "constant") return terms.make(op, sort, [b, a]);
  switch (op) {
    case "not":
      return a.op === "not" ? a.args[0] : undefined;
    case "zeroExtend":
    case "signExtend":
      if (sort === a.width) return a;
      if (a.op === "zeroExtend") return terms.resize(a.args[0]!, sort);
      if (op === "zeroExtend") return undefined;
      if (a.significant < a.width) return terms.resize(a, sort);
      return a.op === op ? terms.make(op, sort, a.args) : undefined;
    case "slice":
      return simplifySlice(terms, a, value as number, sort);
    case "concat":
      return a.known === 0n ? terms.resize(b, sort) : undefined;
    case "eq":
    case "ltU":
    case "ltS":
      return simplifyComparison(terms, op, a, b);
    default:
      return args.length === 2 ? simplifyArithmetic(terms, op, a, b) : undefined;
  }
}

function simplifyChoice(terms: Terms, condition: Term, yes: Term, no: Term): Term | undefined {
  if (condition.known !== undefined) return condition.known ? yes : no;
  if (yes === no) return yes;
  if (condition.op === "not") return terms.choose(condition.args[0]!, no, yes);
  if (yes.op === "choose" && yes.args[0] === condition)
    return terms.choose(condition, yes.args[1]!, no);
  if (no.op === "choose" && no.args[0] === condition)
    return terms.choose(condition, yes, no.args[2]!);
  if (yes.known === 1n && no.known === 0n) return terms.resize(condition, yes.width);
  if (yes.known === 0n && no.known === 1n)
    return terms.resize(terms.apply("not", condition), yes.width);
  // Where both sides ask the same question, asking it first may show that they agree on one answer.
  if (yes.op === "choose" && no.op === "choose" && yes.args[0] === no.args[0]) {
    if (yes.args[1] !== no.args[1] && yes.args[2] !== no.args[2]) return undefined;
    const side = (i: number): Term => terms.choose(condition, yes.args[i]!, no.args[i]!);
    return terms.choose(yes.args[0]!, side(1), side(2));
  }
  return undefined;
}

function simplifySlice(terms: Terms, a: Term, low: number, width: number): Term | undefined {
  if (width === a.width) return a;
  if (low >= a.significant) return terms.constant(width, 0);
  const [inner, second] = a.args as [Term, Term];
  if (a.op === "slice") return terms.make("slice", width, [inner], low + (a.value as number));
  if (a.op === "zeroExtend" || a.op === "signExtend") {
    if (low + width <= inner.width) return terms.make("slice", width, [inner], low);
    if (low === 0) return terms.make(a.op, width, [inner]);
  }
  if (a.op === "concat") {
    if (low + width <= second.width) return terms.make("slice", width, [second], low);
    if (low >= second.width) return terms.make("slice", width, [inner], low - second.width);
  }
  return undefined;
}

function simplifyComparison(terms: Terms, op: Operator, a: Term, b: Term): Term | undefined {
  if (a === b) return terms.truth(op === "eq");
  if (op === "ltS") {
    const areSmall = a.significant < a.width && b.significant < b.width;
    return areSmall ? terms.compare("ltU", a, b) : undefined;
  }
  if (op === "ltU" && a.known !== undefined) {
    if (a.known >= ones(b.significant)) return terms.truth(false);
    if (a.known === 0n) return terms.apply("not", terms.compare("eq", b, 0));
  }
  if (a.op === "zeroExtend" && b.op === "zeroExtend" && a.args[0]!.width === b.args[0]!.width) {
    return terms.compare(op, a.args[0]!, b.args[0]!);
  }
  const { known } = b;
  if (known === undefined) return undefined;
  if (known > ones(a.significant)) return terms.truth(op === "ltU");
  if (op === "ltU" && known === 0n) return terms.truth(false);
  if (a.op === "zeroExtend") return terms.compare(op, a.args[0]!, known);
  if (op === "eq" && a.width === 1) return known ? a : terms.apply("not", a);
  const [condition, yes, no] = a.args as [Term, Term, Term];
  if (a.op === "choose" && (yes.op === "constant" || no.op === "constant")) {
    return terms.choose(condition, terms.compare(op, yes, b), terms.compare(op, no, b));
  }
  return undefined;
}

function simplifyArithmetic(terms: Terms, op: Operator, a: Term, b: Term): Term | undefined {
  const zero = (): Term => terms.constant(a.width, 0);
  if (a === b && (op === "and" || op === "or")) return a;
  if (a === b && (op === "xor" || op === "sub")) return zero();
  if (a.known === 0n && (op === "shl" || op === "shrU" || op === "shrS")) return a;
  if (op === "shrS" && a.significant < a.width) return terms.apply("shrU", a, b);
  const { known } = b;
  if (known === undefined) return undefined;
  /** If `known` is 2 to some power, that power. */
  const power = known > 0n && (known & (known - 1n)) === 0n ? b.significant - 1 : undefined;
  switch (op) {
    case "add": {
      const inner = a.op === "add" ? a.args[1]!.known : undefined;
      if (inner !== undefined) return terms.apply("add", a.args[0]!, inner + known);
      return known === 0n ? a : undefined;
    }
    case "sub":
      return terms.apply("add", a, -known);
    case "mul":
      if (known === 0n) return b;
      return power === undefined ? undefined : terms.apply("shl", a, power);
    case "divU":
      return power === undefined ? undefined : terms.apply("shrU", a, power);
    case "remU":
      return power === undefined ? undefined : terms.apply("and", a, known - 1n);
    case "and": {
      const kept = known & ones(a.significant);
      return kept === 0n ? zero() : kept === ones(a.significant) ? a : undefined;
    }
    case "or":
      return known === 0n ? a : known === ones(a.width) ? b : undefined;
    case "xor":
      return known === 0n ? a : known === ones(a.width) ? terms.apply("not", a) : undefined;
    case "shl":
    case "shrU":
      if (known >= (op === "shl" ? a.width : a.significant)) return zero();
      return known === 0n ? a : undefined;
    case "shrS":
    case "rotl":
    case "rotr":
      return known === 0n ? a : undefined;
    default:
      return undefined;
  }
}
