import type { Access, Code, Operation } from "../../interfaces/code.ts";
import type { Effects, Meaning, MemoryAccess, Unknown } from "../../meaning/meaning.ts";
import { meaningOf } from "../../meaning/meaning-of.ts";
import { isCall } from "../../program/jumps.ts";
import type { Term } from "../../values/term.ts";
import { Terms } from "../../values/terms.ts";
import type { ValueType } from "../../values/type.ts";
import type { Leaf } from "../../wasm/terms/leaves.ts";
import { constantLimbs, limbSortsOf, limbsIn } from "../../wasm/terms/limbs.ts";
import type { Limbs } from "../../wasm/terms/wide-arithmetic.ts";
import type { Action, Block, Checkpoint, Exit, Guard } from "./actions.ts";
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

/** The meaning of an instruction that can be compiled, or else how it gets run. */
function treatmentOf(
  { code, plan }: Pick<Setting, "code" | "plan">,
  { operation, target }: Line,
): Meaning | "callOut" | "stop" {
  const { reads, flow, cost } = operation;
  const jumpsNowhere = (flow === "jump" || flow === "halt") && target === undefined;
  if (jumpsNowhere || cost > MOST_COST) return "stop";
  const meaning = meaningOf(code.program.isa, operation);
  if (meaning.effects) return meaning;
  // A device is given the machine, so all of that must be in place when it is reached.
  const seesAll = ({ kind, storage }: Access): boolean =>
    kind === "machine" ||
    kind === "whole" ||
    (kind === "memory" && (plan.homes[storage] as Bytes).devices.length > 0);
  return flow === "call" || reads.some(seesAll) ? "stop" : "callOut";
}

/** Plans the block at `address`. It ends with a jump, or before an address where `startsBlock` holds. */
export function planBlock(
  setting: Setting,
  address: number,
  known: Known,
  startsBlock: (address: number) => boolean,
): Block {
  const planner = new BlockPlanner(setting, address, known);
  for (let at = address; ;) {
    const line = setting.source(at);
    if (!line) return planner.finish({ kind: "stop", at, then: [] });
    const kind = treatmentOf(setting, line);
    if (typeof kind === "string") return planner.finish({ kind, at, then: landingsOf(line) });
    const exit = planner.add(line, kind);
    if (exit) return planner.finish(exit);
    at = line.next;
    if (startsBlock(at) || planner.isFull) return planner.finish({ kind: "go", to: at });
  }
}

/** Where an instruction is known to be able to go, or to come back to. */
export function landingsOf({ operation, next, target }: Line): number[] {
  const { flow } = operation;
  if (flow === "next" || flow === "call" || (flow !== "branch" && isCall(operation))) return [next];
  if (flow === "indirect") return [];
  return [...(flow === "branch" ? [next] : []), ...(target === undefined ? [] : [target])];
}

class BlockPlanner {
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
    const lengthOf = (read: number): Term | undefined => {
      const length = effects.lengths.get(read);
      return length && one(length);
    };

    // A load may be needed to tell how far the memory grows, so it is made before that is tested.
    for (const load of meaning.loads) loaded.set(load.value, this.#load(operation, load, one));
    for (const load of meaning.loads) {
      if (load.when.known !== 1n && !lengthOf(load.read))
        this.#vouchFor("load", operation, load, one);
    }
    // `step` must find all that the instruction reads, even what this way does not depend on.
    for (const { kind, storage, index } of operation.reads)
      if (kind === "belt") this.#machine.beltItem(storage, index);
    this.#guard(one(meaning.escapes), !meaning.isPartlyOpaque && meaning.loads.length === 0);
    for (const [read] of effects.lengths) {
      const { mostAt } = this.#homeOf(operation, read);
      const [before, after] = [
        this.#machine.valueOf(this.#lengthIn(operation, read)),
        lengthOf(read)!,
      ];
      if (after !== before)
        this.#guard(t.compare("ltU", t.unknown(64, laneLeaf(64, mostAt)), after));
    }
    for (const load of meaning.loads)
      if (lengthOf(load.read)) this.#vouchFor("load", operation, load, one, lengthOf(load.read));
    for (const store of effects.stores)
      this.#vouchFor("store", operation, store, one, lengthOf(store.read));
    operation.weighed.forEach(({ weight }, i) => {
      this.#guard(
        t.compare("ltU", t.constant(64, Math.floor(MOST_GAS / weight)), one(effects.counts[i]!)),
      );
    });
    const extra = t.apply("add", counted(), one(effects.charge));
    const fixed =
      extra.known !== undefined && extra.known <= MOST_COST ? Number(extra.known) : undefined;
    const charged = fixed === undefined ? t.apply("add", this.#charged, extra) : this.#charged;
    if (fixed === undefined) this.#guard(t.compare("ltU", this.#gasToSpare(), charged));
    const results = effects.results.map((fields) => fields.flatMap(limbsOf));
    const exit = this.#exitOf(line, results[operation.writes.length]);

    // Nothing is in doubt any more, so the instruction can act.
    this.#store(operation, effects, limbsOf);
    for (const [read] of effects.lengths)
      this.#machine.set(this.#lengthIn(operation, read), lengthOf(read)!);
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
      exit,
      size: this.#terms.size,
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

  #exitOf(
    { operation, address, next, target }: Line,
    decision: Limbs | undefined,
  ): Exit | undefined {
    const t = this.#terms;
    const { flow } = operation;
    if (flow === "next") return undefined;
    const go = (to: number): Exit => ({ kind: "go", to });
    if (flow === "branch") {
      const [condition] = decision as [Term];
      if (target === undefined) this.#guard(condition);
      if (target === undefined || condition.known === 0n) return undefined;
      return condition.known
        ? go(target)
        : { kind: "if", condition, yes: go(target), no: go(next) };
    }
    const [low = t.constant(32, target), ...upper] = decision ?? [];
    const beyond = upper.reduce(
      (all, limb) => t.apply("or", all, limb),
      t.apply("shrU", t.resize(low, 64), 32),
    );
    this.#guard(t.apply("not", t.compare("eq", beyond, 0)));
    const lands = (at: bigint | number): boolean =>
      this.#setting.source(Number(at))?.isLanding ?? false;
    if (isCall(operation) && lands(next) && (flow === "indirect" || lands(target!))) {
      return { kind: "call", to: t.resize(low, 32), from: address, back: next };
    }
    const jumpTo = (to: Term): Exit => {
      if (to.op === "choose" && to.args.some((arg) => arg.op === "constant")) {
        return {
          kind: "if",
          condition: to.args[0]!,
          yes: jumpTo(to.args[1]!),
          no: jumpTo(to.args[2]!),
        };
      }
      const known = t.resize(to, 32).known;
      // A computed jump to nowhere must trap at the jump, so it stays a computed one.
      const isPlace = known !== undefined && (flow !== "indirect" || lands(known));
      return isPlace ? go(Number(known)) : { kind: "jump", to: t.resize(to, 32), from: address };
    };
    return jumpTo(low);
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
