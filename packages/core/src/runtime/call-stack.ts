import type { RunMeter } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { Checkpoints } from "../state/checkpoints.ts";
import type { Host } from "../state/host.ts";
import { Stack } from "../state/stores.ts";
import { trap, Trap } from "../state/trap.ts";
import { frameBytesOf, FREE_FRAME_BYTES } from "./frame-size.ts";
import { RunFrame, type Guard } from "./frame.ts";

/** A run's frames. Calls nest here and not on the host's stack, so their depth cannot overflow it. */
export class CallStack {
  /** The main program's frame, then each called unit's. */
  readonly frames: RunFrame[] = [];
  readonly #meter: RunMeter;
  readonly #checkpoints: Checkpoints;
  readonly #maxDepth: number;
  #runLimit: number;
  /** Of all the callees in progress. */
  #bytes = 0;

  constructor(meter: RunMeter, checkpoints: Checkpoints, maxDepth: number) {
    this.#meter = meter;
    this.#checkpoints = checkpoints;
    this.#maxDepth = maxDepth;
    this.#runLimit = meter.gasCap;
  }

  /** The gas limit of the whole run. */
  get runLimit(): number {
    return this.#runLimit;
  }

  set runLimit(limit: number) {
    this.#runLimit = limit;
    this.#setCap();
  }

  /** Goes on with the call that the running frame's instruction is in the middle of. */
  resume(caller: RunFrame): void {
    const next = caller.calls!.next();
    if (next.done) {
      caller.calls = undefined;
      caller.pc++;
      return;
    }
    const callee = next.value;
    if (!(callee instanceof RunFrame)) {
      throw new TypeError("a call must yield a machine from `open`; `attempt` goes after `yield*`");
    }
    this.#push(callee, caller);
  }

  /** Ends the running frame, which is a callee that has halted. */
  leave(): void {
    const { guard } = this.#pop();
    if (guard) guard.checkpoint!.commit();
  }

  /** Hands a trap to the innermost attempt that catches it, and says whether there was one. */
  catch(report: TrapReport, consumesGas: boolean): boolean {
    const depth = this.frames.findLastIndex(({ guard }) => guard && catches(guard, report.code));
    if (depth < 0) return false;
    const { guard, gasCap } = this.frames[depth]!;
    this.#unwindTo(depth);
    guard!.checkpoint!.rollBack();
    guard!.trap = report;
    if (consumesGas && guard!.gas !== undefined) this.#meter.gas = gasCap ?? this.#meter.gas;
    return true;
  }

  /** Ends every call in progress, and leaves the main frame alone on the stack. */
  unwind(): void {
    this.#unwindTo(1);
    if (this.frames[0]) closeCalls(this.frames[0]);
  }

  #push(callee: RunFrame, caller: RunFrame): void {
    if (this.frames.length > this.#maxDepth) {
      trap("CallDepth", `calls nest more than ${this.#maxDepth} deep`);
    }
    this.#count(caller.host, (callee.bytes ||= frameBytesOf(callee.program)));
    for (const store of caller.stores) if (store instanceof Stack) store.trim();
    const meter = this.#meter;
    const { guard } = callee;
    callee.pc = 0;
    callee.fetcher?.restart();
    callee.gasCap = caller.gasCap;
    if (guard) {
      guard.checkpoint = this.#checkpoints.open();
      if (guard.gas !== undefined && callee.code.metered) {
        callee.gasCap = Math.min(meter.gas + guard.gas, meter.gasCap);
      }
    }
    this.frames.push(callee);
    this.#setCap();
    callee.code.enter?.(callee);
  }

  #pop(): RunFrame {
    const frame = this.frames.pop()!;
    this.#count(frame.host, -frame.bytes);
    this.#setCap();
    return frame;
  }

  #count(host: Host, bytes: number): void {
    const [before, after] = [this.#bytes, this.#bytes + bytes];
    const change = Math.max(after, FREE_FRAME_BYTES) - Math.max(before, FREE_FRAME_BYTES);
    if (change > 0) host.allocate(change);
    else host.release(-change);
    this.#bytes = after;
  }

  #unwindTo(length: number): void {
    while (this.frames.length > length) {
      closeCalls(this.frames.at(-1)!);
      this.#pop();
    }
  }

  #setCap(): void {
    const { frames } = this;
    this.#meter.gasLimit = this.#meter.gasCap = frames[frames.length - 1]?.gasCap ?? this.#runLimit;
  }
}

/** Running out of gas is the failure of whichever call set the cap, or else of the run. */
function catches({ gas, fatal }: Guard, code: string): boolean {
  if (code === "StepLimit" || fatal?.includes(code)) return false;
  return code !== "OutOfGas" || gas !== undefined;
}

/** Runs the `finally` blocks of a call that will not go on. They can neither call nor trap anew. */
function closeCalls(frame: RunFrame): void {
  const { calls } = frame;
  frame.calls = undefined;
  try {
    while (calls && !calls.return().done);
  } catch (error) {
    if (!(error instanceof Trap)) throw error;
  }
}
