import type { Read } from "../interfaces/effects.ts";
import { Bits } from "../values/bits.ts";
import { Boxed } from "../values/boxed.ts";
import { Float } from "../values/float.ts";
import type { Field, Mapping, ValueType } from "../values/type.ts";
import { real, typedRead } from "./types.ts";

type FieldTypes = Readonly<Record<string, ValueType>>;
type TypedFields<F> = { readonly [K in keyof F]: F[K] extends ValueType<infer T> ? T : never };
type PlainFields<F> = { [K in keyof F]: F[K] extends ValueType<unknown, infer P> ? P : never };
type GivenFields<F> = {
  readonly [K in keyof F]?:
    TypedFields<F>[K] | (F[K] extends (value: infer G) => unknown ? G : never);
};

export interface RecordType<F, Plain = PlainFields<F>> extends ValueType<TypedFields<F>, Plain> {
  /** Makes a value. A field that is left out is zero. */
  (fields: GivenFields<F>): TypedFields<F>;
  /** An operand or a constant as a typed value. */
  of(read: Read<Plain>): Read<TypedFields<F>>;
  /** The same type, for reads in which a verifier has proved some fields. Tests of them fold away. */
  where(known: Partial<PlainFields<F>>): RecordType<F, Plain>;
}

/**
 * Named fields, each a bit vector, a float or a boxed value. With a `mapping`, storage holds the
 * machine's own JavaScript values, and compiled code unpacks them.
 */
export function record<F extends FieldTypes>(fields: F): RecordType<F>;
export function record<F extends FieldTypes, Plain>(
  fields: F,
  mapping: Mapping<Plain, PlainFields<F>>,
): RecordType<F, Plain>;
export function record(types: FieldTypes, mapping?: AnyMapping): AnyRecord {
  for (const [name, type] of Object.entries<Partial<ValueType> | undefined>(types)) {
    if (type?.fields?.[0]?.name === "") continue;
    throw new TypeError(`field ${name} must be bits(n), float32, float64 or boxed()`);
  }
  return recordOf(
    types,
    mapping ?? { unpack: (plain) => plain as Fields, pack: (plain) => plain },
    {},
  );
}

type Fields = Readonly<Record<string, unknown>>;
type AnyMapping = Mapping<unknown, Fields>;
type AnyRecord = RecordType<FieldTypes, unknown>;

const ZEROS = { float: 0, boxed: undefined };

function isTyped(value: unknown): boolean {
  return value instanceof Bits || value instanceof Float || value instanceof Boxed;
}

function recordOf(types: FieldTypes, mapping: AnyMapping, known: Fields, layout = {}): AnyRecord {
  const names = Object.keys(types);
  const scalars = Object.values(types);
  const fields = scalars.map((type, i): Field => {
    const name = names[i]!;
    const fixed = name in known ? { content: type.split(known[name])[0] } : undefined;
    return { ...type.fields[0]!, name, fixed };
  });
  const zeros = scalars.map((type) => {
    const { sort } = type.fields[0]!;
    return type.holding([typeof sort === "number" ? 0n : ZEROS[sort]]);
  });
  const byName = (valueAt: (i: number) => unknown): Fields => {
    const values: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) values[names[i]!] = valueAt(i);
    return values;
  };
  const make = (given: Fields): Fields =>
    byName((i) => {
      const value = given[names[i]!];
      if (value === undefined) return zeros[i];
      return isTyped(value) ? value : scalars[i]!.typed(value);
    });
  const contentsOf = (typed: Fields): unknown[] =>
    scalars.map((type, i) => {
      const value = (typed as Fields | undefined)?.[names[i]!];
      if (value === undefined) throw new TypeError(`expected a record with the field ${names[i]!}`);
      return type.contentsOf(value)[0];
    });
  const typed = (plain: unknown): Fields => make(mapping.unpack(plain));
  const narrower = new Map<string, AnyRecord>();

  const name = `record(${names.join(", ")})`;
  const type = Object.assign(Object.defineProperty(make, "name", { value: name }), {
    fields,
    layout,
    mapping,
    typed,
    plain: (value: Fields) => type.join(contentsOf(value).map(real)),
    split: (plain: unknown) => {
      const given = mapping.unpack(plain);
      return scalars.map((scalar, i) => {
        const value = given[names[i]!];
        const isPlain = value !== undefined && !isTyped(value);
        return (isPlain ? scalar.split(value) : scalar.contentsOf(value ?? zeros[i]))[0];
      });
    },
    join: (contents: readonly unknown[]) =>
      mapping.pack(byName((i) => scalars[i]!.join([contents[i]]))),
    contentsOf,
    holding: (contents: readonly unknown[]) => byName((i) => scalars[i]!.holding([contents[i]])),
    of: (read: Read) => typedRead(type, read),
    where: (more: Fields) => {
      const all = { ...known, ...more };
      const key = names.map((field) => (field in all ? String(all[field]) : "")).join();
      if (!narrower.has(key)) narrower.set(key, recordOf(types, mapping, all, layout));
      return narrower.get(key);
    },
  }) as unknown as AnyRecord;
  return type;
}
