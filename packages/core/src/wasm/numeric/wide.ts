/**
 * 128-bit integers as pairs of i64. These helpers write their code in line, since V8 does not
 * inline WebAssembly calls. Operands may be used more than once: pass locals or constants.
 */
import type { Body } from "../ir/body.ts";
import { i64, select, type I32, type I64 } from "../ir/expression.ts";

export interface Wide {
  readonly lo: I64;
  readonly hi: I64;
}

const LOW_32 = 0xffff_ffffn;

export function constant(value: bigint): Wide {
  return { lo: i64(value), hi: i64(value >> 64n) };
}

/** Evaluates both halves now. */
export function hold(f: Body, { lo, hi }: Wide): Wide {
  return { lo: f.let(lo, "lo"), hi: f.let(hi, "hi") };
}

export function choose(condition: I32, a: Wide, b: Wide): Wide {
  return { lo: select(condition, a.lo, b.lo), hi: select(condition, a.hi, b.hi) };
}

export function isZero(a: Wide): I32 {
  return a.lo.or(a.hi).eqz();
}

export function eq(a: Wide, b: Wide): I32 {
  return isZero({ lo: a.lo.xor(b.lo), hi: a.hi.xor(b.hi) });
}

export function ltU(a: Wide, b: Wide): I32 {
  return select(a.hi.eq(b.hi), a.lo.ltU(b.lo), a.hi.ltU(b.hi));
}

export function ltS(a: Wide, b: Wide): I32 {
  return select(a.hi.eq(b.hi), a.lo.ltU(b.lo), a.hi.ltS(b.hi));
}

/** Wraps. An unsigned sum overflowed if it is below either operand. */
export function add(f: Body, a: Wide, b: Wide): Wide {
  const lo = f.let(a.lo.add(b.lo), "lo");
  return { lo, hi: f.let(a.hi.add(b.hi).add(lo.ltU(a.lo).toI64U()), "hi") };
}

/** Wraps. */
export function sub(f: Body, a: Wide, b: Wide): Wide {
  return hold(f, { lo: a.lo.sub(b.lo), hi: a.hi.sub(b.hi).sub(a.lo.ltU(b.lo).toI64U()) });
}

/** The count is taken modulo 128, here and in `shrU` and `shrS`. */
export function shl(f: Body, a: Wide, count: I64): Wide {
  const lo = f.let(a.lo.shl(count));
  // Shifting in two steps makes a count of 0 carry nothing.
  const hi = a.hi.shl(count).or(a.lo.shrU(1).shrU(count.xor(63)));
  return hold(f, choose(count.and(64).eqz(), { lo, hi }, { lo: i64(0), hi: lo }));
}

export function shrU(f: Body, a: Wide, count: I64): Wide {
  return shiftRight(f, a, count, f.let(a.hi.shrU(count)), i64(0));
}

export function shrS(f: Body, a: Wide, count: I64): Wide {
  return shiftRight(f, a, count, f.let(a.hi.shrS(count)), a.hi.shrS(63));
}

function shiftRight(f: Body, a: Wide, count: I64, hi: I64, fill: I64): Wide {
  const lo = a.lo.shrU(count).or(a.hi.shl(1).shl(count.xor(63)));
  return hold(f, choose(count.and(64).eqz(), { lo, hi }, { lo: hi, hi: fill }));
}

/** The full product of two unsigned i64, from four products of their halves. */
export function mul64U(f: Body, a: I64, b: I64): Wide {
  const [a0, a1] = [f.let(a.and(LOW_32), "a0"), f.let(a.shrU(32), "a1")];
  const [b0, b1] = [f.let(b.and(LOW_32), "b0"), f.let(b.shrU(32), "b1")];
  const upper = f.let(a1.mul(b0).add(a0.mul(b0).shrU(32)), "upper");
  const middle = a0.mul(b1).add(upper.and(LOW_32));
  return hold(f, { lo: a.mul(b), hi: a1.mul(b1).add(upper.shrU(32)).add(middle.shrU(32)) });
}

