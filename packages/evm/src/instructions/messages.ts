/** What calls and creates have in common: sending a message, and taking in its result. */
import type { Checkpoint, Gas, Machine } from "#core";
import { Call, type Message } from "../message.ts";
import { environment, stack } from "../storage.ts";
import { closeMemories, openMemories } from "../transaction.ts";
import { NO_BYTES, type Address } from "../words.ts";

export const MAX_DEPTH = 1024;

/** These come from the host's limits and libraries, which Ethereum knows nothing of. */
const FATAL = ["OutOfMemory", "CallDepth", "StackLimit", "MissingPrecompile"];

/** A caller does not pay for its data again at each call, so no more than this is copied ahead. */
const COPIED_DATA = 4096;

export interface Result {
  readonly success: boolean;
  readonly output: Uint8Array;
}

export const FAILED: Result = { success: false, output: NO_BYTES };

/** The most that a caller may pass on of so much gas (EIP-150). */
export function passable(gas: Gas, left: number): number {
  const share = gas.parameter("retainedShare");
  return share === 0 ? left : left - Math.floor(left / share);
}

/** A message that is ready to go. Its value has moved since the checkpoint. */
export interface Sending {
  readonly message: Message;
  /** The account whose code it runs, by which a trap or a profile names the unit. */
  readonly owner: Address;
  readonly gas: number;
  readonly checkpoint: Checkpoint;
}

export function* send(
  caller: Machine<Call>,
  { message, owner, gas, checkpoint }: Sending,
): Generator<Machine, Result, void> {
  const { code, isCreation } = message;
  if (code.length === 0) return { success: true, output: NO_BYTES };
  const { transaction } = caller.context;
  const context = new Call(transaction, message);
  context.checkpoint = checkpoint;
  const name = isCreation ? `the constructor of ${owner}` : owner;
  const callee = caller.open(transaction.programs.get(code) ?? code, { name, context });
  if (!isCreation) transaction.programs.set(code, callee.program);
  try {
    openMemories(callee, COPIED_DATA);
    const { trap } = yield* caller.attempt(callee, { gas, fatal: FATAL });
    return trap ? FAILED : { success: !context.hasReverted, output: context.output };
  } finally {
    closeMemories(context);
  }
}

export function settle(checkpoint: Checkpoint, { success }: Result): void {
  if (success) checkpoint.commit();
  else checkpoint.rollBack();
}

/** Ends a call or a create, with the word that it pushes and the data that it leaves. */
export function answer(caller: Machine<Call>, pushed: bigint, returnData: Uint8Array): void {
  caller.context.returnData = returnData;
  caller.of(environment).set("RETURNDATASIZE", BigInt(returnData.length));
  caller.of(stack).push(pushed);
}
