import type { Frame } from "../../interfaces/machine.ts";
import { indexAt } from "../../program/code.ts";
import { step } from "../../runtime/step.ts";
import type { MemoryStore } from "../../state/memory.ts";
import { Arena } from "./arena.ts";
import { landingsOf } from "./exits.ts";
import { HEADER, type FloorPlan } from "./floor-plan.ts";
import { fuelFor, MOST_GAS, readFuel, writeFuel, type Cost } from "./fuel.ts";
import { Regions, type Region } from "./regions.ts";
import { STOPPED } from "./region-writer.ts";
import { addressOf, moveTo, sourceOf, type Source } from "./source.ts";
import { Transfer } from "./transfer.ts";

/** Guest calls may take this much of the host's stack, which in Node has about 1 MB. */
const STACK_ROOM = 256 * 1024;
/** The host calls a region with this address to return to. Should the guest go there, the call returns. */
const NO_CALLER = -1;
/** Boxed values pile up while the machine is in the arena, so it comes out after so many call-outs. */
const MOST_CALL_OUTS = 4096;

type RegionFunction = (door: number, fuel: bigint, returnTo: number, room: number) => bigint;

/** The instances of a program's regions in one arena. */
export interface Instances {
  readonly table: WebAssembly.Table;
  readonly functions: (RegionFunction | undefined)[];
  stay: Stay | undefined;
}

/** What one stay in compiled code came to. */
export interface Outcome {
  steps: number;
  callOuts: number;
  /** Whether it ended at a jump, and not for doubt of an instruction. */
  endsAtJump: boolean;
}

/** The region with a door at the frame's next instruction, if the memory still holds its code. */
export function regionAt(frame: Frame, regions: Regions): Region | undefined {
  const region = regions.at(addressOf(frame) ?? -1);
  if (!region || region.fragments.every((fragment) => frame.fetcher!.holds(fragment)))
    return region;
  regions.forget(region);
  return undefined;
}

export function isInReach({ stores }: Frame, { homes }: FloorPlan): boolean {
  return homes.every(
    (home, i) =>
      home?.kind !== "memory" ||
      !home.options.grows ||
      (stores[i] as MemoryStore).limit <= home.reach,
  );
}

/** A frame's time in an arena, from one transfer of its machine to the next. */
export class Stay implements Outcome {
  steps = 0;
  callOuts = 0;
  endsAtJump = false;
  readonly #frame: Frame;
  readonly #regions: Regions;
  readonly #arena: Arena;
  readonly #instances: Instances;
  readonly #transfer: Transfer;
  readonly #changes: number | undefined;
  #source: Source | undefined;
  /** The fuel that compiled code was last given. */
  #given: Cost = { steps: 0, gas: 0 };
  /** Set if a call-out has stopped the code. It has then seen to the meter and the `pc` itself. */
  #stoppedBy: { readonly error?: unknown; readonly goesOn: boolean } | undefined;

