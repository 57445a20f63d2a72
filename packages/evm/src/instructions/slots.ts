/** Storage, transient storage and logs. */
import { charged, gas, host, op, trap, type Gas, type Op } from "#core";
import type { Call } from "../message.ts";
import { call, logs, memory, slotKey, slots, stack, transient } from "../storage.ts";
import { originalValue } from "../transaction.ts";
import { word } from "../words.ts";
import { cover, GROWS, rangeOf } from "./growth.ts";

export function refuseIfStatic({ message }: Call): void {
  if (message.isStatic) trap("StaticWrite", "a static call cannot change the state");
}

/** EIP-2200, with the refunds of EIP-3529. `original` is what the slot held before the run. */
function payForStore(gas: Gas, original: bigint, current: bigint, value: bigint): void {
  if (value === current || current !== original) gas.charge("warmWrites");
  else gas.charge(original === 0n ? "setSlots" : "resetSlots");
  if (value === current) return;
  if (original !== 0n && value === 0n) gas.refund("clearRefunds");
  if (original !== 0n && current === 0n) gas.refund("clearRefunds", -1);
  if (value === original) gas.refund(original === 0n ? "setRefunds" : "resetRefunds");
}

function log(topicCount: number): Op {
  return op({
    code: 0xa0 + topicCount,
    doc: `Log b bytes of memory at a, with the next ${topicCount} of the stack as topics.`,
    reads: [logs, memory, gas, host, call, stack.take(2 + topicCount)],
    counters: { ...GROWS, topics: topicCount, logBytes: charged },
    run(logs, memory, gas, host, call, taken) {
      refuseIfStatic(call);
      const { transaction, message } = call;
      const [offset, size, ...topics] = taken.toReversed();
      const range = rangeOf(offset!, size!);
      gas.charge("logBytes", range.size);
      cover(memory, gas, range);
      host.allocate(range.size);
      while (transaction.logCount > 0 && !logs.has(transaction.logCount - 1))
        transaction.logCount--;
      logs.set(transaction.logCount++, {
        address: message.address,
        topics: topics.map((topic) => topic.toBigInt()),
        data: memory.read(range.offset, range.size),
      });
    },
  });
}

export const slotAccess: Readonly<Record<string, Op>> = {
  SLOAD: op({
    code: 0x54,
    doc: "Push what the account's storage holds at a.",
    reads: [slots, gas, call, stack.pop],
    writes: [stack.push],
    counters: { coldSlots: charged },
    run(slots, gas, { transaction, message }, slot) {
      const key = slotKey(message.address, slot.toBigInt());
      let value = slots.get(key);
      if (value === undefined) {
        gas.charge("coldSlots");
        slots.set(key, (value = originalValue(transaction, key)));
      }
      return word(value);
    },
  }),
  SSTORE: op({
    code: 0x55,
    doc: "Put b in the account's storage at a.",
    reads: [slots, gas, call, stack.pop, stack.pop],
    counters: {
      coldSlots: charged,
      setSlots: charged,
      resetSlots: charged,
      warmWrites: charged,
      clearRefunds: charged,
      setRefunds: charged,
      resetRefunds: charged,
    },
    run(slots, gas, call, value, slot) {
      refuseIfStatic(call);
      const sentry = gas.parameter("storeSentry");
      if (sentry > 0 && gas.left.leU(sentry)) {
        trap("OutOfGas", `SSTORE needs more than ${sentry} gas to be left`);
      }
      const key = slotKey(call.message.address, slot.toBigInt());
      const [original, current] = [originalValue(call.transaction, key), slots.get(key)];
      if (current === undefined) gas.charge("coldSlots");
      payForStore(gas, original, current ?? original, value.toBigInt());
      slots.set(key, value.toBigInt());
    },
  }),
  TLOAD: op({
    code: 0x5c,
    doc: "Push what the account's transient storage holds at a.",
    reads: [transient, call, stack.pop],
    writes: [stack.push],
    run: (transient, { message }, slot) =>
      word(transient.get(slotKey(message.address, slot.toBigInt())) ?? 0n),
  }),
  TSTORE: op({
    code: 0x5d,
    doc: "Put b in the account's transient storage at a, until the run ends.",
    reads: [transient, call, stack.pop, stack.pop],
    run(transient, call, value, slot) {
      refuseIfStatic(call);
      transient.set(slotKey(call.message.address, slot.toBigInt()), value.toBigInt());
    },
  }),
  ...Object.fromEntries([0, 1, 2, 3, 4].map((count) => [`LOG${count}`, log(count)])),
};
