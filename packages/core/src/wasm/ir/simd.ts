/** A v128 has no lane type of its own, so its operators are grouped by shape: `f64x2.add(a, b)`. */
import * as opcodes from "./opcodes.ts";
import { apply, type Operand, type Operands, type V128, type Value } from "./expression.ts";
import type { Signature, TypeName } from "./opcodes.ts";

type Functions<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends Signature<infer Params, infer Result>
    ? (...operands: Operands<Params>) => Value<Result>
    : never;
};

interface Lanes<T extends TypeName> {
  /** Narrow integer lanes are zero-extended. */
  readonly lane: (vector: Operand<"v128">, lane: number) => Value<T>;
  readonly withLane: (vector: Operand<"v128">, lane: number, value: Operand<T>) => V128;
  /** Picks lanes by number: those of `a` come first, then those of `b`. */
  readonly shuffle: (a: Operand<"v128">, b: Operand<"v128">, lanes: readonly number[]) => V128;
}

const SHUFFLE = { params: ["v128", "v128"], result: "v128", code: 0xfd0d } as const;

function shape<Table extends Record<string, Signature>, T extends TypeName>(
  name: string,
  table: Table,
  { type, count, extract }: { type: T; count: number; extract: number },
): Functions<Table> & Lanes<T> {
  const width = 16 / count;
  const checked = (lane: number, limit: number): number => {
    if (Number.isInteger(lane) && lane >= 0 && lane < limit) return lane;
    throw new RangeError(`${name} has no lane ${lane}`);
  };
  const get = { params: ["v128"], result: type, code: extract } as const;
  const put = { params: ["v128", type], result: "v128", code: extract + 1 } as const;
  const lanes: Lanes<T> = {
    lane: (vector, lane) => apply(`${name}.lane`, get, [vector], [checked(lane, count)]),
    withLane: (vector, lane, value) =>
      apply(`${name}.withLane`, put, [vector, value], [checked(lane, count)]),
    shuffle(a, b, picks) {
      if (picks.length !== count) throw new RangeError(`${name}.shuffle needs ${count} lanes`);
      const bytes = picks.flatMap((lane) =>
        Array.from({ length: width }, (_, byte) => checked(lane, 2 * count) * width + byte),
      );
      return apply("i8x16.shuffle", SHUFFLE, [a, b], bytes);
    },
  };
  const functions = Object.entries(table).map(([key, signature]) => [
    key,
    (...operands: Operand[]) => apply(`${name}.${key}`, signature, operands),
  ]);
  return { ...(Object.fromEntries(functions) as Functions<Table>), ...lanes };
}

const { i8x16Operators, i16x8Operators, i32x4Operators, i64x2Operators, f64x2Operators } = opcodes;

export const i8x16 = shape("i8x16", i8x16Operators, { type: "i32", count: 16, extract: 0xfd16 });
export const i16x8 = shape("i16x8", i16x8Operators, { type: "i32", count: 8, extract: 0xfd19 });
export const i32x4 = shape("i32x4", i32x4Operators, { type: "i32", count: 4, extract: 0xfd1b });
export const i64x2 = shape("i64x2", i64x2Operators, { type: "i64", count: 2, extract: 0xfd1d });
export const f64x2 = shape("f64x2", f64x2Operators, { type: "f64", count: 2, extract: 0xfd21 });
