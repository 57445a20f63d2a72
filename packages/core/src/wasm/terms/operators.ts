/**
 * One operator of a term, in WebAssembly. A vector of up to 32 bits is an i32 and one of up to 64 an
 * i64, and in both the bits above its width are zero.
 */
import type { Sort, Term } from "../../values/term.ts";
import type { Body } from "../ir/body.ts";
import {
  apply,
  f64,
  i32,
  i64,
  select,
  type Expr,
  type F64,
  type I32,
  type I64,
} from "../ir/expression.ts";
import type { TypeName } from "../ir/opcodes.ts";
import { floatRem } from "../numeric/remainder.ts";

export function typeOf(sort: Sort): TypeName {
  return sort === "float" ? "f64" : sort === "boxed" || sort <= 32 ? "i32" : "i64";
}

/** i32 and i64 have the same operators, so code that serves both is typed as for one. */
type Int = I64;

function constantOf(width: number, value: bigint | number): Int {
  return (width <= 32 ? i32(Number(BigInt.asIntN(32, BigInt(value)))) : i64(value)) as Int;
}

export function literalOf({ sort, value }: Term): Expr {
  return sort === "float" ? f64(value as number) : constantOf(sort as number, value as bigint);
}

const bitsIn = (width: number): number => (width <= 32 ? 32 : 64);

function masked(value: Int, width: number): Int {
  return width === bitsIn(width) ? value : value.and(constantOf(width, (1n << BigInt(width)) - 1n));
}

/** With the bits above its width set to its sign. */
function signed(value: Int, width: number): Int {
  const spare = bitsIn(width) - width;
  if (width === 8 || width === 16) return width === 8 ? value.extend8S() : value.extend16S();
  return spare === 0 ? value : value.shl(spare).shrS(spare);
}

/** From the type that holds `from` bits to the one that holds `to`. */
function retyped(value: Int, from: number, to: number, isSigned = false): Int {
  if (bitsIn(from) === bitsIn(to)) return value;
  const narrow = value as unknown as I32;
  return to <= 32
    ? (value.toI32() as unknown as Int)
    : isSigned
      ? narrow.toI64S()
      : narrow.toI64U();
}

const REPEATING = new Set(["divU", "divS", "remU", "remS", "rotl", "rotr", "encode"]);

/** The operators that use an argument more than once. They must be given locals or constants. */
export function repeatsArguments({ op, args }: Term): boolean {
  if (op === "shl" || op === "shrU" || op === "shrS") return !isSmallCount(args[1]!);
  return REPEATING.has(op);
}

/** Whether a shift's count is one that WebAssembly takes as it is. */
function isSmallCount({ significant, width }: Term): boolean {
  return 2 ** significant <= bitsIn(width);
}

export function operate(f: Body, term: Term, args: readonly Expr[]): Expr {
  const isOfFloats = term.sort === "float" || term.args[0]!.sort === "float";
  return isOfFloats ? onFloats(f, term, args) : onBits(f, term, args as Int[]);
}

function onBits(f: Body, term: Term, args: readonly Int[]): Expr {
  const { op, width } = term;
  const a = args[0]!;
  const b = args[1]!;
  const first = term.args[0]!;
  const second = term.args[1]!;
  const from = first.width;
  /** Where no bit can be carried past the width, none need be cleared. */
  const wrapped = (value: Int): Int => (term.significant < width ? value : masked(value, width));
  switch (op) {
    case "add":
    case "sub":
    case "mul":
      return wrapped(a[op](b));
    case "and":
    case "or":
    case "xor":
    case "ltU":
      return a[op](b);
    case "eq":
      return second.known === 0n ? a.eqz() : a.eq(b);
    case "ltS":
      return signed(a, from).ltS(signed(b, from));
    case "not":
      return width === 1 ? a.eqz() : a.xor(constantOf(width, (1n << BigInt(width)) - 1n));
    case "shl":
    case "shrU": {
      const shifted = op === "shl" ? wrapped(a.shl(b)) : a.shrU(b);
      return isSmallCount(second) ? shifted : select(b.ltU(bitsIn(width)), shifted, 0);
    }
    case "shrS": {
      const most = bitsIn(width) - 1;
      return masked(
        signed(a, width).shrS(isSmallCount(second) ? b : select(b.ltU(most), b, most)),
        width,
      );
    }
    case "rotl":
    case "rotr": {
      if (width === bitsIn(width)) return a[op](b);
      const near = f.let(b.remU(width));
      const far = constantOf(width, width).sub(near);
      return masked(
        op === "rotl" ? a.shl(near).or(a.shrU(far)) : a.shrU(near).or(a.shl(far)),
        width,
      );
    }
    case "clz":
      return a.clz().sub(bitsIn(width) - width);
    case "ctz":
      return width === bitsIn(width) ? a.ctz() : a.or(constantOf(width, 1n << BigInt(width))).ctz();
    case "popcount":
      return a.popcnt();
    case "zeroExtend":
      return retyped(a, from, width);
    case "signExtend":
      return masked(retyped(signed(a, from), from, width, true), width);
    case "slice": {
      const low = term.value as number;
      const cut = retyped(low === 0 ? a : a.shrU(low), from, width);
      return first.significant <= low + width ? cut : masked(cut, width);
    }
    case "concat":
      return retyped(a, from, width)
        .shl(second.width)
        .or(retyped(b, second.width, width));
    default:
      return divided(f, term, a, b);
  }
}

