/**
 * Exact u128 multiplication, division and roots, without wide division. Floats estimate the
 * result to about 50 bits. The estimate leaves a remainder so small that wrapping integer
 * arithmetic finds it exactly, and the remainder corrects the estimate.
 */
import { f64, i64, select, wide, type Body, type F64, type I32, type I64, type Wide } from "#wasm";
import { ONE } from "../../numbers/amount.ts";
import { ROOT_SCALE } from "../../numbers/arithmetic.ts";

/** Leaves the kernel, with the current item undone, if the condition holds. */
export type Fail = (condition: I32) => void;

/** Adding this to a float within ±2^51 rounds it to an integer, held in the sum's low bits. */
const ROUNDER = 1.5 * 2 ** 52;

/** The nearest integer, both as an integer and as a float. Cheaper than a checked conversion. */
function round(f: Body, x: F64): { integer: I64; float: F64 } {
  const sum = f.let(x.add(ROUNDER), "sum");
  return { integer: f.let(sum.asI64().sub(f64(ROUNDER).asI64())), float: sum.sub(ROUNDER) };
}

/** For values within ±2^126. Signed conversions take one instruction, and unsigned ones branch. */
function signedFloat(f: Body, { lo, hi }: Wide): F64 {
  const high = hi.add(lo.shrU(63)).toF64S();
  return f.let(high.mul(2 ** 64).add(lo.toF64S()), "float");
}

function unsignedFloat(f: Body, { lo, hi }: Wide): F64 {
  return f.let(
    hi
      .toF64U()
      .mul(2 ** 64)
      .add(lo.toF64U()),
    "float",
  );
}

const unsigned = (lo: I64): Wide => ({ lo, hi: i64(0) });
const signed = (lo: I64): Wide => ({ lo, hi: lo.shrS(63) });

function variable(f: Body): Wide & { set: (value: Wide) => void } {
  const [lo, hi] = [f.let(i64(0), "lo"), f.let(i64(0), "hi")];
  const set = (value: Wide): void => {
    const held = wide.hold(f, value);
    f.set(lo, held.lo);
    f.set(hi, held.hi);
  };
  return { lo, hi, set };
}

/** `floor(a * b / c)`. Fails if `c` is zero or the result is no u128. */
export function mulDiv(f: Body, a: Wide, b: Wide, c: Wide, fail: Fail): Wide {
  const result = variable(f);
  const product = f.let(signedFloat(f, a).mul(signedFloat(f, b)), "product");
  const inverse = f.let(f64(1).div(signedFloat(f, c)), "inverse");
  const estimate = f.let(product.mul(inverse), "estimate");
  // An infinite or NaN estimate, from a zero divisor, fails the last test.
  const modest = a.hi
    .or(b.hi)
    .or(c.hi)
    .shrU(60)
    .eqz()
    .and(product.lt(2 ** 174));
  f.if(
    modest.and(estimate.lt(2 ** 96)),
    () => {
      result.set(correct(f, wide.mul(f, a, b), c, inverse, estimate));
    },
    () => {
      result.set(longDivision(f, wide.mulFullU(f, a, b), c, fail));
    },
  );
  return result;
}

/** `floor(a * b / 10^18)`. Most products are small enough for a short way that never branches. */
export function multiply(f: Body, a: Wide, b: Wide, fail: Fail): Wide {
  const result = variable(f);
  const product = signedFloat(f, a).mul(signedFloat(f, b));
  const estimate = f.let(product.mul(2 ** -32 / Number(ONE)), "estimate");
  f.if(
    a.hi
      .or(b.hi)
      .shrU(60)
      .eqz()
      .and(estimate.lt(2 ** 50)),
    () => {
      result.set(smallProduct(f, a, b, round(f, estimate).integer));
    },
    () => {
      result.set(mulDiv(f, a, b, wide.constant(ONE), fail));
    },
  );
  return result;
}

/**
 * For a result below 2^82, of which `upper` is all but the low 32 bits, give or take 3. What that
 * leaves of the product is below 2^95, so one word holds its bits from 32 up.
 */
