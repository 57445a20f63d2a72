import { isDecided } from "../describe/flow.ts";
import type { Access, Operation, Rates, StackEffect, Weighed } from "../interfaces/code.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Price } from "../interfaces/gas.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Instruction } from "../interfaces/program.ts";
import type { Storage } from "../interfaces/storage.ts";
import type { Key } from "../state/options.ts";
import { behindFace } from "./plain-face.ts";
import { plainFunctionsOf, type PlainFunctions } from "./typed.ts";
import { keysOf, operandOf } from "./verify.ts";
import { TextMap } from "../text/text-map.ts";

/** Gives each storage and each register of a program its place. */
export class Layout {
  readonly storage: Storage[] = [];
  readonly slots: Map<Key, number>[] = [];

  placeOf(storage: Storage): number {
    const known = this.storage.indexOf(storage);
    if (known >= 0) return known;
    const count = (storage.kind === "registers" && storage.count) || 0;
    this.slots.push(new TextMap(Array.from({ length: count }, (_, i) => [i, i])));
    return this.storage.push(storage) - 1;
  }

  slotOf(storage: number, key: Key): number {
    const slots = this.slots[storage]!;
    if (!slots.has(key)) slots.set(key, slots.size);
    return slots.get(key)!;
  }
}

const NONE: readonly never[] = [];

export function operationOf(
  instruction: Instruction,
  given: Behaviour,
  links: {
    target: number;
    nextAddress: number;
    price: Required<Price> | undefined;
    rates?: () => Rates;
  },
  layout: Layout,
): Operation {
  const behaviour = behindFace(given);
  const stacks: StackEffect[] = [];
  const resolve = (effect: { place: Place }): Access => {
    const { place } = effect;
    if ("storage" in place) return accessIn(place, keysOf(instruction, place), layout, stacks);
    if (place.kind === "constant") return access("value", 0, 0, place.value);
    if (place.kind === "address") return access("value", 0, 0, instruction.address);
    if (place.kind === "nextAddress") return access("value", 0, 0, links.nextAddress);
    if (place.kind === "keyed") return access("keyed", 0, 0, place.keyed);
    if (place.kind === "gas") return access("gas", 0, 0, links.rates?.());
    if (place.kind !== "operand") return access(place.kind);
    return access("value", 0, 0, operandOf(instruction, place.operand ?? (effect as Operand)));
  };
  const functions = plainFunctionsOf(behaviour);
  // From the last read to the first, since the last pop is the one that takes the top.
  const reads = behaviour.reads.toReversed().map(resolve).reverse();
  const writes = behaviour.writes.map(resolve);
  reads.forEach(({ kind, value }, i) => {
    if (kind === "value") reads[i] = access(kind, 0, 0, asWritten(behaviour, i, value));
  });
  return {
    instruction,
    behaviour,
    reads,
    writes,
    stacks: stacks.length > 0 ? stacks : NONE,
    run: functions.run,
    results: writes.length + Number(isDecided(behaviour.flow.kind)),
    flow: behaviour.flow.kind,
    target: links.target,
    ...costOf(instruction, behaviour, links.price, functions),
  };
}

/** A known value that goes straight into typed storage is cut to the type now. */
export function asWritten({ run, writes }: Behaviour, read: number, value: unknown): unknown {
  const type = run ? undefined : writes[read]?.place.type;
  return type && !type.mapping ? type.join(type.split(value)) : value;
}

export function access(kind: Access["kind"], storage = 0, index = 0, value?: unknown): Access {
  return { kind, storage, index, value };
}

export function accessIn(
  place: Extract<Place, { storage: Storage }>,
  keys: readonly Key[],
  layout: Layout,
  stacks: StackEffect[],
): Access {
  const declared = place.storage;
  const storage = layout.placeOf(declared);
  const key = keys[0]!;
  if (place.kind === "whole" || place.kind === "memory") return access(place.kind, storage);
  if (declared.kind === "belt") {
    return place.kind === "push" ? access("push", storage) : access("belt", storage, key as number);
  }
  if (declared.kind === "registers") {
    const slots = keys.map((each) => layout.slotOf(storage, each));
    if (place.kind === "each") return access("registers", storage, 0, slots);
    const { hardwired } = declared;
    if (hardwired && Object.hasOwn(hardwired, key)) return access("value", 0, 0, hardwired[key]);
    return access("register", storage, slots[0]);
  }

  let effect = stacks.find((other) => other.storage === storage);
  if (!effect) stacks.push((effect = { storage, needs: 0, pops: 0, pushes: 0 }));
  if (place.kind === "push") {
    effect.pushes++;
    return access("push", storage);
  }
  if (place.kind === "at") {
    effect.needs = Math.max(effect.needs, (key as number) + 1);
    return access("peek", storage, key as number);
  }
  const [above, count] = [effect.pops, place.kind === "take" ? (key as number) : 1];
  effect.pops += count;
  effect.needs = Math.max(effect.needs, effect.pops);
  return place.kind === "take"
    ? access("take", storage, above, count)
    : access("pop", storage, above);
}

function costOf(
  instruction: Instruction,
  behaviour: Behaviour,
  price: Required<Price> | undefined,
  functions: PlainFunctions,
): Pick<Operation, "cost" | "weighed"> {
  let cost = price?.base ?? 0;
  let weighed: readonly Weighed[] = NONE;
  for (const name in price?.weights) {
    const weight = price.weights[name]!;
    const count = behaviour.counters[name] ?? instruction.definition.counters[name]!;
    if (weight === 0) continue;
    if (typeof count === "function")
      weighed = [...weighed, { name, weight, count: functions.counter(count) }];
    else cost += weight * (typeof count === "number" ? count : operandOf(instruction, count));
  }
  return { cost, weighed };
}