/** WebAssembly traps where the divisor is 0, and where a signed quotient overflows. Terms do not. */
function divided(f: Body, { op, width, args }: Term, a: Int, b: Int): Int {
  const isSigned = op === "divS" || op === "remS";
  const [x, y] = isSigned ? [signed(a, width), signed(b, width)] : [a, b];
  const usual = x[op as "divU"](y);
  const divisor = args[1]!.known;
  const result = (value: Int): Int => (isSigned ? masked(value, width) : value);
  if (divisor !== undefined && divisor !== 0n && BigInt.asIntN(width, divisor) !== -1n)
    return result(usual);
  const byZero =
    op === "divU"
      ? masked(constantOf(width, -1), width)
      : op === "divS"
        ? select(x.ltS(0), constantOf(width, 1), -1)
        : a;
  const quotient = f.let(constantOf(width, 0), "quotient");
  f.if(
    op === "divS" ? y.add(1).leU(1) : b.eqz(),
    () => {
      f.set(
        quotient,
        op === "divS" ? select(b.eqz(), byZero, constantOf(width, 0).sub(x)) : byZero,
      );
    },
    () => {
      f.set(quotient, usual);
    },
  );
  return result(quotient);
}

// The IR has no f32, so these pass one from operator to operator under the name of an f64.
const convert = <T extends TypeName>(name: string, code: number, value: Expr, result: T): Expr<T> =>
  apply(name, { params: [value.type], result, code }, [value]) as unknown as Expr<T>;
const demoted = (value: Expr): Expr => convert("toF32", 0xb6, value, "f64");
const promoted = (value: Expr): Expr => convert("toF64", 0xbb, value, "f64");

function onFloats(f: Body, term: Term, args: readonly Expr[]): Expr {
  const { op, width } = term;
  const [a, b] = args as [F64, F64];
  const [int, from] = [args[0] as Int, term.args[0]!.width];
  switch (op) {
    case "frem":
      return floatRem(f, a, b);
    case "fround":
      return promoted(demoted(a));
    case "fromIntU":
      return int.toF64U();
    case "fromIntS":
      return signed(int, from).toF64S();
    case "decode":
      return from === 64 ? int.asF64() : promoted(convert("asF32", 0xbe, int, "f64"));
    case "encode":
      return width === 64
        ? select(a.eq(a), a.asI64(), 0x7ff8n << 48n)
        : select(a.eq(a), convert("asI32", 0xbc, demoted(a), "i32"), 0x7fc0_0000);
    case "toIntU":
    case "toIntS":
      return saturated(f, a, width, op === "toIntS");
    default:
      // The rest are named as in WebAssembly, with an `f` in front.
      return a[op.slice(1) as "add"](b);
  }
}

function saturated(f: Body, value: F64, width: number, isSigned: boolean): Int {
  const name = `toI${bitsIn(width)}${isSigned ? "S" : "U"}` as "toI64S";
  if (width === bitsIn(width)) return value[name]();
  const whole = f.let(value[name]());
  const max = constantOf(width, (1n << BigInt(isSigned ? width - 1 : width)) - 1n);
  if (!isSigned) return select(whole.gtU(max), max, whole);
  const min = constantOf(width, -(1n << BigInt(width - 1)));
  return masked(select(whole.gtS(max), max, select(whole.ltS(min), min, whole)), width);
}