function smallProduct(f: Body, a: Wide, b: Wide, upper: I64): Wide {
  const split = ({ lo, hi }: Wide): [I64, I64] => [
    f.let(lo.and(0xffff_ffffn)),
    f.let(lo.shrU(32).or(hi.shl(32))),
  ];
  const [[a0, a1], [b0, b1]] = [split(a), split(b)];
  const low = f.let(a0.mul(b0), "low");
  const middle = low
    .shrU(32)
    .add(a0.mul(b1))
    .add(a1.mul(b0.add(b1.shl(32))));
  const rest = f.let(middle.sub(upper.mul(ONE)), "rest");
  // Rounded to the nearest, this is the floor or one above it. The remainder's sign tells which.
  const lower = round(f, rest.toF64S().mul(2 ** 32 / Number(ONE))).integer;
  const remainder = rest.shl(32).or(low.and(0xffff_ffffn)).sub(lower.mul(ONE));
  const shifted = wide.hold(f, { lo: upper.shl(32), hi: upper.shrU(32) });
  return wide.add(f, shifted, signed(f.let(lower.add(remainder.shrS(63)))));
}

/** The exact quotient, from an estimate that is off by under 2^47 and the dividend's low bits. */
function correct(f: Body, dividend: Wide, c: Wide, inverse: F64, estimate: F64): Wide {
  const top = round(f, estimate.mul(2 ** -48));
  const bottom = round(f, estimate.sub(top.float.mul(2 ** 48)));
  const shifted = wide.hold(f, { lo: top.integer.shl(48), hi: top.integer.shrU(16) });
  const first = wide.add(f, shifted, signed(bottom.integer));
  const rest = wide.sub(f, dividend, wide.mul(f, first, c));
  // Rounded to the nearest, the second estimate is the floor or one above it.
  const missing = f.let(signedFloat(f, rest).mul(inverse), "missing");
  const second = round(f, missing);
  const fraction = f.let(missing.sub(second.float), "fraction");
  const sign = f.let(fraction.asI64(), "sign");
  // The float tells which, unless it is within its own error of an integer.
  f.if(fraction.abs().le(missing.abs().mul(2 ** -50)), () => {
    f.set(sign, wide.sub(f, rest, wide.mul(f, signed(second.integer), c)).hi);
  });
  return wide.add(f, first, signed(f.let(second.integer.add(sign.shrS(63)))));
}

/** Divides 256 bits by 128, in four digits of 32 bits that floats guess. */
function longDivision(f: Body, dividend: { low: Wide; high: Wide }, c: Wide, fail: Fail): Wide {
  fail(wide.ltU(dividend.high, c).eqz());
  const scale = f.let(f64(2 ** 32).div(unsignedFloat(f, c)), "scale");
  let rest = dividend.high;
  const nextDigit = (incoming: I64): I64 => {
    const extra = incoming.toF64S().mul(2 ** -32);
    const estimate = f.let(unsignedFloat(f, rest).add(extra).mul(scale), "estimate");
    const guess = round(f, estimate);
    const shifted = { lo: rest.lo.shl(32).or(incoming), hi: rest.hi.shl(32).or(rest.lo.shrU(32)) };
    const left = wide.sub(f, wide.hold(f, shifted), wide.mul(f, unsigned(guess.integer), c));
    // A large remainder may not fit a signed integer, but then the float knows its sign.
    const error = f.let(estimate.sub(guess.float), "error");
    const over = f.let(select(error.abs().gt(0.25), error.lt(0), left.hi.ltS(0)), "over");
    rest = wide.add(f, left, wide.choose(over, c, wide.constant(0n)));
    return f.let(guess.integer.sub(over.toI64U()), "digit");
  };
  const nextWord = (word: I64): I64 => {
    const upper = nextDigit(word.shrU(32));
    return f.let(upper.shl(32).or(nextDigit(word.and(0xffff_ffffn))), "word");
  };
  const hi = nextWord(dividend.low.hi);
  return { hi, lo: nextWord(dividend.low.lo) };
}

export function squareRoot(f: Body, a: Wide): Wide {
  // Either way the guess is the root or one above it, which the sign of a - guess² tells.
  const root = f.let(i64(0), "root");
  f.if(
    a.hi.ltU(2 ** 36),
    () => {
      const guess = round(f, signedFloat(f, a).sqrt()).integer;
      f.set(root, guess.add(a.lo.sub(guess.mul(guess)).shrS(63)));
    },
    () => {
      const excess = (x: I64): Wide => wide.sub(f, a, wide.mul64U(f, x, x));
      const estimate = f.let(unsignedFloat(f, a).sqrt(), "estimate");
      const rough = f.let(estimate.toI64U(), "rough");
      const newton = round(f, signedFloat(f, excess(rough)).div(estimate.mul(2))).integer;
      const guess = f.let(rough.add(newton), "guess");
      f.set(root, guess.add(excess(guess).hi.shrS(63)));
    },
  );
  return wide.mul64U(f, root, i64(ROOT_SCALE));
}
