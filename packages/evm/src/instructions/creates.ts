import { callUnits, charged, gas, machine, op, trap } from "#core";
import type { Calls, Gas, Machine, Op } from "#core";
import { addressByNonce, addressBySalt, Ledger } from "../ledger.ts";
import type { Call, Message } from "../message.ts";
import { accounts, memory, stack } from "../storage.ts";
import { dataOf } from "../transaction.ts";
import { NO_BYTES, wordsIn, type Word } from "../words.ts";
import { cover, GROWS, rangeOf } from "./growth.ts";
import { answer, MAX_DEPTH, passable, send, settle } from "./messages.ts";
import { refuseIfStatic } from "./slots.ts";

/** EIP-2681. */
const MAX_NONCE = 2n ** 64n - 1n;

interface Creation {
  readonly value: bigint;
  readonly code: Uint8Array;
  readonly salt: bigint | undefined;
}

/** Charges the creator, and reads the constructor (EIP-3860). */
function pay(creator: Machine<Call>, gas: Gas, taken: readonly Word[]): Creation {
  refuseIfStatic(creator.context);
  const [value, offset, size, salt] = taken.toReversed() as [Word, Word, Word, Word?];
  const range = rangeOf(offset, size);
  const most = 2 * gas.parameter("maxCodeSize");
  if (range.size > most) trap("CodeTooLarge", `a constructor has at most ${most} bytes`);
  gas.charge("initCodeWords", wordsIn(range.size));
  if (salt) gas.charge("hashedWords", wordsIn(range.size));
  cover(creator.of(memory), gas, range);
  const code = creator.of(memory).read(range.offset, range.size);
  return { value: value.toBigInt(), code, salt: salt?.toBigInt() };
}

function* creating(creator: Machine<Call>, gas: Gas, { value, code, salt }: Creation): Calls {
  const { transaction, message: running } = creator.context;
  const ledger = new Ledger(creator.of(accounts), transaction);
  const caller = running.address;
  const { balance, nonce } = ledger.get(caller);
  if (running.depth === MAX_DEPTH || balance < value || nonce === MAX_NONCE) {
    answer(creator, 0n, NO_BYTES);
    return;
  }
  const cap = passable(gas, gas.left.toNumber());
  const address =
    salt === undefined ? addressByNonce(caller, nonce) : addressBySalt(caller, salt, code);
  ledger.update(caller, { nonce: nonce + 1n });
  ledger.warm(address);
  if (ledger.isTaken(address)) {
    gas.charge("calleeGas", cap);
    answer(creator, 0n, NO_BYTES);
    return;
  }
  const checkpoint = creator.checkpoint();
  ledger.update(address, { nonce: 1n, isNew: true });
  ledger.transfer(caller, address, value);
  const message: Message = {
    caller,
    address,
    value,
    data: dataOf(NO_BYTES),
    code,
    depth: running.depth + 1,
    isStatic: false,
    isCreation: true,
  };
  const result = yield* send(creator, { message, owner: address, gas: cap, checkpoint });
  settle(checkpoint, result);
  if (result.success) answer(creator, BigInt(address), NO_BYTES);
  else answer(creator, 0n, result.output);
}

function createOf(code: number, doc: string, { hasSalt = false } = {}): Op {
  return op({
    code,
    doc: `Run c bytes of memory at b as a constructor, with a wei. ${doc}`,
    reads: [machine, gas, stack.take(hasSalt ? 4 : 3)],
    flow: callUnits,
    counters: {
      ...GROWS,
      initCodeWords: charged,
      calleeGas: charged,
      ...(hasSalt && { hashedWords: charged }),
    },
    run(machine, gas, taken) {
      const creator = machine as Machine<Call>;
      return creating(creator, gas, pay(creator, gas, taken));
    },
  });
}

export const creates: Readonly<Record<string, Op>> = {
  CREATE: createOf(0xf0, "Push the new account's address, or 0."),
  CREATE2: createOf(0xf5, "Push its address, which the salt d decides, or 0.", { hasSalt: true }),
};
