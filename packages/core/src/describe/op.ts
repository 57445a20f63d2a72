import type { Bits } from "../values/bits.ts";
import type { Read, Write } from "../interfaces/effects.ts";
import type { Behaviour, Counter, Flow, Form, Op } from "../interfaces/instruction.ts";
import type { Operand } from "../interfaces/operand.ts";
import { effect } from "./effects.ts";
import { isDecided } from "./flow.ts";
import { inlineModes, modesIn, spellingWith, type Mode } from "./modes.ts";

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
  const own = { reads, writes, flow, counters, run } as Behaviour;
  if (modesIn(reads).length === 0) return own;
  return inlineModes(own, writes.length + Number(isDecided(flow.kind)));
}

/** An instruction. The types of `run` are inferred from what it reads and writes. */
export function op<
  const R extends readonly Read[] = [],
  const W extends readonly Write[] = [],
  D extends unknown[] = [],
>(spec: Form & BehaviourSpec<R, W, D>): Op {
  const modes = modesIn(spec.reads);
  return { ...spec, ...(modes.length > 0 && spellingWith(spec, modes, " ")), ...behaviour(spec) };
}

interface ModeSpec<R extends readonly Read[], W extends readonly Write[], Result> {
  /** As the manual writes it, such as `(zp),Y`. A mode that reads another has that one's name. */
  readonly name?: string;
  readonly operands?: readonly Operand[];
  /** Its part of an instruction's layout, such as `"({zp}),Y"`. */
  readonly layout?: string | readonly string[];
  readonly reads: R;
  /** For a mode with a side effect, such as a post-increment. */
  readonly writes?: W;
  readonly counters?: BehaviourSpec<R, [], []>["counters"];
  /** The value; with `writes`, a tuple of the value and then those. Without it, the one read. */
  readonly run?: (...values: NoInfer<Values<R>>) => Result;
}

type Given<W, Result> = W extends readonly []
  ? Result
  : Result extends readonly [infer T, ...unknown[]]
    ? T
    : never;

/** An addressing mode. An instruction that reads it gains its operands, layout, reads and counters. */
export function mode<
  const R extends readonly Read[],
  const W extends readonly Write[] = [],
  const Result = Values<R>[0],
>(spec: ModeSpec<R, W, Result>): Mode<Given<W, Result>> {
  const { reads, writes = [], counters = {}, run } = spec;
  const inner = modesIn(reads);
  const name = spec.name ?? inner[0]?.name;
  if (name === undefined) throw new TypeError("a mode needs a name, such as `(zp),Y`");
  if (!run && (reads.length !== 1 || writes.length > 0)) {
    throw new TypeError(`mode ${name}: without a run it must have one read and no writes`);
  }
  if (inner.some((each) => each.behaviour.writes.length > 0)) {
    throw new TypeError(`mode ${name}: only an instruction can read a mode that has writes`);
  }
  const own = { reads, writes, flow: { kind: "next" }, counters, run } as Behaviour;
  const { operands, layout: layouts } = spellingWith(spec, inner, "");
  const meaning = inner.length > 0 ? inlineModes(own, 1) : own;
  return {
    ...effect<Given<W, Result>>({ kind: "operand" }),
    name,
    operands,
    layouts,
    behaviour: meaning,
  };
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
