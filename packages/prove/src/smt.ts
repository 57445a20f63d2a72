/** Terms as SMT-LIB 2. A condition stays a vector of one bit, and a boxed value is a number for its identity. */
import type { Sort, Term } from "#core";
import { partsOf } from "./logic.ts";

const FLOAT = "(_ FloatingPoint 11 53)";

const NAMES: Readonly<Partial<Record<string, string>>> = {
  ...{
    add: "bvadd",
    sub: "bvsub",
    mul: "bvmul",
    and: "bvand",
    or: "bvor",
    xor: "bvxor",
    not: "bvnot",
  },
  ...{ divU: "bvudiv", remU: "bvurem", divS: "bvsdiv", remS: "bvsrem", concat: "concat" },
  ...{
    shl: "bvshl",
    shrU: "bvlshr",
    shrS: "bvashr",
    fneg: "fp.neg",
    fabs: "fp.abs",
    fsqrt: "fp.sqrt RNE",
  },
  ...{ fadd: "fp.add RNE", fsub: "fp.sub RNE", fmul: "fp.mul RNE", fdiv: "fp.div RNE" },
  ...{ ffloor: "fp.roundToIntegral RTN", fceil: "fp.roundToIntegral RTP" },
  ...{ ftrunc: "fp.roundToIntegral RTZ", fnearest: "fp.roundToIntegral RNE" },
  ...{ fromIntU: "(_ to_fp_unsigned 11 53) RNE", fromIntS: "(_ to_fp 11 53) RNE" },
};
const TESTS: Readonly<Partial<Record<string, string>>> = {
  ...{ eq: "=", ltU: "bvult", ltS: "bvslt", feq: "fp.eq", flt: "fp.lt", fle: "fp.leq" },
};

const sortOf = (sort: Sort): string =>
  sort === "float" ? FLOAT : `(_ BitVec ${sort === "boxed" ? 32 : sort})`;
const bits = (value: bigint | number, width: number): string =>
  `(_ bv${BigInt.asUintN(width, BigInt(value))} ${width})`;

function floatOf(value: number): string {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value);
  return `((_ to_fp 11 53) ${bits(view.getBigUint64(0), 64)})`;
}

/** What a solver calls an unknown that has no arguments. */
export const nameOf = ({ id }: Term): string => `v${id}`;

/** A script that is satisfiable just if `goal` can be 1, without its `check-sat`. */
export function scriptFor(goal: Term, unknowns: readonly Term[]): string {
  const terms = partsOf([goal, ...unknowns]);
  const functions = new Map<unknown, string>();
  const name = (term: Term): string =>
    term.known !== undefined
      ? bits(term.known, term.width)
      : term.op === "unknown" && term.args.length === 0
        ? nameOf(term)
        : `t${term.id}`;
  const lines = terms.flatMap((term) => {
    if (term.known !== undefined) return [];
    const [args, sort] = [term.args.map(name), sortOf(term.sort)];
    const define = (text: string): string => `(define-fun ${name(term)} () ${sort} ${text})`;
    if (term.op !== "unknown") return define(expressionOf(term, args));
    if (args.length === 0) {
      const label =
        typeof term.value === "string" ? ` ; ${term.value.replace(/[^ -~]/g, "?")}` : "";
      return `(declare-fun ${name(term)} () ${sort})${label}`;
    }
    const isNew = !functions.has(term.value);
    if (isNew) functions.set(term.value, `f${term.id}`);
    const called = functions.get(term.value)!;
    const declaration = `(declare-fun ${called} (${term.args.map((arg) => sortOf(arg.sort)).join(" ")}) ${sort})`;
    return [...(isNew ? [declaration] : []), define(`(${called} ${args.join(" ")})`)];
  });
  const isPlain = functions.size === 0 && terms.every(({ sort }) => sort !== "float");
  return [
    `(set-logic ${isPlain ? "QF_BV" : "ALL"})`,
    ...lines,
    `(assert (= ${name(goal)} #b1))`,
    "",
  ].join("\n");
}

