/** Each operator of a term as JavaScript: on plain numbers up to 32 bits, and on BigInt above. */
import * as tables from "../../values/operators.ts";
import type { Operator, Term } from "../../values/term.ts";
import { asBigInt, asInt, asNumber, asSignedBigInt, asSignedInt } from "./forms.ts";
import { cut, EXACT_BITS, grouped, infix, isBig, isName, literal, negated } from "./forms.ts";
import type { Form, Js } from "./forms.ts";
import type { Script } from "./script.ts";

type Printed = readonly [text: string, form: Form];
type Symbols = Readonly<Partial<Record<Operator, string>>>;

const WRAPPING: Symbols = { add: "+", sub: "-", mul: "*" };
const BITWISE: Symbols = { and: "&", or: "|", xor: "^" };
const LOGICAL: Symbols = { and: "&&", or: "||", xor: "!==" };
const FLOAT_INFIX: Symbols = { fadd: "+", fsub: "-", fmul: "*", fdiv: "/", frem: "%" };
const FLOAT_TESTS: Symbols = { feq: "===", flt: "<", fle: "<=" };
// prettier-ignore
const FLOAT_MATH: Symbols = {
  fmin: "min", fmax: "max", fabs: "abs", fsqrt: "sqrt", ffloor: "floor", fceil: "ceil",
  ftrunc: "trunc", fround: "fround",
};

/** `args` are the term's arguments, each to be evaluated at most once. `choose` is not printed here. */
export function printOperator(script: Script, term: Term, args: readonly Js[]): Printed {
  const { op } = term;
  const [a, b] = args as [Js, Js];
  if (term.sort === "float" || a.form === "other") return onFloats(script, term, args);
  if (op === "eq" || op === "ltU" || op === "ltS") return [compare(op, a, b), "boolean"];
  if (op === "zeroExtend" || op === "signExtend" || op === "slice" || op === "concat") {
    return resize(term, a, b);
  }
  if (args.every(({ form }) => form === "boolean")) {
    if (op === "not") return [negated(a.text), "boolean"];
    if (LOGICAL[op]) return [infix(a.text, LOGICAL[op], b.text), "boolean"];
  }
  if (term.width <= 32) return [onInts(script, term, a, b), "int"];
  return onNumbers(term, args) ?? onBigInts(script, term, a, b);
}

/** The same value, named if need be, so that it can be used twice. */
function reusable(script: Script, js: Js): Js {
  return js.known !== undefined || isName(js.text) ? js : { ...js, text: script.hold(js.text) };
}

function compare(op: "eq" | "ltU" | "ltS", a: Js, b: Js): string {
  const both = (as: (js: Js) => string): string => infix(as(a), op === "eq" ? "===" : "<", as(b));
  if (a.width <= 32) return both({ eq: asInt, ltU: asNumber, ltS: asSignedInt }[op]);
  if (op === "ltS") return both(asSignedBigInt);
  if (!isBig(a) && !isBig(b)) return both(asNumber);
  return both(
    op === "eq" && (a.form === "signed" || b.form === "signed") ? asSignedBigInt : asBigInt,
  );
}

function resize(term: Term, a: Js, b: Js): Printed {
  const { op, width } = term;
  if (op === "zeroExtend") {
    if (width <= 32) return [asInt(a), "int"];
    return isBig(a) ? [asBigInt(a), "bigint"] : [asNumber(a), "number"];
  }
  if (op === "signExtend") {
    if (width > 32) return [asSignedBigInt(a), "signed"];
    return [width === 32 ? asSignedInt(a) : cut(asSignedInt(a), width), "int"];
  }
  if (op === "concat") {
    if (width <= 32) return [infix(infix(asInt(a), "<<", b.width), "|", asInt(b)), "int"];
    return [infix(infix(asBigInt(a), "<<", `${b.width}n`), "|", asBigInt(b)), "bigint"];
  }
  const low = term.value as number;
  if (a.width <= 32 || (a.form === "number" && low + width <= 32)) {
    const shifted = low === 0 ? asInt(a) : infix(asInt(a), ">>>", low);
    return [
      low > 0 && a.width <= 32 && term.args[0]!.significant <= low + width
        ? shifted
        : cut(shifted, width),
      "int",
    ];
  }
  const whole = isBig(a) ? a.text : asBigInt(a);
  const shifted = low === 0 ? whole : infix(whole, ">>", `${low}n`);
  if (width > 32) return wrapped(shifted, width, a.form === "signed");
  return [`Number(BigInt.${width === 32 ? "asIntN" : "asUintN"}(${width}, ${shifted}))`, "int"];
}

