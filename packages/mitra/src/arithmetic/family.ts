/** Spells the operator tables out as instructions: one for each signedness and each cast's type. */
import { BITS, INTEGER_TYPES, wider, type IntegerType } from "../values/types.ts";
import {
  BIT_COUNTS,
  BIT_OPERATORS,
  checked,
  clamped,
  resized,
  SIGNED_OPERATORS,
} from "./operators.ts";
import type { Operator } from "./operators.ts";

export interface Arithmetic extends Operator {
  readonly arity: 1 | 2;
  readonly signed: boolean;
  /** For a cast: the type that it makes, and whether that may be wider or narrower than `a`. */
  readonly cast?: { readonly to: IntegerType; readonly widens: boolean };
}

const wrapped: typeof checked = (value, width, signed) => ({
  value: resized(value, width, signed),
});

const CASTS: Readonly<Record<string, { code: number; fit: typeof checked; doc: string }>> = {
  extend: { code: 0x80, fit: wrapped, doc: "Extend a to `T`." },
  sat: { code: 0x90, fit: clamped, doc: "Clamp a to the range of `T`." },
  checked: { code: 0xa0, fit: checked, doc: "Narrow a to `T`; NaN if it does not fit." },
  wrap: { code: 0xb0, fit: wrapped, doc: "Narrow a to `T`, keeping the low bits." },
};

export const SIGNS = [
  { suffix: "_u", signed: false, reading: "Operands are unsigned." },
  { suffix: "_s", signed: true, reading: "Operands are signed." },
] as const;

function* members(): Generator<[string, Arithmetic]> {
  for (const [name, operator] of Object.entries(SIGNED_OPERATORS)) {
    for (const { suffix, signed, reading } of SIGNS) {
      const [code, doc] = [operator.code + Number(signed), `${operator.doc} ${reading}`];
      yield [name + suffix, { ...operator, code, doc, arity: 2, signed }];
    }
  }
  for (const [name, operator] of Object.entries(BIT_OPERATORS)) {
    yield [name, { ...operator, arity: 2, signed: false }];
  }
  for (const [name, operator] of Object.entries(BIT_COUNTS)) {
    yield [name, { ...operator, arity: 1, signed: false }];
  }
  for (const [name, { code, fit, doc }] of Object.entries(CASTS)) {
    for (const { suffix, signed } of name === "wrap" ? [{ suffix: "", signed: false }] : SIGNS) {
      const reading = suffix && ` The operand is ${signed ? "signed" : "unsigned"}.`;
      for (const [t, to] of INTEGER_TYPES.entries()) {
        yield [
          `cast_${name}${suffix}.${to}`,
          {
            code: code + (signed ? 8 : 0) + t,
            doc: doc.replace("`T`", `\`${to}\``) + reading,
            results: [(x) => fit(x, BITS[to], signed)],
            arity: 1,
            signed,
            cast: { to, widens: name === "extend" },
          },
        ];
      }
    }
  }
}

/** Every instruction that computes integers from integers, by mnemonic. */
export const ARITHMETIC: ReadonlyMap<string, Arithmetic> = new Map(members());

/** The type of an instruction's results. With one operand, `b` is `a`. */
export function resultType(
  { cast, isTest }: Arithmetic,
  a: IntegerType,
  b: IntegerType,
): IntegerType {
  return isTest ? "i8" : (cast?.to ?? wider(a, b));
}

/** Whether a cast goes the way that its name says. The same width is always allowed. */
export function castAllowed(
  { to, widens }: NonNullable<Arithmetic["cast"]>,
  from: IntegerType,
): boolean {
  return widens ? BITS[to] >= BITS[from] : BITS[to] <= BITS[from];
}