function expressionOf(term: Term, args: readonly string[]): string {
  const { op, sort, value } = term;
  const [a, b, c] = args as [string, string, string];
  const [width, from] = [term.width, term.args[0]?.width ?? 0];
  if (NAMES[op]) return `(${NAMES[op]} ${args.join(" ")})`;
  if (TESTS[op]) return `(ite (${TESTS[op]} ${a} ${b}) #b1 #b0)`;
  const positions = (): number[] => Array.from({ length: width }, (_, i) => i);
  const bit = (i: number): string => `((_ extract ${i} ${i}) ${a})`;
  const firstSet = (order: number[]): string =>
    order.reduceRight(
      (rest, i, count) => `(ite (= ${bit(i)} #b1) ${bits(count, width)} ${rest})`,
      bits(width, width),
    );
  switch (op) {
    case "constant":
      return sort === "float" ? floatOf(value as number) : bits(term.id, 32);
    case "choose":
      return `(ite (= ${a} #b1) ${b} ${c})`;
    case "zeroExtend":
    case "signExtend":
      return `((_ ${op === "zeroExtend" ? "zero" : "sign"}_extend ${width - from}) ${a})`;
    case "slice":
      return `((_ extract ${(value as number) + width - 1} ${value as number}) ${a})`;
    case "rotl":
    case "rotr": {
      const [out, back] = op === "rotl" ? ["bvshl", "bvlshr"] : ["bvlshr", "bvshl"];
      const count = `(bvurem ${b} ${bits(width, width)})`;
      return `(bvor (${out} ${a} ${count}) (${back} ${a} (bvsub ${bits(width, width)} ${count})))`;
    }
    case "clz":
      return firstSet(positions().reverse());
    case "ctz":
      return firstSet(positions());
    case "popcount":
      return positions()
        .map((i) => `((_ zero_extend ${width - 1}) ${bit(i)})`)
        .reduce((sum, one) => `(bvadd ${sum} ${one})`);
    default:
      return floatExpressionOf(term, a, b);
  }
}

/** Where JavaScript's floats differ from SMT-LIB's, or it leaves a result open. */
function floatExpressionOf({ op, args, width }: Term, a: string, b: string): string {
  const single = `((_ to_fp 8 24) RNE ${a})`;
  const power = (exponent: number): string => floatOf(2 ** exponent);
  const unlessNaN = (text: string): string => `(ite (fp.isNaN ${a}) ${bits(0, width)} ${text})`;
  switch (op) {
    case "fround":
      return `((_ to_fp 11 53) RNE ${single})`;
    case "fmin":
    case "fmax": {
      const [test, sign] = op === "fmin" ? ["fp.lt", "fp.isNegative"] : ["fp.gt", "fp.isPositive"];
      return `(ite (or (fp.isNaN ${a}) (${test} ${a} ${b}) (and (fp.eq ${a} ${b}) (${sign} ${a}))) ${a} ${b})`;
    }
    case "frem": {
      const near = `(fp.rem (fp.abs ${a}) (fp.abs ${b}))`;
      const size = `(ite (fp.lt ${near} ${floatOf(0)}) (fp.add RNE ${near} (fp.abs ${b})) ${near})`;
      return `(ite (fp.isNegative ${a}) (fp.neg ${size}) ${size})`;
    }
    case "toIntU":
      return unlessNaN(
        `(ite (fp.leq ${a} ${floatOf(0)}) ${bits(0, width)} (ite (fp.geq ${a} ${power(width)}) ${bits(-1, width)} ((_ fp.to_ubv ${width}) RTZ ${a})))`,
      );
    case "toIntS": {
      const [least, edge] = [1n << BigInt(width - 1), power(width - 1)];
      return unlessNaN(
        `(ite (fp.leq ${a} (fp.neg ${edge})) ${bits(least, width)} (ite (fp.geq ${a} ${edge}) ${bits(least - 1n, width)} ((_ fp.to_sbv ${width}) RTZ ${a})))`,
      );
    }
    case "encode":
      // `fp.to_ieee_bv` is Z3's own, so another solver may refuse a proof about a float's bits.
      return `(ite (fp.isNaN ${a}) ${bits(width === 32 ? 0x7fc0_0000n : 0x7ff8n << 48n, width)} (fp.to_ieee_bv ${width === 32 ? single : a}))`;
    case "decode":
      return args[0]!.width === 32
        ? `((_ to_fp 11 53) RNE ((_ to_fp 8 24) ${a}))`
        : `((_ to_fp 11 53) ${a})`;
    default:
      throw new Error(`the operator ${op} has no form in SMT-LIB`);
  }
}
