/** The exact remainder of two floats, JavaScript's `%`, for which WebAssembly has no instruction. */
import type { Body } from "../ir/body.ts";
import { constantOf, f64, i64, select, type F64, type I64 } from "../ir/expression.ts";
import { func, param } from "../ir/function.ts";

/** Tries a few exact float operations in line. Only unusual operands pay for a call. */
export function floatRem(f: Body, dividend: F64, divisor: F64): F64 {
  const a = f.let(dividend, "a");
  const x = f.let(a.abs(), "x");
  const known = constantOf(divisor);
  const y = known === undefined ? f.let(divisor.abs(), "y") : f64(Math.abs(Number(known)));
  const rest = f.let(isPowerOfTwo(known) ? byPowerOfTwo(x, y) : byHalves(f, x, y), "rest");
  f.if(rest.ge(0).eqz(), () => {
    f.set(rest, f.call(longRemainder, x, y)[0]);
  });
  return f.let(rest.copysign(a), "remainder");
}

function isPowerOfTwo(value: number | bigint | undefined): boolean {
  const size = Math.abs(Number(value));
  return size > 2 ** -1000 && size < 2 ** 1000 && size === 2 ** Math.round(Math.log2(size));
}

/** Scaling by a power of two is exact. If it overflows, the result is negative or NaN. */
function byPowerOfTwo(x: F64, y: F64): F64 {
  const size = Number(constantOf(y));
  if (size === 1) return x.sub(x.trunc());
  const quotient = x.mul(1 / size).trunc();
  return x.sub(quotient.mul(y));
}

/**
 * With a quotient below 2^26 and the divisor cut into halves of 26 and 27 bits, both partial
 * products and both subtractions are exact. The result is negative or NaN if the quotient is larger
 * or was rounded up to an integer, and for a special operand.
 */
function byHalves(f: Body, x: F64, y: F64): F64 {
  const quotient = f.let(x.div(y).trunc(), "quotient");
  const bits = y.asI64().and(-(1n << 27n));
  const upper = f.let(bits.asF64(), "upper");
  const rest = x.sub(quotient.mul(upper)).sub(quotient.mul(y.sub(upper)));
  return select(quotient.lt(2 ** 26), rest, -1);
}

/** Long division of the significands, 11 bits at a time. Neither operand is negative. */
const longRemainder = func(
  "longRemainder",
  [param("x", f64), param("y", f64)],
  [f64],
  (f, x, y) => {
    f.if(x.lt(Infinity).and(y.gt(0)).eqz(), () => {
      f.return(NaN);
    });
    f.if(x.lt(y), () => {
      f.return(x);
    });
    const [a, b] = [unpack(f, x), unpack(f, y)];
    const rest = f.let(a.significand.remU(b.significand), "rest");
    const gap = f.let(a.exponent.sub(b.exponent), "gap");
    f.while(gap.ne(0), () => {
      const step = f.let(select(gap.ltU(11), gap, 11), "step");
      f.set(rest, rest.shl(step).remU(b.significand));
      f.set(gap, gap.sub(step));
    });
    const scale = b.exponent.shl(52).asF64();
    f.return(
      rest
        .toF64S()
        .mul(2 ** -52)
        .mul(scale),
    );
  },
);

/** A finite x is significand * 2^(exponent - 1075), subnormal or not. */
function unpack(f: Body, x: F64): { significand: I64; exponent: I64 } {
  const field = f.let(x.asI64().shrU(52), "field");
  const exponent = f.let(select(field.eqz(), i64(1), field), "exponent");
  return { significand: f.let(x.asI64().sub(exponent.sub(1).shl(52)), "significand"), exponent };
}
