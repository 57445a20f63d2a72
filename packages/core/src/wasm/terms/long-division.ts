/** Divides wide numbers, by Knuth's algorithm D on digits of 32 bits. */
import type { Body } from "../ir/body.ts";
import { i32, i64, mem, type I32, type I64, type Place } from "../ir/expression.ts";
import { func, type Func } from "../ir/function.ts";

/** The digits of the dividend, the divisor and the quotient are worked on in the memory below this. */
export const SCRATCH_END = 256;
const [DIVIDEND, DIVISOR, QUOTIENT] = [8, 88, 160];
const DIGIT = 0xffff_ffff;

const routines = new Map<number, Func>();

/**
 * A function from the limbs of a dividend and a divisor to those of the quotient and the remainder.
 * Dividing by zero gives all ones, and leaves the dividend.
 */
export function longDivision(count: number): Func {
  if (!routines.has(count)) {
    const types = Array.from({ length: 2 * count }, () => i64);
    const routine = func(`divide${64 * count}`, types, types, (f, ...limbs) => {
      divide(f, limbs.slice(0, count), limbs.slice(count));
    });
    routines.set(count, routine);
  }
  return routines.get(count)!;
}

function divide(f: Body, a: readonly I64[], b: readonly I64[]): void {
  const any = (limbs: readonly I64[]): I64 => limbs.reduce((all, limb) => all.or(limb));
  const zeros = a.slice(1).map(() => 0);
  f.if(any(b).eqz(), () => {
    f.return(...a.map(() => -1), ...a);
  });
  f.if(any([...a.slice(1), ...b.slice(1)]).eqz(), () => {
    const quotient = f.let(a[0]!.divU(b[0]!), "quotient");
    f.return(quotient, ...zeros, a[0]!.sub(quotient.mul(b[0]!)), ...zeros);
  });

  // Sizes and positions count bytes, four to a digit.
  const sizeOf = (limbs: readonly I64[], at: number): Place<"i32"> => {
    limbs.forEach((limb, i) => {
      f.set(mem.i64(at + 8 * i), limb);
    });
    const size = f.let(i32(8 * limbs.length), "size");
    f.while(size.ne(0).and(mem.i32(size, at - 4).eqz()), () => {
      f.set(size, size.sub(4));
    });
    return size;
  };
  const [long, short] = [sizeOf(a, DIVIDEND), sizeOf(b, DIVISOR)];
  f.if(long.ltU(short), () => {
    f.return(0, ...zeros, ...a);
  });

  // With the divisor's top bit set, a digit guessed from the top digits is at most 1 too large.
  const shift = f.let(
    mem
      .i32(short, DIVISOR - 4)
      .clz()
      .toI64U(),
    "shift",
  );
  const carried = (limb: I64): I64 => limb.shrU(1).shrU(shift.xor(63));
  for (const [limbs, at] of [
    [a, DIVIDEND],
    [b, DIVISOR],
  ] as const) {
    limbs.forEach((limb, i) => {
      f.set(
        mem.i64(at + 8 * i),
        i === 0 ? limb.shl(shift) : limb.shl(shift).or(carried(limbs[i - 1]!)),
      );
    });
  }
  f.set(mem.i64(DIVIDEND + 8 * a.length), carried(a.at(-1)!));
  // A divisor of one digit has no second, and a zero below it serves as one.
  for (const at of [DIVIDEND, DIVISOR]) f.set(mem.i32(at - 4), 0);
  for (let i = 0; i < a.length; i++) f.set(mem.i64(QUOTIENT + 8 * i), 0);

  const at = f.let(long.sub(short), "at");
  f.while(at.geS(0), () => {
    f.set(mem.u32(at, QUOTIENT), takeDigit(f, at, short));
    f.set(at, at.sub(4));
  });
  const rest = (i: number): I64 => mem.i64(DIVIDEND + 8 * i);
  f.return(
    ...a.map((_, i) => mem.i64(QUOTIENT + 8 * i)),
    ...a.map((_, i) =>
      rest(i)
        .shrU(shift)
        .or(
          rest(i + 1)
            .shl(1)
            .shl(shift.xor(63)),
        ),
    ),
  );
}

/** Subtracts the divisor from the dividend's digits from `at` on, as often as it goes. */
function takeDigit(f: Body, at: I32, size: I32): I64 {
  const end = f.let(at.add(size), "end");
  const [top, second] = [
    f.let(mem.u32(size, DIVISOR - 4), "top"),
    f.let(mem.u32(size, DIVISOR - 8), "second"),
  ];
  const head = f.let(
    mem
      .u32(end, DIVIDEND)
      .shl(32)
      .or(mem.u32(end, DIVIDEND - 4)),
    "head",
  );
  const guess = f.let(head.divU(top), "guess");
  const rest = f.let(head.sub(guess.mul(top)), "rest");
  const isTooLarge = guess
    .gtU(DIGIT)
    .or(guess.mul(second).gtU(rest.shl(32).or(mem.u32(end, DIVIDEND - 8))));
  f.while(rest.leU(DIGIT).and(isTooLarge), () => {
    f.set(guess, guess.sub(1));
    f.set(rest, rest.add(top));
  });

  const owed = f.let(i64(0), "owed");
  f.for(0, size, 4, (i) => {
    const digit = mem.u32(at.add(i), DIVIDEND);
    const product = f.let(guess.mul(mem.u32(i, DIVISOR)).add(owed), "product");
    const left = f.let(digit.sub(product.and(DIGIT)), "left");
    f.set(digit, left);
    f.set(owed, product.shrU(32).add(left.shrU(63)));
  });
  f.if(mem.u32(end, DIVIDEND).ltU(owed), () => {
    const sum = f.let(i64(0), "sum");
    f.set(guess, guess.sub(1));
    f.for(0, size, 4, (i) => {
      const digit = mem.u32(at.add(i), DIVIDEND);
      f.set(sum, sum.shrU(32).add(digit).add(mem.u32(i, DIVISOR)));
      f.set(digit, sum);
    });
  });
  f.set(mem.i32(end, DIVIDEND), 0);
  return guess;
}
