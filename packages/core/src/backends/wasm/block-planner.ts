import type { Access, Code, Operation } from "../../interfaces/code.ts";
import type { Effects, Meaning, MemoryAccess, Unknown } from "../../meaning/meaning.ts";
import type { Term } from "../../values/term.ts";
import { Terms } from "../../values/terms.ts";
import type { ValueType } from "../../values/type.ts";
import type { Leaf } from "../../wasm/terms/leaves.ts";
import { constantLimbs, limbSortsOf, limbsIn } from "../../wasm/terms/limbs.ts";
import type { Limbs } from "../../wasm/terms/wide-arithmetic.ts";
import type { Action, Block, Checkpoint, Exit, Guard } from "./actions.ts";
import { exitAt } from "./exits.ts";
import { HEADER, type Bytes, type FloorPlan } from "./floor-plan.ts";
import { MOST_COST, MOST_GAS } from "./fuel.ts";
import type { Known, KnownLanes } from "./known-lanes.ts";
import { MachineTerms } from "./machine-terms.ts";
import { MemoryTerms } from "./memory-terms.ts";
import type { Line, Source } from "./source.ts";
import { laneLeaf, type Variable, type Variables } from "./variables.ts";

/** A block ends once it has this many terms, which also bounds how deep they nest. */
const MOST_TERMS = 1200;
const MOST_INSTRUCTIONS = 120;
/** A belt's lanes are moved, loaded and written back all together, which is code that no term counts. */
const SIZE_OF_BELT_LANE = 4;
/** A charge this small, such as a taken branch's, needs no guard: the fuel is tested for the most it can be. */
const SMALL_CHARGE_BITS = 8;

/** What the blocks of one region share. */
export interface Setting {
  readonly code: Code;
  readonly plan: FloorPlan;
  readonly source: Source;
  readonly variables: Variables;
  readonly lanes: KnownLanes;
  /** The gas in the fuel at the start of a block, and the most that is spent before it is next tested. */
  readonly gasInFuel: Leaf;
  gasAhead(block: number): Leaf;
  handleOf(value: unknown): number;
  /** A line for a listing, or undefined if none is being made. */
  describe(line: Line): string | undefined;
}

/** Follows a block's instructions on terms, and lists what its code must do. */
export class BlockPlanner {
  readonly #setting: Setting;
  readonly #address: number;
  readonly #terms = new Terms();
  readonly #machine: MachineTerms;
  readonly #memories = new Map<number, MemoryTerms>();
  readonly #actions: Action[] = [];
  readonly #stackGuard: Guard;
  readonly #vouchedFor = new Set<Term>();
  #checkpoint!: Checkpoint;
  #beltsAtCheckpoint!: (onlyRead: boolean) => Map<Variable, Term>;
  /** A store to guest memory cannot be taken back, so the next guard needs a later checkpoint. */
  #hasStored = false;
  /** The address of the instruction being added, and what those before it have spent. */
  #at: number;
  #steps = 0;
  #gas = 0;
  #charged: Term;
  #unguarded = 0;

  constructor(setting: Setting, address: number, known: Known) {
    this.#setting = setting;
    this.#address = this.#at = address;
    this.#machine = new MachineTerms(
      this.#terms,
      setting.code,
      setting.plan,
      setting.variables,
      (variable) => setting.lanes.valueOf(variable, known),
    );
    this.#charged = this.#terms.constant(64, 0);
    this.#setCheckpoint();
    const [doubt, belts] = [this.#terms.truth(false), this.#beltsAtCheckpoint(false)];
    this.#stackGuard = { kind: "guard", doubt, checkpoint: this.#checkpoint, belts };
  }

  get isFull(): boolean {
    return this.#terms.size > MOST_TERMS || this.#steps === MOST_INSTRUCTIONS;
  }