  constructor(
    frame: Frame,
    regions: Regions,
    arena: Arena,
    instances: Instances,
    transfer: Transfer,
  ) {
    this.#frame = frame;
    this.#regions = regions;
    this.#arena = arena;
    this.#instances = instances;
    this.#transfer = transfer;
    this.#changes = frame.fetcher?.changes;
    const linkedFor = [instances, frame.fetcher, this.#changes];
    if (linkedFor.some((part, i) => part !== arena.linkedFor[i])) arena.unlink();
    arena.linkedFor = linkedFor;
  }

  /** Calls the region at the frame's next instruction, and says whether to call another. */
  proceed(slice: number): boolean {
    const [frame, { view }, before] = [this.#frame, this.#arena, this.steps];
    const region = regionAt(frame, this.#regions);
    if (!region) return false;
    const run = this.#link(region);
    this.#refuel(slice);
    this.#instances.stay = this;
    const result = run(
      region.doors.get(addressOf(frame)!)!.number,
      fuelFor(this.#given),
      NO_CALLER,
      STACK_ROOM,
    );
    this.#instances.stay = undefined;

    const stoppedBy = this.#stoppedBy;
    this.#stoppedBy = undefined;
    if (stoppedBy && "error" in stoppedBy) throw stoppedBy.error;
    if (stoppedBy) return (this.endsAtJump = stoppedBy.goesOn);
    if (result !== STOPPED) view.setBigInt64(HEADER.fuel, result, true);
    const site =
      result === STOPPED ? this.#regions.sites[view.getUint32(HEADER.site, true)] : undefined;
    this.#pay(site?.spent);
    this.endsAtJump = site?.isJump ?? false;
    if (site?.missed) {
      this.#regions.noteMiss(site);
      this.#arena.unlink();
    }
    if (site?.address !== undefined) moveTo(frame, site.address);
    else this.#land(site ? view.getUint32(HEADER.target, true) : NO_CALLER >>> 0);
    return this.steps > before;
  }

  /** Has `step` run one instruction. Gives which of its landings the run goes on at, or -1 to stop. */
  callOut(address: number): number {
    const frame = this.#frame;
    const line = (this.#source ??= sourceOf(frame.code, frame.fetcher))(address);
    const slice = this.#pay().steps;
    moveTo(frame, address);
    const { meter, code } = frame;
    const mayRun =
      line && slice > 0 && (!code.metered || meter.gas + line.operation.cost <= meter.gasLimit);
    if (!mayRun || !this.#transfer.before(line.operation)) return this.#stop({ goesOn: false });
    try {
      step(frame);
    } catch (error) {
      return this.#stop({ error, goesOn: false });
    }
    this.#transfer.after(line.operation);
    this.steps++;
    frame.fetcher?.settle();
    const mustLeave =
      ++this.callOuts === MOST_CALL_OUTS ||
      frame.fetcher?.changes !== this.#changes ||
      meter.gas > meter.gasLimit ||
      !isInReach(frame, this.#regions.plan);
    const way = mustLeave ? -1 : landingsOf(line).indexOf(addressOf(frame) ?? -1);
    if (way < 0) return this.#stop({ goesOn: !mustLeave });
    this.#refuel(slice - 1);
    writeFuel(this.#arena.view, HEADER.fuel, this.#given);
    return way;
  }

  #stop(why: { readonly error?: unknown; readonly goesOn: boolean }): number {
    this.#stoppedBy = why;
    return -1;
  }

  /** After a computed jump. If it leads nowhere, the trap is the jump's. */
  #land(address: number): void {
    const frame = this.#frame;
    if (frame.fetcher) frame.fetcher.goTo(address);
    else {
      moveTo(frame, this.#arena.view.getUint32(HEADER.jumper, true));
      frame.pc = indexAt(frame, address);
    }
  }

  #refuel(slice: number): void {
    const { meter, code } = this.#frame;
    const { view } = this.#arena;
    const steps = code.metered ? Math.min(slice, meter.stepLimit - meter.steps) : slice;
    const gas = Math.max(0, Math.min(MOST_GAS, meter.gasLimit - meter.gas));
    const beyond = meter.gasCap - meter.gas - gas;
    this.#given = { steps: Math.max(0, steps), gas };
    view.setUint32(HEADER.gasBeyond, beyond % 2 ** 32, true);
    view.setUint32(HEADER.gasBeyond + 4, Math.floor(beyond / 2 ** 32), true);
  }

  /** Puts on the meter what the fuel has gone down by, and `more`. Gives the fuel that is left. */
  #pay(more?: Cost): Cost {
    const { meter, code } = this.#frame;
    const left = readFuel(this.#arena.view, HEADER.fuel);
    const steps = this.#given.steps - left.steps + (more?.steps ?? 0);
    this.steps += steps;
    if (code.metered) {
      meter.steps += steps;
      meter.gas += this.#given.gas - left.gas + (more?.gas ?? 0);
    }
    return left;
  }

  /** Makes a region's doors known to the other regions, and gives its function. */
  #link({ index, module, doors }: Region): RegionFunction {
    const [arena, instances] = [this.#arena, this.#instances];
    const { table, functions } = instances;
    if (!functions[index]) {
      const callOut = (address: number): number => instances.stay!.callOut(address >>> 0);
      const { run } = new WebAssembly.Instance(module, {
        host: { memory: arena.memory, table, callOut },
      }).exports;
      if (table.length <= index) table.grow(index + 1 + table.length);
      table.set(index, run);
      functions[index] = run as RegionFunction;
    }
    doors.forEach(({ number, key }, address) => {
      if (this.#regions.at(address)?.index === index)
        arena.link(address >>> this.#regions.plan.linkShift, key, index, number);
    });
    return functions[index];
  }
}
