import type { Bits } from "../values/bits.ts";
import type { Read, Write } from "../interfaces/effects.ts";
import type { Behaviour, Counter, Flow, Form, Op } from "../interfaces/instruction.ts";

type Values<R extends readonly Read[]> = {
  -readonly [K in keyof R]: R[K] extends Read<infer T> ? T : never;
};
type Written<W extends readonly Write[]> = {
  -readonly [K in keyof W]: W[K] extends Write<infer T> ? T : never;
};

/** Nothing for no results, the value for one, and a tuple for several. */
type Returned<Results extends unknown[], Nothing> = Results extends []
  ? Nothing
  : Results extends [infer Only]
    ? Only
    : Readonly<Results>;

/** The address that decides a jump may be a typed value. */
type Decided<D extends unknown[]> = { [K in keyof D]: D[K] extends number ? D[K] | Bits : D[K] };

interface BehaviourSpec<
  R extends readonly Read[],
  W extends readonly Write[],
  D extends unknown[],
> {
  readonly reads?: R;
  readonly writes?: W;
  readonly flow?: Flow<D>;
  /** What a gas model may put a weight on, by name. Each is a whole number, 0 or more. */
  readonly counters?: Readonly<
    Record<string, NoInfer<Counter<Values<R>> | ((...values: Values<R>) => Bits | number)>>
  >;
  /**
   * The meaning: from the values read to the values written, then the flow's decision. Leave it out
   * to pass the reads on unchanged.
   */
  readonly run?: NoInfer<(...values: Values<R>) => Returned<[...Written<W>, ...Decided<D>], void>>;
}

/** A behaviour by itself, which `link` or `specialise` can put in an instruction's place. */
export function behaviour<
  const R extends readonly Read[] = [],
  const W extends readonly Write[] = [],
  D extends unknown[] = [],
>(spec: BehaviourSpec<R, W, D>): Behaviour {
  const { reads = [], writes = [], flow = { kind: "next" }, counters = {}, run } = spec;
  return { reads, writes, flow, counters, run } as Behaviour;
}

/** An instruction. The types of `run` are inferred from what it reads and writes. */
export function op<
  const R extends readonly Read[] = [],
  const W extends readonly Write[] = [],
  D extends unknown[] = [],
>(spec: Form & BehaviourSpec<R, W, D>): Op {
  return { ...spec, ...behaviour(spec) };
}

/** One instruction for each row of a table, named by the row's key. */
export function family<Row>(
  rows: Readonly<Record<string, Row>>,
  make: (row: Row, index: number, name: string) => Op,
): Record<string, Op> {
  return Object.fromEntries(
    Object.entries(rows).map(([name, row], i) => [name, make(row, i, name)]),
  );
}