  /** Adds an instruction, and gives the block's way out if it ends there. */
  add(line: Line, meaning: Meaning): Exit | undefined {
    const t = this.#terms;
    const { operation } = line;
    const effects = meaning.effects!;
    const text = this.#setting.describe(line);
    if (text !== undefined) this.#actions.push({ kind: "comment", text });
    this.#at = line.address;

    const loaded = new Map<Term, Limbs>();
    const limbsOf: (term: Term) => Limbs = limbsIn(t, {
      handleOf: (value) => this.#setting.handleOf(value),
      unknown: (term) =>
        loaded.get(term) ??
        this.#unknown(term.value as Unknown, operation, meaning, () => counted()),
    });
    const one = (term: Term): Term => limbsOf(term)[0]!;
    const counted = (): Term =>
      operation.weighed.reduce(
        (sum, { weight }, i) =>
          t.apply("add", sum, t.apply("mul", one(effects.counts[i]!), weight)),
        t.constant(64, 0),
      );

    this.#loadAll(operation, meaning, one, loaded);
    // `step` must find all that the instruction reads, even what this way does not depend on.
    for (const { kind, storage, index } of operation.reads)
      if (kind === "belt") this.#machine.beltItem(storage, index);
    this.#guard(one(meaning.escapes), !meaning.isPartlyOpaque && meaning.loads.length === 0);
    this.#guardMemories(operation, meaning, one);
    operation.weighed.forEach(({ weight }, i) => {
      const most = t.constant(64, Math.floor(MOST_GAS / weight));
      this.#guard(t.compare("ltU", most, one(effects.counts[i]!)));
    });
    const extra = t.apply("add", counted(), one(effects.charge));
    const fixed =
      extra.known !== undefined && extra.known <= MOST_COST ? Number(extra.known) : undefined;
    const charged = fixed === undefined ? t.apply("add", this.#charged, extra) : this.#charged;
    if (fixed === undefined && extra.significant <= SMALL_CHARGE_BITS)
      this.#unguarded += 2 ** extra.significant - 1;
    else if (fixed === undefined) this.#guard(t.compare("ltU", this.#gasToSpare(), charged));
    const results = effects.results.map((fields) => fields.flatMap(limbsOf));
    const exit = exitAt(line, results[operation.writes.length], {
      terms: t,
      source: this.#setting.source,
      guard: (doubt) => this.#guard(doubt),
    });

    // Nothing is in doubt any more, so the instruction can act.
    this.#store(operation, effects, limbsOf);
    for (const [read, length] of effects.lengths)
      this.#machine.set(this.#lengthIn(operation, read), one(length));
    this.#write(operation, results);
    this.#steps++;
    this.#gas += operation.cost + (fixed ?? 0);
    this.#charged = charged;
    return exit;
  }

  finish(exit: Exit): Block {
    this.#stackGuard.doubt = this.#machine.stacksMayNotFit();
    const actions =
      this.#stackGuard.doubt.known === 0n ? this.#actions : [this.#stackGuard, ...this.#actions];
    const commits = this.#machine.writeBack().stores;
    const [assigned, cost] = [this.#machine.assigned(), { steps: this.#steps, gas: this.#gas }];
    return {
      address: this.#address,
      actions,
      commits,
      assigned,
      cost,
      charged: this.#charged,
      unguarded: this.#unguarded,
      exit,
      size: this.#terms.size + SIZE_OF_BELT_LANE * this.#stackGuard.belts.size,
    };
  }

  #unknown(
    unknown: Unknown,
    operation: Operation,
    { readTypes }: Meaning,
    counted: () => Term,
  ): Limbs {
    const t = this.#terms;
    if (unknown.kind === "length")
      return [this.#machine.valueOf(this.#lengthIn(operation, unknown.read))];
    if (unknown.kind !== "read") {
      const atStart = t.apply(
        "add",
        t.unknown(64, laneLeaf(64, HEADER.gasBeyond)),
        t.unknown(64, this.#setting.gasInFuel),
      );
      return [
        t.apply(
          "sub",
          t.apply("sub", atStart, t.apply("add", this.#charged, counted())),
          this.#gas + operation.cost,
        ),
      ];
    }
    const type = readTypes[unknown.read]!;
    const lanes = this.#read(operation.reads[unknown.read]!, unknown.item, type);
    const counts = type.fields.map(({ sort }) => limbSortsOf(sort).length);
    const first = counts.slice(0, unknown.field).reduce((sum, count) => sum + count, 0);
    return lanes.slice(first, first + counts[unknown.field]!);
  }

  #read({ kind, storage, index, value }: Access, item: number, type: ValueType): Limbs {
    const machine = this.#machine;
    if (kind === "register") return machine.register(storage, index);
    if (kind === "registers") return machine.register(storage, (value as readonly number[])[item]!);
    if (kind === "belt") return machine.beltItem(storage, index);
    if (kind !== "value")
      return machine.peek(storage, kind === "take" ? index + (value as number) - 1 - item : index);
    return type
      .split(value)
      .flatMap((content, i) =>
        constantLimbs(this.#terms, type.fields[i]!.sort, content, this.#setting),
      );
  }

  #write({ reads, writes, stacks }: Operation, results: readonly Limbs[]): void {
    const machine = this.#machine;
    // A position that is read must exist, even if nothing depends on its value.
    for (const { kind, storage, index } of reads) if (kind === "peek") machine.peek(storage, index);
    for (const { storage, pops } of stacks) machine.drop(storage, pops);
    // Positions count from the top as it was, so they are written before anything is pushed.
    writes.forEach(({ kind, storage, index }, i) => {
      if (kind === "peek") machine.poke(storage, index, results[i]!);
    });
    writes.forEach(({ kind, storage, index }, i) => {
      if (kind === "register") machine.setRegister(storage, index, results[i]!);
      if (kind === "push") machine.push(storage, results[i]!);
    });
  }

  /** A load may be needed to tell how far a memory grows, so it is made before that is tested. */
  #loadAll(
    operation: Operation,
    { loads, effects }: Meaning,
    one: (term: Term) => Term,
    loaded: Map<Term, Limbs>,
  ): void {
    for (const load of loads) loaded.set(load.value, this.#load(operation, load, one));
    const conditional = loads.filter(
      ({ when, read }) => when.known !== 1n && !effects!.lengths.has(read),
    );
    for (const load of conditional) this.#vouchFor("load", operation, load, one);
  }

  /** Tests how far memories grow, the loads from those that can, and every store. */
  #guardMemories(
    operation: Operation,
    { loads, effects }: Meaning,
    one: (term: Term) => Term,
  ): void {
    const t = this.#terms;
    const lengths = new Map(Array.from(effects!.lengths, ([read, length]) => [read, one(length)]));
    for (const [read, length] of lengths) {
      if (length === this.#machine.valueOf(this.#lengthIn(operation, read))) continue;
      const most = t.unknown(64, laneLeaf(64, this.#homeOf(operation, read).mostAt));
      this.#guard(t.compare("ltU", most, length));
    }
    for (const load of loads.filter(({ read }) => lengths.has(read)))
      this.#vouchFor("load", operation, load, one, lengths.get(load.read));
    for (const store of effects!.stores)
      this.#vouchFor("store", operation, store, one, lengths.get(store.read));
  }

  #load(operation: Operation, load: MemoryAccess, one: (term: Term) => Term): Limbs {
    const t = this.#terms;
    const memory = this.#memoryOf(operation, load.read);
    const [address, when, count] = [one(load.address), load.when.known, load.value.width / 8];
    let safe = address;
    if (when === 1n && !this.#homeOf(operation, load.read).options.grows)
      this.#vouchFor("load", operation, load, one);
    else if (when === 1n) this.#guard(memory.doubt("load", address, count, undefined));
    else
      safe = t.choose(memory.doubt("load", address, count, undefined), t.constant(32, 0), address);
    const { limbs, loads } = memory.load(safe, load.value.width);
    for (const term of loads) this.#actions.push({ kind: "hold", term });
    return limbs;
  }

  #vouchFor(
    kind: "load" | "store",
    operation: Operation,
    access: MemoryAccess,
    one: (term: Term) => Term,
    length?: Term,
  ): void {
    const t = this.#terms;
    const memory = this.#memoryOf(operation, access.read);
    const [address, when, count] = [one(access.address), one(access.when), access.value.width / 8];
    if (when.known === 1n && !length)
      memory.vouchFor(kind, address, count, (doubt) => this.#guard(doubt, false, false));
    else this.#guard(t.apply("and", when, memory.doubt(kind, address, count, length)));
    this.#guard(t.apply("and", when, memory.isMisaligned(address, count)));
  }

  #store(operation: Operation, { stores }: Effects, limbsOf: (term: Term) => Limbs): void {
    for (const { read, when, address, value } of stores) {
      const [happens, at] = [limbsOf(when)[0]!, limbsOf(address)[0]!];
      if (happens.known === 0n) continue;
      this.#actions.push(
        ...this.#memoryOf(operation, read).store(at, limbsOf(value), value.width, happens),
      );
      this.#hasStored = true;
    }
  }

  /** Stops the block if `doubt` holds. If that means a trap, the belt items that nobody reads can go. */
  #guard(doubt: Term, isTrap = false, isShared = true): Guard | undefined {
    if (doubt.known === 0n || (isShared && this.#vouchedFor.has(doubt))) return undefined;
    this.#vouchedFor.add(doubt);
    if (this.#hasStored) this.#setCheckpoint();
    const guard: Guard = {
      kind: "guard",
      doubt,
      checkpoint: this.#checkpoint,
      belts: this.#beltsAtCheckpoint(isTrap),
    };
    this.#actions.push(guard);
    return guard;
  }

  #setCheckpoint(): void {
    const { stores, overwritten } = this.#machine.writeBack();
    for (const term of overwritten) this.#actions.push({ kind: "hold", term, ifUsed: true });
    this.#actions.push(...stores);
    this.#checkpoint = {
      address: this.#at,
      spent: { steps: this.#steps, gas: this.#gas },
      charged: this.#charged,
    };
    this.#beltsAtCheckpoint = this.#machine.rememberBelts();
    this.#hasStored = false;
  }

  /** What the fuel has beyond the costs that are known ahead. */
  #gasToSpare(): Term {
    const t = this.#terms;
    return t.apply(
      "sub",
      t.unknown(64, this.#setting.gasInFuel),
      t.unknown(64, this.#setting.gasAhead(this.#address)),
    );
  }

  #homeOf({ reads }: Operation, read: number): Bytes {
    return this.#setting.plan.homes[reads[read]!.storage] as Bytes;
  }

  #memoryOf(operation: Operation, read: number): MemoryTerms {
    const { storage } = operation.reads[read]!;
    if (!this.#memories.has(storage))
      this.#memories.set(storage, new MemoryTerms(this.#terms, this.#homeOf(operation, read)));
    return this.#memories.get(storage)!;
  }

  #lengthIn(operation: Operation, read: number): Variable {
    return this.#setting.variables.at(this.#homeOf(operation, read).lengthAt, 64, "length");
  }
}
