/** A value as instructions compute on it. Storage holds the JavaScript values of `values.ts`. */
import { bits, boxed, float64, record, trap, type Bits, type Float } from "#core";
import { stack, variables } from "./storage.ts";
import type { Int, Value } from "./values.ts";

/** A bool has no payload, and `UNSET` is a variable that was never stored. */
export const [INT, FLOAT, FALSE, TRUE, STRING, UNSET] = [0, 1, 2, 3, 4, 5];

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

function tagOf(value: Value | undefined): number {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return INT;
  if (value === undefined) return UNSET;
  // A value of a variant's own is carried along, as a string is.
  return typeof (value as { float?: unknown } | null)?.float === "number" ? FLOAT : STRING;
}

/** V8 converts an int32 in line, and any other number by a slow call. */
function toBigInt(int: Int): bigint {
  if (typeof int === "bigint") return int;
  return (int | 0) === int ? BigInt(int | 0) : BigInt(int);
}

export const tagged = record(
  {
    tag: bits(3),
    int: bits(64, { signed: true }),
    float: float64,
    text: boxed<Value | undefined>(),
  },
  {
    unpack(value: Value) {
      const tag = tagOf(value);
      return {
        tag,
        int: tag === INT ? toBigInt(value as Int) : 0n,
        float: tag === FLOAT ? (value as { float: number }).float : 0,
        text: tag === STRING ? value : undefined,
      };
    },
    pack({ tag, int, float, text }): Value {
      if (tag === INT) {
        const small = Number(int);
        return Number.isSafeInteger(small) ? small : int;
      }
      if (tag === FLOAT) return { float };
      return tag === TRUE || tag === FALSE ? tag === TRUE : text!;
    },
  },
);

export type Tagged = ReturnType<typeof tagged>;

export const typedStack = stack.as(tagged);
export const typedVariables = variables.as(tagged);

export const intValue = (int: Bits<64>): Tagged => tagged({ tag: INT, int });
export const floatValue = (float: Float): Tagged => tagged({ tag: FLOAT, float });
export const boolValue = (holds: boolean): Tagged => tagged({ tag: holds ? TRUE : FALSE });

export const isInt = ({ tag }: Tagged): boolean => tag.eq(INT);
export const isNumber = (value: Tagged): boolean => isInt(value) || value.tag.eq(FLOAT);

/** For a number. */
export function toFloat(value: Tagged): Float {
  return isInt(value) ? value.int.toFloatS() : value.float;
}

export function checkNumber(value: Tagged): void {
  if (!isNumber(value)) mismatch("a number", value);
}

export function truth(value: Tagged): boolean {
  if (value.tag.eq(TRUE)) return true;
  return value.tag.eq(FALSE) ? false : mismatch("a bool", value);
}

const TYPE_NAMES = ["an int", "a float", "a bool", "a bool", "a string"];

/** The tag's digit picks the name. Testing the tag would make a way for each type, only to trap. */
function mismatch(expected: string, { tag }: Tagged): never {
  return trap(
    "TypeMismatch",
    `expected ${expected}, found ${TYPE_NAMES[Number(tag.toString())] ?? "nothing"}`,
  );
}

/** The `general` counter: how many values there are, unless they are two ints of at most 53 bits. */
export function generalIn(values: readonly Tagged[]): number {
  const isSmall = (value: Tagged): boolean => isInt(value) && value.int.add(SAFE).leU(2n * SAFE);
  return values.length === 2 && values.every(isSmall) ? 0 : values.length;
}