function onInts(script: Script, term: Term, a: Js, b: Js): string {
  const { op, width } = term;
  if (op === "not")
    return width === 32 ? `~${grouped(asInt(a))}` : cut(`~${grouped(asInt(a))}`, width);
  if (op === "clz") return `Math.clz32(${asInt(a)})${width < 32 ? ` - ${32 - width}` : ""}`;
  if (op === "ctz")
    return `Math.min(${script.constant(trailingZeros, "ctz")}(${asInt(a)}), ${width})`;
  if (op === "popcount") return `${script.constant(popcount, "popcount")}(${asInt(a)})`;
  if (BITWISE[op]) return infix(asInt(a), BITWISE[op], asInt(b));
  /** For a result that is an int32 already. */
  const narrowed = (text: string): string => (width === 32 ? text : cut(text, width));
  switch (op) {
    case "add":
      // Subtracting a constant has become adding its negative.
      if (b.known !== undefined && !b.isPositive && width > 1) {
        return cut(infix(asInt(a), "-", literal(2n ** BigInt(width) - b.known)), width);
      }
      return cut(infix(asInt(a), "+", asInt(b)), width);
    case "sub":
      return cut(infix(asInt(a), "-", asInt(b)), width);
    case "mul":
      return narrowed(`Math.imul(${asInt(a)}, ${asInt(b)})`);
    case "shl":
    case "shrU": {
      const count = term.args[1]!.significant <= 5 ? b : reusable(script, b);
      const shifted = infix(asInt(a), op === "shl" ? "<<" : ">>>", asInt(count));
      const text =
        op === "shl" ? narrowed(shifted) : width < 32 || b.known ? shifted : cut(shifted, 32);
      // JavaScript would take a count modulo 32.
      return term.args[1]!.significant <= 5
        ? text
        : `${infix(asNumber(count), "<", 32)} ? ${text} : 0`;
    }
    case "shrS": {
      const count = term.args[1]!.significant <= 5 ? asInt(b) : `Math.min(${asNumber(b)}, 31)`;
      return narrowed(infix(asSignedInt(a), ">>", count));
    }
    case "rotl":
    case "rotr": {
      const value = asInt(reusable(script, a));
      const count =
        b.known === undefined
          ? script.hold(infix(asNumber(b), "%", width))
          : Number(b.known) % width;
      const rest = typeof count === "number" ? width - count : `${width} - ${count}`;
      const [left, right] = op === "rotl" ? [count, rest] : [rest, count];
      return narrowed(infix(infix(value, "<<", left), "|", infix(value, ">>>", right)));
    }
    default: {
      const as = op === "divU" || op === "remU" ? asNumber : asSignedInt;
      const [x, y] = b.known ? [a, b] : [reusable(script, a), reusable(script, b)];
      const text = cut(infix(as(x), op.startsWith("div") ? "/" : "%", as(y)), width);
      if (b.known) return text;
      const ones = literal(BigInt.asIntN(32, 2n ** BigInt(width) - 1n));
      const byZero =
        op === "divU"
          ? ones
          : op === "divS"
            ? `(${infix(as(x), "<", 0)} ? 1 : ${ones})`
            : grouped(asInt(x));
      return `${infix(asInt(y), "===", 0)} ? ${byZero} : ${text}`;
    }
  }
}

function trailingZeros(value: number): number {
  return value === 0 ? 32 : 31 - Math.clz32(value & -value);
}

function popcount(value: number): number {
  let count = 0;
  for (let left = value; left !== 0; left &= left - 1) count++;
  return count;
}

/** Wide arithmetic on small values, such as counters and addresses, needs no BigInt. */
function onNumbers(term: Term, args: readonly Js[]): Printed | undefined {
  const { op, significant, width } = term;
  if (args.some(isBig) || args.length < 2) return undefined;
  const [a, b] = args as [Js, Js];
  if (op === "shrU" && b.known !== undefined && b.known < EXACT_BITS) {
    return [`Math.floor(${infix(asNumber(a), "/", literal(1n << b.known))})`, "number"];
  }
  // A result that fills the width may have wrapped.
  if (significant > EXACT_BITS || significant === width) return undefined;
  if (op === "add" || op === "mul")
    return [infix(asNumber(a), WRAPPING[op]!, asNumber(b)), "number"];
  if (op === "shl" && b.known !== undefined)
    return [infix(asNumber(a), "*", literal(1n << b.known)), "number"];
  return BITWISE[op] && significant < 32
    ? [infix(asNumber(a), BITWISE[op], asNumber(b)), "number"]
    : undefined;
}

