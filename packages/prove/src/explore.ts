/** Runs a program on terms along all its paths at once, and merges them where they meet. */
import { prepare, Rejection, whereIs } from "#core";
import type { Belt, Frame, Instruction, Operation, Program, Registers, Stack, Term } from "#core";
import { writePlace, type NamedPlace } from "#check/places";
import { heldType } from "#core/meaning/storage-types";
import { targetOf, wrapped } from "#core/program/fragment";
import type { MemoryStore } from "#core/state/memory";
import { Opaque, type Logic } from "./logic.ts";
import { SymbolicMemory } from "./memory.ts";
import { copyOf, keyOf, merge, type Path, type Value } from "./path.ts";
import { step, type Stop, type Surroundings } from "./step.ts";

/** One way in which a run may end. The first whose condition holds is the real one. */
export type Ending = { readonly when: Term } & (
  | Stop
  | {
      readonly places: readonly (Term | undefined)[];
      readonly results: readonly (Term | undefined)[];
    }
);

export interface Exploring extends Pick<Surroundings, "convention"> {
  readonly input: unknown;
  readonly given: readonly (readonly [NamedPlace, Term])[];
  /** The places to read when it halts. */
  readonly wanted: readonly NamedPlace[];
  readonly unroll: number;
  /** In the time of `Date.now()`. */
  readonly deadline: number;
}

/** Past this, the formula is of no use to a solver. */
const MAX_TERMS = 2_000_000;
const HALT = Infinity;

class Ended extends Error {}

export function explore(logic: Logic, program: Program, options: Exploring): Ending[] {
  const session = prepare(program, { backend: "reference", metered: false }).start({
    input: options.input,
  });
  try {
    if (session.trap)
      throw new Rejection(`the run traps ${session.trap.code} before its first instruction`);
    return new Explorer(logic, session.machine as Frame, options).run();
  } finally {
    session.abandon();
  }
}

class Explorer {
  readonly #endings: Ending[] = [];
  readonly #waiting = new Map<string, Path>();
  readonly #logic: Logic;
  readonly #frame: Frame;
  readonly #options: Exploring;

  constructor(logic: Logic, frame: Frame, options: Exploring) {
    this.#logic = logic;
    this.#frame = frame;
    this.#options = options;
  }

  run(): Ending[] {
    this.#add(this.#start());
    while (this.#waiting.size > 0) {
      // The path that is furthest behind goes first, so that the others wait for it where they join.
      const [key, path] = [...this.#waiting].reduce((a, b) =>
        b[1].position < a[1].position ? b : a,
      );
      this.#waiting.delete(key);
      try {
        this.#advance(path);
      } catch (error) {
        if (!(error instanceof Ended)) throw error;
      }
    }
    return this.#endings;
  }

  #start(): Path {
    const [logic, frame, { given }] = [this.#logic, this.#frame, this.#options];
    // This makes a stack as deep, and a memory as long, as the unknowns need.
    for (const [place] of given) writePlace(frame, place, 0n);
    const values = frame.code.storage.map((storage, i): Value[] => {
      if (storage.kind === "memory") return [];
      const store = frame.stores[i] as Stack<unknown> | Belt<unknown> | Registers<unknown>;
      const type = heldType(frame.program.isa, storage);
      const plain = "slots" in store ? Array.from(store.cells) : store.slice();
      return plain.map((value) =>
        type.split(value).map((content, f) => logic.constant(type.fields[f]!.sort, content)),
      );
    });
    const memories = frame.code.storage.map((storage, i) =>
      storage.kind === "memory"
        ? SymbolicMemory.of(
            logic,
            frame.stores[i] as MemoryStore<unknown>,
            storage.bigEndian ?? false,
          )
        : undefined,
    );
    const position = frame.program.image?.entry ?? 0;
    const path: Path = {
      position,
      conditions: [],
      values,
      memories,
      laps: new Map(),
      taken: 0,
      results: [],
    };
    for (const [place, term] of given) {
      const [storage, index] = this.#cellOf(path, place);
      const old = values[storage]![index];
      const isWired =
        place.storage.kind === "registers" &&
        Object.hasOwn(place.storage.hardwired ?? {}, place.key);
      memories[storage]?.store(logic.constant(32, place.key), term);
      if (!old || isWired) continue;
      const isFloat = old[place.field]!.sort === "float";
      values[storage]![index] = old.with(
        place.field,
        isFloat ? logic.make("decode", "float", [term]) : term,
      );
    }
    return path;
  }

