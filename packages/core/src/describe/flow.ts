import type { Flow, FlowKind } from "../interfaces/instruction.ts";
import type { Calls } from "../interfaces/machine.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Bits } from "../values/bits.ts";

type JumpOptions = Pick<Flow, "haltsOnItself">;

/** Always goes to the target. */
export function jump(target?: Operand<number>, options?: JumpOptions): Flow<[]> {
  return { kind: "jump", target, ...options };
}

/** Goes to the target if `run` returns true. */
export function branch(target?: Operand<number>, options?: JumpOptions): Flow<[taken: boolean]> {
  return { kind: "branch", target, ...options };
}

/** Goes to the address that `run` returns, or traps `InvalidJump` if no instruction is there. */
export const indirect: Flow<[address: number]> = { kind: "indirect" };

/** Added to the address of an indirect jump to itself. No 16-bit address can be mistaken for that. */
export const ITSELF = 2 ** 31;

/** `haltsOnItself` for an indirect jump in a memory of 2^16 bytes: have `run` return this. */
export function unlessItself(target: Bits<16>, here: Bits<16>): Bits<32> {
  return target.zeroExtend(32).add(target.eq(here) ? ITSELF : 0);
}

/** Ends the program, as running off its end does. */
export const halt: Flow<[]> = { kind: "halt" };

/** Ends the program if `run` returns true. */
export const haltIf: Flow<[halts: boolean]> = { kind: "branch", toEnd: true };

/** Runs other programs: `run` is a generator that yields machines made by `machine.open`. */
export const callUnits: Flow<[calls: Calls]> = { kind: "call" };

/** Whether `run` returns a value that decides this flow. */
export function isDecided(kind: FlowKind): boolean {
  return kind === "branch" || kind === "indirect" || kind === "call";
}
