import { bits, boxed, float64 } from "../describe/types.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Storage } from "../interfaces/storage.ts";
import { behindFace } from "../program/plain-face.ts";
import type { Unboxed } from "../state/options.ts";
import type { ValueType } from "../values/type.ts";

const viewsByIsa = new WeakMap<Isa, ReadonlyMap<Storage, ValueType>>();

/**
 * The type as which compiled code holds a storage's values: its own, or the one through which the
 * ISA's instructions view it with `as`. Failing those, its values are boxed.
 */
export function heldType(isa: Isa, storage: Storage): ValueType {
  if (storage.valueType) return storage.valueType;
  if (storage.type) return typeOfArray(storage.type);
  return viewsIn(isa).get(storage) ?? boxed();
}

function typeOfArray(type: Unboxed): ValueType {
  return type === "float64"
    ? float64
    : bits(type === "int64" ? 64 : 32, { signed: type !== "uint32" });
}

function viewsIn(isa: Isa): ReadonlyMap<Storage, ValueType> {
  if (!viewsByIsa.has(isa)) {
    const views = new Map<Storage, ValueType>();
    for (const definition of Object.values(isa.instructions)) {
      const { reads, writes } = behindFace(definition);
      for (const { place } of [...reads, ...writes]) {
        const isWhole = place.type?.fields.every(({ fixed }) => !fixed);
        if ("storage" in place && isWhole && !views.has(place.storage))
          views.set(place.storage, place.type!);
      }
    }
    viewsByIsa.set(isa, views);
  }
  return viewsByIsa.get(isa)!;
}