  #cellOf({ values }: Path, { storage, key }: NamedPlace): [storage: number, index: number] {
    const at = this.#frame.code.storage.indexOf(storage);
    if (storage.kind === "registers")
      return [at, (this.#frame.stores[at] as Registers<unknown>).slots.get(key) ?? -1];
    return [
      at,
      storage.kind === "stack" ? values[at]!.length - 1 - (key as number) : (key as number),
    ];
  }

  #read(path: Path, place: NamedPlace): Term | undefined {
    const [storage, index] = this.#cellOf(path, place);
    const memory = path.memories[storage];
    if (memory) return memory.load(this.#logic.constant(32, place.key), place.width);
    const term = path.values[storage]![index]?.[place.field];
    return term?.sort === "float" ? this.#logic.make("encode", 64, [term]) : term;
  }

  #add(path: Path): void {
    const known = this.#waiting.get(keyOf(path));
    if (known) merge(this.#logic, known, path);
    else this.#waiting.set(keyOf(path), path);
  }

  #advance(path: Path): void {
    const [logic, frame, { convention, deadline, given }] = [
      this.#logic,
      this.#frame,
      this.#options,
    ];
    const operation = this.#operationAt(path.position);
    const stop = (when: Term, how: Stop): void => {
      if (when === logic.no) return;
      const placed =
        "cut" in how && operation
          ? { cut: `${this.#nameOf(operation.instruction)}: ${how.cut}` }
          : how;
      this.#endings.push({ when: logic.all([...path.conditions, when]), ...placed });
      if (when === logic.yes) throw new Ended();
    };
    if (Date.now() > deadline) stop(logic.yes, { cut: "the time is up" });
    if (logic.size > MAX_TERMS) stop(logic.yes, { cut: `the formula passes ${MAX_TERMS} terms` });
    try {
      stop(this.#isRewritten(path, operation), { cut: "its code may have been overwritten" });
      if (!operation) {
        const places = this.#options.wanted.map((place) => this.#read(path, place));
        this.#endings.push({ when: logic.all(path.conditions), places, results: path.results });
        return;
      }
      // The context is one for all paths, and may hold a copy of what a given memory holds.
      const mayRun = (_: Path, { instruction }: Operation): boolean =>
        convention
          ? convention.ports.harmless?.includes(instruction.definition.name) === true
          : path.conditions.length === 0 &&
            given.every(([place]) => place.storage.kind !== "memory");
      const decision = step(path, operation, { logic, frame, mayRun, convention, stop });
      const ways = this.#waysOn(operation, decision).filter(([when]) => when !== logic.no);
      for (const [when, to] of ways) if (typeof to !== "number") stop(when, to);
      for (const [when, to] of ways)
        if (typeof to === "number")
          this.#go(ways.length > 1 ? copyOf(path) : path, when, to, operation);
    } catch (error) {
      // Thousands of stores to unknown addresses make a chain that is too long to read through.
      const isTooDeep = error instanceof RangeError && error.message.includes("call stack");
      if (!(error instanceof Opaque || isTooDeep)) throw error;
      stop(logic.yes, { cut: isTooDeep ? "the formula is too deep" : error.message });
    }
  }

  #go(path: Path, when: Term, to: number, { instruction }: Operation): void {
    const { unroll } = this.#options;
    if (when !== this.#logic.yes) path.conditions = [...path.conditions, when];
    const [count = 0, last] = path.laps.get(to) ?? [];
    // A loop whose end is known takes no new branch, and is followed however long it is.
    if (to <= path.position && path.conditions.at(-1) !== last) {
      if (count >= unroll) {
        const cut = `${this.#nameOf(instruction)}: the loop may go round more than ${unroll} times`;
        this.#endings.push({ when: this.#logic.all(path.conditions), cut });
        return;
      }
      path.laps.set(to, [count + 1, path.conditions.at(-1)]);
    }
    path.position = to;
    this.#add(path);
  }

  #operationAt(position: number): Operation | undefined {
    const frame = this.#frame;
    if (position === HALT) return undefined;
    frame.fetcher?.goTo(position);
    return frame.code.operations[frame.fetcher ? frame.pc : position];
  }

  /** Whether the bytes that were fetched from the real memory differ from the path's own. */
  #isRewritten({ position, memories }: Path, operation: Operation | undefined): Term {
    const [logic, { program, code, stores }] = [this.#logic, this.#frame];
    if (!program.image || position === HALT) return logic.no;
    const at = code.storage.indexOf(program.isa.fetchesFrom!);
    const size = operation?.instruction.size ?? program.isa.encoding?.opcodeBytes ?? 1;
    const bytes = [...(stores[at] as MemoryStore<unknown>).peek(position, size)];
    return logic.any(
      bytes.map((byte, i) =>
        logic.differ(
          memories[at]!.load(logic.constant(32, position + i), 8),
          logic.constant(8, byte),
        ),
      ),
    );
  }

  /** Where control goes, or how it traps, under each condition. */
  #waysOn(
    { instruction, behaviour, target }: Operation,
    decision: Term | undefined,
  ): [Term, number | Stop][] {
    const [logic, { program, code }] = [this.#logic, this.#frame];
    const { isa, image } = program;
    const invalid = { trap: "InvalidJump" };
    const next = image
      ? wrapped(isa, instruction.address + instruction.size)
      : instruction.index + 1;
    const aim = (): number | Stop =>
      image ? (targetOf(isa, instruction) ?? HALT) : target < 0 ? invalid : target;
    switch (behaviour.flow.kind) {
      case "halt":
        return [[logic.yes, HALT]];
      case "jump":
        return [[logic.yes, aim()]];
      case "branch":
        return [
          [decision!, aim()],
          [logic.not(decision!), next],
        ];
      case "indirect": {
        const cases = logic.casesOf(decision!);
        if (!cases) throw new Opaque("it jumps to an unknown address");
        const indexAt = (address: number): number | Stop =>
          (code.indexes[address] ?? -1) < 0 ? invalid : code.indexes[address]!;
        return cases.map(([when, address]) => [
          when,
          image ? Number(address) : indexAt(Number(address)),
        ]);
      }
      default:
        return [[logic.yes, next]];
    }
  }

  #nameOf({ definition, address }: Instruction): string {
    const { span } = whereIs(this.#frame.program, address);
    return `${definition.name} at ${span ? `line ${span.line}` : `address ${address}`}`;
  }
}
