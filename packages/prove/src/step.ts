/** One instruction on terms, as the core's `step` runs it on values. */
import { meaningOf, Trap } from "#core";
import type { Access, Frame, Gas, Meaning, MemoryAccess, Operation, Term, Unknown } from "#core";
import { heldType } from "#core/meaning/storage-types";
import type { MemoryStore } from "#core/state/memory";
import type { WeftPort, WeftPorts } from "#weft";
import { Opaque, type Logic } from "./logic.ts";
import type { Path, Value } from "./path.ts";

/** How a step may end a path: by a trap, or by being cut where the prover cannot follow. */
export type Stop = { readonly trap: string } | { readonly cut: string };

export interface Surroundings {
  readonly logic: Logic;
  /** A real machine as it was booted. */
  readonly frame: Frame;
  /** Whether an opaque instruction may really be run on the frame's context, if what it reads is known. */
  readonly mayRun: (path: Path, operation: Operation) => boolean;
  readonly convention?: { readonly ports: WeftPorts; readonly inputs: WeftPort["inputs"] };
  /** Ends the path where `when` holds, and throws `Ended` if it always does. */
  readonly stop: (when: Term, how: Stop) => void;
}

/** Makes an instruction's writes, and gives the decision of its flow, if it has one. */
export function step(path: Path, operation: Operation, around: Surroundings): Term | undefined {
  const { logic, frame, convention } = around;
  const meaning = meaningOf(frame.program.isa, operation);
  const reads = operation.reads.map((access, i) =>
    readOf(path, operation, access, meaning.readTypes[i], around),
  );
  const port = convention?.ports.instructions[operation.instruction.definition.name];
  const results = port
    ? port(portOf(path, reads, around))
    : resultsOf(path, operation, meaning, reads, around);

  for (const { storage, pops } of operation.stacks) path.values[storage]!.length -= pops;
  operation.writes.forEach(({ kind, storage, index }, i) => {
    const values = path.values[storage]!;
    if (kind === "peek") values[values.length - 1 - index] = results[i]!;
  });
  operation.writes.forEach(({ kind, storage, index }, i) => {
    const [values, declared] = [path.values[storage]!, frame.code.storage[storage]!];
    if (kind === "register") values[index] = results[i]!;
    if (kind !== "push") return;
    if (declared.kind === "belt") values.splice(0, Infinity, results[i]!, ...values.slice(0, -1));
    else if (declared.kind === "stack" && values.push(results[i]!) > (declared.depth ?? Infinity)) {
      const trap = declared.traps?.overflow ?? (declared.holdsCalls ? "CallDepth" : "StackLimit");
      around.stop(logic.yes, { trap });
    }
  });
  return results[operation.writes.length]?.[0];
}

/** The values of a read, deepest first. None if it is not a value, or was known when tracing. */
function readOf(
  path: Path,
  { stacks }: Operation,
  { kind, storage, index, value }: Access,
  type: Meaning["readTypes"][number],
  { logic, frame, stop }: Surroundings,
): Value[] {
  const values = path.values[storage] ?? [];
  if (kind === "value") {
    return type
      ? [type.split(value).map((content, f) => logic.constant(type.fields[f]!.sort, content))]
      : [];
  }
  if (kind === "register" || kind === "belt") return [values[index]!];
  if (kind === "registers") return (value as readonly number[]).map((slot) => values[slot]!);
  const declared = frame.code.storage[storage];
  if (declared?.kind !== "stack" || !["peek", "pop", "take"].includes(kind)) return [];
  const { underflow = "StackUnderflow", tooDeep = underflow } = declared.traps ?? {};
  const needs = kind === "peek" ? index + 1 : stacks.find((each) => each.storage === storage)!.pops;
  if (values.length < needs)
    stop(logic.yes, { trap: kind === "peek" && values.length > 0 ? tooDeep : underflow });
  const end = values.length - index;
  return values.slice(end - (kind === "take" ? (value as number) : 1), end);
}

