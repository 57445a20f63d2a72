/** The calls that are under way. A machine need not keep a list of them, so the debugger keeps its own. */
import type { Code, Operation } from "../interfaces/code.ts";
import type { Instruction } from "../interfaces/program.ts";
import { isCall, mayReturn } from "../program/jumps.ts";

/** Of more calls than this, the outer half is forgotten: some calls never return. */
const MAX_KEPT = 2 ** 18;

export interface Call {
  /** The call; or, for an interrupt, the instruction that it came before. */
  readonly site: Instruction;
  readonly returnsTo: number;
  /** How many frames there were. */
  readonly frames: number;
  readonly interrupt?: string;
}

/** Tells the operations that may enter or leave a call. */
export function changesNesting({ operations, program }: Code): (operation: Operation) => boolean {
  const { fetchesFrom, interrupts } = program.isa;
  const hasCalls = fetchesFrom !== undefined || interrupts !== undefined || operations.some(isCall);
  return (operation) => hasCalls && (isCall(operation) || mayReturn(operation));
}

export class Nesting {
  /** The outermost first. */
  readonly calls: Call[] = [];
  #forgotten = 0;
  /** For each address that follows a call, the depth from which that call was last made. */
  readonly #depths = new Map<number, number>();

  /** Not counting the calls of code units. */
  get depth(): number {
    return this.#forgotten + this.calls.length;
  }

  /** Follows a jump that `operation` made to `address`. */
  follow(operation: Operation, address: number, frames: number): void {
    if (mayReturn(operation)) this.#returnTo(address, frames);
    if (!isCall(operation)) return;
    const at = operation.behaviour.reads.findIndex(({ place }) => place.kind === "nextAddress");
    const returnsTo = operation.reads[at]!.value as number;
    // A branch that was not taken has called nothing.
    if (operation.flow === "branch" && address === returnsTo) return;
    this.#depths.set(returnsTo, this.depth);
    this.#push({ site: operation.instruction, returnsTo, frames });
  }

  interrupt(line: string, site: Instruction, frames: number): void {
    this.#push({ site, returnsTo: site.address, frames, interrupt: line });
  }

  /** Drops the calls that were made in frames that have gone. */
  keepWithin(frames: number): void {
    const { calls } = this;
    while (calls.length > 0 && calls[calls.length - 1]!.frames > frames) calls.pop();
  }

  #push(call: Call): void {
    if (this.calls.push(call) > MAX_KEPT)
      this.#forgotten += this.calls.splice(0, MAX_KEPT / 2).length;
  }

  #returnTo(address: number, frames: number): void {
    const { calls } = this;
    if (calls.at(-1)?.returnsTo === address && calls.at(-1)!.frames === frames) {
      calls.pop();
      return;
    }
    // A jump to just after some other call, as `longjmp` makes, leaves every call made since that one.
    const kept = (this.#depths.get(address) ?? Infinity) - this.#forgotten;
    while (calls.length > Math.max(0, kept) && calls.at(-1)!.frames === frames) calls.pop();
  }
}