/** The full product of two signed i64. */
export function mul64S(f: Body, a: I64, b: I64): Wide {
  const { lo, hi } = mul64U(f, a, b);
  return { lo, hi: f.let(hi.sub(a.shrS(63).and(b)).sub(b.shrS(63).and(a)), "hi") };
}

/** The low 128 bits of a product, signed or unsigned. */
export function mul(f: Body, a: Wide, b: Wide): Wide {
  const { lo, hi } = mul64U(f, a.lo, b.lo);
  return { lo, hi: f.let(hi.add(a.lo.mul(b.hi)).add(a.hi.mul(b.lo)), "hi") };
}

/** All 256 bits of an unsigned product. */
export function mulFullU(f: Body, a: Wide, b: Wide): { low: Wide; high: Wide } {
  const widen = (lo: I64): Wide => ({ lo, hi: i64(0) });
  const bottom = mul64U(f, a.lo, b.lo);
  const upper = add(f, mul64U(f, a.hi, b.lo), widen(bottom.hi));
  const middle = add(f, mul64U(f, a.lo, b.hi), widen(upper.lo));
  const high = add(f, add(f, mul64U(f, a.hi, b.hi), widen(upper.hi)), widen(middle.hi));
  return { low: { lo: bottom.lo, hi: middle.lo }, high };
}

/** Divides by one unsigned i64, which must exceed `a.hi` so that the quotient fits one too. */
export function div64U(f: Body, a: Wide, divisor: I64): { quotient: I64; remainder: I64 } {
  // Long division in base 2^32. With the divisor's top bit set, a guess is at most 2 too large.
  const shift = f.let(divisor.clz(), "shift");
  const d = f.let(divisor.shl(shift), "d");
  const [d1, d0] = [f.let(d.shrU(32), "d1"), f.let(d.and(LOW_32), "d0")];
  const scaled = shl(f, a, shift);
  const rest = f.let(scaled.hi, "rest");
  const nextDigit = (digit: I64): I64 => {
    const guess = f.let(rest.divU(d1), "guess");
    const have = f.let(rest.sub(guess.mul(d1)).shl(32).or(digit), "have");
    const need = f.let(guess.mul(d0), "need");
    const excess = select(need.gtU(have), select(need.sub(have).gtU(d), i64(2), 1), 0);
    f.set(guess, guess.sub(excess));
    f.set(rest, rest.shl(32).or(digit).sub(guess.mul(d)));
    return guess;
  };
  const high = nextDigit(scaled.lo.shrU(32));
  const low = nextDigit(scaled.lo.and(LOW_32));
  return {
    quotient: f.let(high.shl(32).or(low), "quotient"),
    remainder: f.let(rest.shrU(shift), "remainder"),
  };
}

/** Unsigned division. The divisor must not be zero. */
export function divU(f: Body, a: Wide, b: Wide): { quotient: Wide; remainder: Wide } {
  const quotient = { lo: f.let(i64(0), "lo"), hi: f.let(i64(0), "hi") };
  f.block("divided", (divided) => {
    f.if(a.hi.or(b.hi).eqz(), () => {
      f.set(quotient.lo, a.lo.divU(b.lo));
      f.br(divided);
    });
    f.if(b.hi.eqz(), () => {
      f.set(quotient.hi, a.hi.divU(b.lo));
      const rest = { lo: a.lo, hi: f.let(a.hi.sub(quotient.hi.mul(b.lo)), "rest") };
      f.set(quotient.lo, div64U(f, rest, b.lo).quotient);
      f.br(divided);
    });
    // The divisor's top 64 bits give a guess that, less one, is exact or one too small.
    const shift = f.let(b.hi.clz(), "shift");
    const estimate = div64U(f, shrU(f, a, i64(1)), shl(f, b, shift).hi).quotient;
    const guess = f.let(estimate.shrU(shift.xor(63)), "guess");
    f.set(quotient.lo, guess.sub(guess.ne(0).toI64U()));
    const rest = sub(f, a, mul(f, quotient, b));
    f.set(quotient.lo, quotient.lo.add(ltU(rest, b).eqz().toI64U()));
  });
  return { quotient, remainder: sub(f, a, mul(f, quotient, b)) };
}
