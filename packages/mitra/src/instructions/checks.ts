/** The instructions that look at NaN instead of passing it on. */
import { bits, op, trap, type Op } from "#core";
import { SIGNS } from "../arithmetic/family.ts";
import { resized } from "../arithmetic/operators.ts";
import { bitsIn, holdsNan, integerOf, type Tagged } from "../values/tagged.ts";
import { a, b, items } from "./machine.ts";

export function checkNotNan(item: Tagged): void {
  if (!holdsNan(item)) return;
  trap("NotANumber", "an operand is NaN: something overflowed, divided by 0 or was out of range");
}

export function isTrue(item: Tagged): boolean {
  checkNotNan(item);
  return bitsIn(item).ne(0);
}

const verifyEq = SIGNS.map(({ suffix, signed, reading }): [string, Op] => [
  `verify_eq${suffix}`,
  op({
    code: 0x68 + Number(signed),
    doc: `Trap unless a equals b and neither is NaN. ${reading}`,
    operands: [a, b],
    reads: [items.at(a), items.at(b)],
    run: (first, second) => {
      [first, second].forEach(checkNotNan);
      const [x, y] = [bitsIn(first), bitsIn(second)];
      const width = Math.max(x.width, y.width);
      if (resized(x, width, signed).eq(resized(y, width, signed))) return;
      trap(
        "VerifyFailed",
        `${x.toString(10, { signed })} is not equal to ${y.toString(10, { signed })}`,
      );
    },
  }),
]);

export const checks: Record<string, Op> = {
  verify: op({
    code: 0x0d,
    doc: "Trap if a is 0 or NaN.",
    operands: [a],
    reads: [items.at(a)],
    run: (item) => {
      if (!isTrue(item)) trap("VerifyFailed", "the operand of `verify` is 0");
    },
  }),
  verify_ok: op({
    code: 0x0e,
    doc: "Trap if a, which may be a slice, is NaN.",
    operands: [a],
    reads: [items.at(a)],
    run: checkNotNan,
  }),
  is_err: op({
    code: 0x0f,
    doc: "Push `i8` 1 if a, which may be a slice, is NaN, else 0.",
    operands: [a],
    reads: [items.at(a)],
    writes: [items.push],
    run: (item) => integerOf(bits(8)(holdsNan(item))),
  }),
  ...Object.fromEntries(verifyEq),
};