function wrapped(text: string, width: number, isSigned: boolean): Printed {
  return [
    `BigInt.${isSigned ? "asIntN" : "asUintN"}(${width}, ${text})`,
    isSigned ? "signed" : "bigint",
  ];
}

function onBigInts(script: Script, term: Term, a: Js, b: Js | undefined): Printed {
  const { op, width } = term;
  // Where the sign does not matter, a value stays in the form that it came in.
  const isSigned = a.form === "signed" || b?.form === "signed";
  const as = isSigned ? asSignedBigInt : asBigInt;
  if (op === "not") return wrapped(`~${grouped(as(a))}`, width, isSigned);
  if (!b || op === "rotl" || op === "rotr") {
    const compute = script.constant({ ...tables.UNARY, ...tables.BINARY }[op as "clz"], op);
    return wrapped(
      `${compute}(${[a, ...(b ? [b] : [])].map(asBigInt).join(", ")}, ${width})`,
      width,
      false,
    );
  }
  if (WRAPPING[op]) return wrapped(infix(as(a), WRAPPING[op], as(b)), width, isSigned);
  if (BITWISE[op]) return [infix(as(a), BITWISE[op], as(b)), isSigned ? "signed" : "bigint"];
  if (op === "shl" || op === "shrU" || op === "shrS") {
    // BigInt takes any count, but a shift left would first make a number of that many bits.
    const isSmall = term.args[1]!.significant <= 10;
    const by = isSmall ? b : reusable(script, b);
    const count = isSmall
      ? asBigInt(by)
      : `${infix(asBigInt(by), "<", `${width}n`)} ? ${asBigInt(by)} : ${width}n`;
    if (op === "shl") return wrapped(infix(as(a), "<<", count), width, isSigned);
    return op === "shrU"
      ? [infix(asBigInt(a), ">>", count), "bigint"]
      : [infix(asSignedBigInt(a), ">>", count), "signed"];
  }
  const hasSign = op === "divS" || op === "remS";
  const read = hasSign ? asSignedBigInt : asBigInt;
  const [x, y] = b.known ? [a, b] : [reusable(script, a), reusable(script, b)];
  const result = infix(read(x), op.startsWith("div") ? "/" : "%", read(y));
  const text = op === "divS" ? wrapped(result, width, true)[0] : result;
  const ones = literal(2n ** BigInt(width) - 1n, "n");
  const byZero =
    op === "divU" ? ones : op === "divS" ? `(${infix(read(x), "<", "0n")} ? 1n : -1n)` : read(x);
  return [
    b.known ? text : `${infix(read(y), "===", "0n")} ? ${byZero} : ${text}`,
    hasSign ? "signed" : "bigint",
  ];
}

function onFloats(script: Script, term: Term, args: readonly Js[]): Printed {
  const { op, width } = term;
  const [a, b] = args as [Js, Js];
  if (FLOAT_INFIX[op]) return [infix(a.text, FLOAT_INFIX[op], b.text), "other"];
  if (FLOAT_TESTS[op]) return [infix(a.text, FLOAT_TESTS[op], b.text), "boolean"];
  if (FLOAT_MATH[op])
    return [`Math.${FLOAT_MATH[op]}(${args.map(({ text }) => text).join(", ")})`, "other"];
  switch (op) {
    case "fneg":
      return [`-${grouped(a.text)}`, "other"];
    case "fnearest":
      return [`${script.constant(tables.FLOAT_UNARY.fnearest, op)}(${a.text})`, "other"];
    case "fromIntU":
      return [asNumber(a), "other"];
    case "fromIntS":
      return [a.width <= 32 ? asSignedInt(a) : `Number(${asSignedBigInt(a)})`, "other"];
    case "decode":
      return [
        `${script.constant(tables.TO_FLOAT.decode, op)}(${asBigInt(a)}, ${a.width})`,
        "other",
      ];
  }
  if (op !== "encode" && width <= 32) {
    const [min, max] =
      op === "toIntU" ? [0, 2 ** width - 1] : [-(2 ** (width - 1)), 2 ** (width - 1) - 1];
    return [cut(`Math.min(Math.max(${a.text}, ${min}), ${max})`, width), "int"];
  }
  const text = `${script.constant(tables.FROM_FLOAT[op as "encode"], op)}(${a.text}, ${width})`;
  return width <= 32
    ? [cut(`Number(${text})`, 32), "int"]
    : [text, op === "toIntS" ? "signed" : "bigint"];
}
