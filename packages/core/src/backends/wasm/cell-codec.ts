import { LANE, type Cells } from "./floor-plan.ts";

/** A value's way into the lanes of a cell, and back. */
export interface Codec {
  put(view: DataView, at: number, value: unknown, boxes: Boxes): void;
  get(view: DataView, at: number, boxes: Boxes): unknown;
}

/** The boxed values that handles stand for: an even one for a constant, an odd one for any other. */
export interface Boxes {
  readonly constants: readonly unknown[];
  readonly others: unknown[];
}

const codecs = new WeakMap<Cells, Codec>();

export function codecOf(home: Cells): Codec {
  if (!codecs.has(home)) codecs.set(home, narrowCodecOf(home) ?? generalCodecOf(home));
  return codecs.get(home)!;
}

/** Registers of 32 bits or fewer are the commonest cells, and need no BigInt. */
function narrowCodecOf({ type }: Cells): Codec | undefined {
  const { sort, signed } = type.fields[0]!;
  if (type.mapping || typeof sort !== "number" || sort > 32) return undefined;
  const spare = 32 - sort;
  return {
    put: (view, at, value) => {
      view.setUint32(at, ((value as number) << spare) >>> spare, true);
    },
    get: (view, at) =>
      signed ? (view.getInt32(at, true) << spare) >> spare : view.getUint32(at, true),
  };
}

function generalCodecOf({ type }: Cells): Codec {
  const sorts = type.fields.map(({ sort }) => sort);
  const lanesOf = (sort: (typeof sorts)[number]): number =>
    typeof sort === "number" ? Math.ceil(sort / 64) : 1;
  return {
    put(view, at, value, { others }) {
      type.split(value).forEach((content, field) => {
        const sort = sorts[field]!;
        if (sort === "float") view.setFloat64(at, content as number, true);
        else if (sort === "boxed")
          view.setUint32(at, content === undefined ? 0 : 2 * others.push(content) - 1, true);
        else {
          let rest = content as bigint;
          for (let i = 0; i < lanesOf(sort); i++, rest >>= 64n)
            view.setBigUint64(at + i * LANE, rest, true);
        }
        at += lanesOf(sort) * LANE;
      });
    },
    get: (view, at, { constants, others }) =>
      type.join(
        sorts.map((sort) => {
          const start = at;
          at += lanesOf(sort) * LANE;
          if (sort === "float") return view.getFloat64(start, true);
          const low = view.getUint32(start, true);
          if (sort === "boxed") return (low % 2 === 0 ? constants : others)[low >> 1];
          if (sort <= 32) return BigInt(low);
          let whole = 0n;
          for (let lane = at - LANE; lane >= start; lane -= LANE)
            whole = (whole << 64n) | view.getBigUint64(lane, true);
          return whole;
        }),
      ),
  };
}