function resultsOf(
  path: Path,
  operation: Operation,
  meaning: Meaning,
  reads: readonly Value[][],
  around: Surroundings,
): readonly Value[] {
  const { logic, frame, stop } = around;
  const storageOf = (read: number): number => operation.reads[read]!.storage;
  const realOf = (read: number): MemoryStore<unknown> =>
    frame.stores[storageOf(read)] as MemoryStore<unknown>;
  const copy = logic.substitution((term, [address]) => {
    const unknown = term.value as Unknown;
    if (unknown.kind === "gas") throw new Opaque("it looks at the gas that is left");
    if (unknown.kind === "read") return reads[unknown.read]![unknown.item]![unknown.field]!;
    const memory = path.memories[storageOf(unknown.read)]!;
    return unknown.kind === "length" ? memory.length : memory.load(address!, term.width);
  });
  const holds = (conditions: readonly Term[]): Term =>
    conditions.reduce(
      (all, each) => (all === logic.no ? all : logic.all([all, copy(each)])),
      logic.yes,
    );

  const escapes =
    copy(meaning.escapes) === logic.no
      ? []
      : meaning.ways.flatMap(({ conditions, ending }) =>
          ending.kind === "done" ? [] : [{ when: holds(conditions), ending }],
        );
  const certain = escapes.find(({ when }) => when === logic.yes)?.ending;
  if (certain?.kind === "opaque" && around.mayRun(path, operation)) {
    const results = reallyRun(operation, meaning, reads, around);
    if (results) return results;
  }

  const { effects } = meaning;
  const check = ({ read, when, address, value }: MemoryAccess): void => {
    const happens = copy(when);
    if (happens === logic.no) return;
    const [{ options, devices }, size, at] = [
      realOf(read),
      value.width / 8,
      logic.resize(copy(address), 64),
    ];
    const grown = effects?.lengths.get(read);
    const length = grown ? copy(grown) : path.memories[storageOf(read)]!.length;
    const end = logic.apply("add", at, size);
    const isAskew = options.aligned
      ? logic.differ(logic.apply("remU", at, size), logic.constant(64, 0))
      : logic.no;
    stop(logic.all([happens, logic.any([logic.compare("ltU", length, end), isAskew])]), {
      trap: options.fault ?? "AccessFault",
    });
    for (const device of devices) {
      const overlaps = [
        logic.compare("ltU", at, device.address + device.size),
        logic.compare("ltU", logic.constant(64, device.address), end),
      ];
      stop(logic.all([happens, ...overlaps]), { cut: "it reaches a device" });
    }
  };
  // Only a way that is done says how far a memory has grown.
  const isFixed = ({ read }: MemoryAccess): boolean => !realOf(read).options.grows;
  meaning.loads.filter(isFixed).forEach(check);
  for (const { when, ending } of escapes)
    stop(when, ending.kind === "trap" ? { trap: ending.code } : { cut: ending.why });
  if (!effects) {
    // The ways cover every case, even where their conditions do not fold to show it.
    stop(logic.yes, { cut: "it has no way through" });
    return [];
  }
  [...meaning.loads.filter((load) => !isFixed(load)), ...effects.stores].forEach(check);

  const results = effects.results.map((fields) => fields.map(copy));
  const stores = effects.stores.flatMap(({ read, when, address, value }) =>
    copy(when) === logic.no ? [] : [[read, copy(address), copy(value), copy(when)] as const],
  );
  const lengths = Array.from(effects.lengths, ([read, length]) => [read, copy(length)] as const);
  for (const [read, address, value, when] of stores)
    path.memories[storageOf(read)]!.store(address, value, when);
  for (const [read, length] of lengths) path.memories[storageOf(read)]!.length = length;
  return results;
}

/** Calls `run` itself. Undefined unless every value that it reads is known, and none is a storage. */
function reallyRun(
  operation: Operation,
  meaning: Meaning,
  reads: readonly Value[][],
  { logic, frame, stop }: Surroundings,
): Value[] | undefined {
  const { run, results: count, writes, flow } = operation;
  const isBeyond = ({ kind }: Access): boolean => ["whole", "memory", "machine"].includes(kind);
  const isKnown = reads.flat(2).every(({ op }) => op === "constant");
  if (!run || flow === "call" || !isKnown || operation.reads.some(isBeyond)) return undefined;
  const given = operation.reads.map(({ kind, value, storage }, i): unknown => {
    if (kind === "value") return value;
    if (kind === "context") return frame.context;
    if (kind === "host") return containedHost(frame);
    if (kind === "keyed") return frame.of(value as never);
    if (kind === "gas") return freeGas(frame);
    const type = heldType(frame.program.isa, frame.code.storage[storage]!);
    const plain = reads[i]!.map((fields) => type.join(fields.map((field) => field.value)));
    return kind === "take" || kind === "registers" ? plain : plain[0];
  });
  let result: unknown;
  try {
    result = run(...given);
  } catch (error) {
    if (!(error instanceof Trap)) throw error;
    stop(logic.yes, { trap: error.code });
  }
  return ((count > 1 ? result : count === 1 ? [result] : []) as unknown[]).map((plain, i) => {
    if (i === writes.length)
      return [flow === "branch" ? logic.truth(Boolean(plain)) : logic.constant(32, plain)];
    const type = meaning.writeTypes[i]!;
    return type.split(plain).map((content, f) => logic.constant(type.fields[f]!.sort, content));
  });
}

/** A line of input or the time would be an unknown that nobody named. */
function containedHost({ host }: Frame): object {
  const allowed = ["allocate", "release", "print", "write", "memory", "limits", "optimised"];
  return new Proxy(host, {
    get(target, key: string): unknown {
      if (!allowed.includes(key)) throw new Opaque("it asks the host for input");
      const member: unknown = Reflect.get(target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

function freeGas(frame: Frame): Gas {
  return {
    get left(): never {
      throw new Opaque("it looks at the gas that is left");
    },
    charge: () => undefined,
    refund: () => undefined,
    parameter: (name) => frame.parameter(name),
  };
}

function portOf(
  path: Path,
  reads: readonly Value[][],
  { logic, frame, convention, stop }: Surroundings,
): WeftPort {
  const { inputs } = convention!;
  const giveUp = (why: string): never => {
    throw new Opaque(why);
  };
  return {
    terms: logic,
    reads: reads.map(([first = []]) => first),
    inputs,
    nextInput: () => inputs[path.taken++] ?? giveUp("it reads more inputs than there are"),
    result(word, index = path.results.length) {
      path.results[index] = logic.resize(word, RESULT_BITS);
    },
    hasResult: (index) => path.results[index] !== undefined,
    load: (storage, address, width) =>
      path.memories[frame.code.storage.indexOf(storage)]!.load(logic.constant(32, address), width),
    trapIf(when, trap) {
      stop(when, { trap });
    },
    require(holds, why) {
      stop(logic.not(holds), { cut: why });
    },
    known: (term) =>
      term.known === undefined ? giveUp("it depends on an unknown address") : Number(term.known),
  };
}

/** No machine's word is wider. A negative result comes out as a number past Weft's range. */
export const RESULT_BITS = 256;
