import { callUnits, charged, gas, machine, op, trap } from "#core";
import type { Calls, Gas, Machine, Memory, Op } from "#core";
import { isEmpty, Ledger, PRECOMPILE_AT } from "../ledger.ts";
import type { Call, CallData, Message } from "../message.ts";
import { runPrecompile } from "../precompiles/precompiles.ts";
import { accounts, memory, stack } from "../storage.ts";
import { addressOf, NO_BYTES, padded, word, type Address, type Word } from "../words.ts";
import { cover, GROWS, rangeOf, type Range } from "./growth.ts";
import { answer, MAX_DEPTH, passable, send, settle } from "./messages.ts";
import { refuseIfStatic } from "./slots.ts";

/** A call's operands, from the top of the stack. */
interface Request {
  readonly gas: Word;
  readonly target: Address;
  /** 0 for the calls that have no such operand. */
  readonly value: bigint;
  readonly input: Range;
  readonly output: Range;
}

/** How the four calls differ. */
interface Kind {
  readonly code: number;
  readonly doc: string;
  readonly hasValue?: boolean;
  /** What the callee sees otherwise than it would in a `CALL`. */
  sees?(running: Message): Partial<Message>;
}

function requestOf(taken: readonly Word[], { hasValue }: Kind): Request {
  const [outputSize, outputAt, inputSize, inputAt] = taken as [Word, Word, Word, Word];
  return {
    gas: taken.at(-1)!,
    target: addressOf(taken.at(-2)!.toBigInt()),
    value: hasValue ? taken.at(-3)!.toBigInt() : 0n,
    input: rangeOf(inputAt, inputSize),
    output: rangeOf(outputAt, outputSize),
  };
}

function dataIn(memory: Memory, { offset: start, size }: Range): CallData {
  return {
    size,
    read(offset, count) {
      const held =
        offset < size ? memory.read(start + offset, Math.min(count, size - offset)) : NO_BYTES;
      return held.length === count ? held : padded(held, 0, count);
    },
  };
}

/** Charges the caller, and gives the callee's gas. */
function pay(caller: Machine<Call>, gas: Gas, kind: Kind, request: Request): number {
  const { target, value, input, output } = request;
  const ledger = new Ledger(caller.of(accounts), caller.context.transaction);
  const paysAnother = value > 0n && !kind.sees;
  if (paysAnother) refuseIfStatic(caller.context);
  ledger.chargeIfCold(gas, target);
  if (value > 0n) gas.charge("valueTransfers");
  if (paysAnother && isEmpty(ledger.get(target))) gas.charge("newAccounts");
  cover(caller.of(memory), gas, input, output);
  // The Yellow Paper charges for the stipend, and gives back what is unused. Here it is set aside.
  const stipend = value > 0n ? gas.parameter("stipend") : 0;
  const left = gas.left.toNumber() - stipend;
  if (left < 0) trap("OutOfGas", `a call that sends wei needs ${stipend} gas for its stipend`);
  const most = passable(gas, left);
  return (request.gas.ltU(word(most)) ? request.gas.toNumber() : most) + stipend;
}

function* calling(
  caller: Machine<Call>,
  gas: Gas,
  kind: Kind,
  request: Request,
  cap: number,
): Calls {
  const { transaction, message: running } = caller.context;
  const { target, value, input, output } = request;
  const ledger = new Ledger(caller.of(accounts), transaction);
  const { code } = ledger.warm(target);
  if (running.depth === MAX_DEPTH || ledger.get(running.address).balance < value) {
    answer(caller, 0n, NO_BYTES);
    return;
  }
  const message: Message = {
    caller: running.address,
    address: target,
    value,
    data: dataIn(caller.of(memory), input),
    code,
    depth: running.depth + 1,
    isStatic: running.isStatic,
    isCreation: false,
    ...kind.sees?.(running),
  };
  const checkpoint = caller.checkpoint();
  ledger.transfer(running.address, message.address, value);
  const precompile = PRECOMPILE_AT.get(target);
  const result = precompile
    ? runPrecompile(precompile, message.data, { gas, cap, given: transaction.input.precompiles })
    : yield* send(caller, { message, owner: target, gas: cap, checkpoint });
  settle(checkpoint, result);
  caller.of(memory).write(output.offset, result.output.subarray(0, output.size));
  answer(caller, BigInt(result.success), result.output);
}

function callOf(kind: Kind): Op {
  const { code, doc, hasValue } = kind;
  const operands = `gas, an account${hasValue ? ", wei" : ""}, and the input's and output's offset and size`;
  return op({
    code,
    doc: `${doc} It takes ${operands}, and pushes 1 or 0.`,
    reads: [machine, gas, stack.take(hasValue ? 7 : 6)],
    flow: callUnits,
    counters: {
      ...GROWS,
      coldAccounts: charged,
      calleeGas: charged,
      ...(hasValue && { valueTransfers: charged }),
      ...(!kind.sees && { newAccounts: charged }),
    },
    run(machine, gas, taken) {
      const [caller, request] = [machine as Machine<Call>, requestOf(taken, kind)];
      return calling(caller, gas, kind, request, pay(caller, gas, kind, request));
    },
  });
}

export const calls: Readonly<Record<string, Op>> = {
  CALL: callOf({ code: 0xf1, doc: "Call an account.", hasValue: true }),
  CALLCODE: callOf({
    code: 0xf2,
    doc: "Call this account with another's code.",
    hasValue: true,
    sees: ({ address }) => ({ address }),
  }),
  DELEGATECALL: callOf({
    code: 0xf4,
    doc: "Run another account's code as this call, with its caller and value.",
    sees: ({ caller, address, value }) => ({ caller, address, value }),
  }),
  STATICCALL: callOf({
    code: 0xfa,
    doc: "Call an account, which may change nothing.",
    sees: () => ({ isStatic: true }),
  }),
};
