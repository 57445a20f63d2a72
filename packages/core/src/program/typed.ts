/** Storage holds plain values, and a typed `run` takes typed ones. These functions go between. */
import type { Operation } from "../interfaces/code.ts";
import type { Read } from "../interfaces/effects.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
import { Bits } from "../values/bits.ts";
import { idOf } from "../values/identity.ts";

type Plainly = NonNullable<Operation["run"]>;
type Convert = (value: unknown) => unknown;

/** Whether its `run` may be traced. One without types need not be pure, and is only ever called. */
export function isTyped({ reads, writes }: Behaviour): boolean {
  const typed = ({ place }: Pick<Read, "place">): boolean =>
    place.type !== undefined || place.kind === "memory" || place.kind === "gas";
  return reads.some(typed) || writes.some(typed);
}

/** What a `run` with several results returned. Generated code takes it on trust. */
export function tupleOf(result: unknown, count: number): unknown[] {
  if (Array.isArray(result) && result.length === count) return result;
  const found = Array.isArray(result) ? `an array of ${result.length}` : typeof result;
  throw new Error(`run must return an array of ${count} results, not ${found}`);
}

/** A behaviour's functions, as functions of plain values. */
export interface PlainFunctions {
  readonly run: Plainly | undefined;
  counter(count: (...values: never[]) => unknown): (...values: unknown[]) => number;
}

const byBehaviour = new WeakMap<Behaviour, PlainFunctions>();

export function plainFunctionsOf(behaviour: Behaviour): PlainFunctions {
  let functions = byBehaviour.get(behaviour);
  if (!functions) byBehaviour.set(behaviour, (functions = convert(behaviour)));
  return functions;
}

const same: Convert = (value) => value;
const passOn: Plainly = (...values) => (values.length === 1 ? values[0] : values);
const toNumber: Convert = (value) => (value instanceof Bits ? value.toNumber() : value);

function convert(behaviour: Behaviour): PlainFunctions {
  const { reads, writes, flow } = behaviour;
  const own = behaviour.run as Plainly | undefined;
  if (!isTyped(behaviour)) return { run: own, counter: (count) => count as () => number };

  const inward = reads.map(({ place: { kind, type } }): Convert => {
    if (!type) return same;
    const typed: Convert = (value) => type.typed(value);
    return kind === "take" || kind === "each" ? (list) => (list as unknown[]).map(typed) : typed;
  });
  const outward = writes.map(({ place: { type } }): Convert =>
    type ? (value) => type.plain(value) : same,
  );
  if (flow.kind === "indirect") outward.push(toNumber);
  if (flow.kind === "branch") outward.push(toDecision);
  if (flow.kind === "call") outward.push(same);
  const finish: Convert =
    outward.length > 1
      ? (result) => tupleOf(result, outward.length).map((value, i) => outward[i]!(value))
      : (outward[0] ?? same);

  const signature = [reads, writes]
    .map((effects) => effects.map(({ place }) => `${place.kind}${idOf(place.type)}`).join())
    .join(" -> ");
  const key = `${signature} ${flow.kind}`;
  const run = own ? shared(own, key, () => calling(own, inward, finish)) : undefined;
  return {
    run: run ?? addressPassedOn(behaviour),
    counter: (count) =>
      shared(count, signature, () => calling(count as Plainly, inward, toNumber)) as () => number,
  };
}

/** A jump to a typed value, with no `run`, still has to read it as unsigned. */
function addressPassedOn({ reads, flow }: Behaviour): Plainly | undefined {
  const type = reads.at(-1)?.place.type;
  if (flow.kind !== "indirect" || !type) return undefined;
  return shared(
    type,
    `${reads.length}`,
    () =>
      (...values) =>
        passOn(...values.slice(0, -1), toNumber(type.typed(values.at(-1)))),
  );
}

function toDecision(value: unknown): unknown {
  if (value instanceof Bits)
    throw new TypeError("a branch is decided by a boolean, such as a.ne(0)");
  return value;
}

/** Spreading an array would cost more than most `run`s do, so the usual counts are spelled out. */
function calling(f: Plainly, inward: readonly Convert[], finish: Convert): Plainly {
  const [p = same, q = same, r = same, s = same] = inward;
  if (inward.length <= 2)
    return (a, b) =>
      finish(inward.length === 2 ? f(p(a), q(b)) : inward.length === 1 ? f(p(a)) : f());
  if (inward.length === 3) return (a, b, c) => finish(f(p(a), q(b), r(c)));
  if (inward.length === 4) return (a, b, c, d) => finish(f(p(a), q(b), r(c), s(d)));
  return (...values) => finish(f(...values.map((value, i) => inward[i]!(value))));
}

const sharing = new WeakMap<object, Map<string, Plainly>>();

/** Behaviours that share a function also share what is made of it, and so share generated code. */
function shared(owner: object, key: string, make: () => Plainly): Plainly {
  const made = sharing.get(owner) ?? new Map<string, Plainly>();
  if (!made.has(key)) sharing.set(owner, made.set(key, make()));
  return made.get(key)!;
}
