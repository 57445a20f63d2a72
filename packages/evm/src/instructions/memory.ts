import { keccak_256 } from "@noble/hashes/sha3.js";
import { charged, gas, op, trap, type Gas, type Memory, type Op } from "#core";
import type { Call } from "../message.ts";
import { call, callData, environment, memory, stack } from "../storage.ts";
import { numberOf, padded, word, wordsIn, type Word } from "../words.ts";
import { cover, GROWS, rangeOf, reach, type Range } from "./growth.ts";

export const COPIES = { ...GROWS, copiedWords: charged } as const;

/** Pays for copying into a range of memory, and makes room for it. */
export function payForCopy(memory: Memory, gas: Gas, target: Range, source = target): void {
  gas.charge("copiedWords", wordsIn(target.size));
  cover(memory, gas, target, source);
}

type Source = (call: Call, offset: number, size: number) => Uint8Array;

function copy(code: number, what: string, source: Source): Op {
  return op({
    code,
    doc: `Copy c bytes of ${what}, from offset b, to memory at a.`,
    reads: [memory, gas, call, stack.pop, stack.pop, stack.pop],
    counters: COPIES,
    run(memory, gas, call, size, from, to) {
      const target = rangeOf(to, size);
      payForCopy(memory, gas, target);
      memory.write(target.offset, source(call, from.toNumber(), target.size));
    },
  });
}

const returned: Source = ({ returnData }, offset, size) => {
  if (offset + size <= returnData.length) return returnData.subarray(offset, offset + size);
  return trap("ReturnDataOverrun", `the last call gave back only ${returnData.length} bytes`);
};

export const memoryAccess: Readonly<Record<string, Op>> = {
  MLOAD: op({
    code: 0x51,
    doc: "Push the word of memory at a.",
    reads: [memory, gas, stack.pop],
    writes: [stack.push],
    counters: GROWS,
    run: (memory, gas, offset) => memory.load(word, reach(memory, gas, offset, 32)),
  }),
  MSTORE: op({
    code: 0x52,
    doc: "Store the word b in memory at a.",
    reads: [memory, gas, stack.pop, stack.pop],
    counters: GROWS,
    run(memory, gas, value, offset) {
      memory.store(reach(memory, gas, offset, 32), value);
    },
  }),
  MSTORE8: op({
    code: 0x53,
    doc: "Store the low byte of b in memory at a.",
    reads: [memory, gas, stack.pop, stack.pop],
    counters: GROWS,
    run(memory, gas, value, offset) {
      memory.store(reach(memory, gas, offset, 1), value.truncate(8));
    },
  }),
  MSIZE: op({
    code: 0x59,
    doc: "Push the size of the memory.",
    reads: [memory],
    writes: [stack.push],
    run: (memory) => memory.length.zeroExtend(256),
  }),
  MCOPY: op({
    code: 0x5e,
    doc: "Copy c bytes of memory from b to a.",
    reads: [memory, gas, stack.pop, stack.pop, stack.pop],
    counters: COPIES,
    run(memory, gas, size, from, to) {
      const [target, source] = [rangeOf(to, size), rangeOf(from, size)];
      payForCopy(memory, gas, target, source);
      memory.write(target.offset, memory.read(source.offset, source.size));
    },
  }),
  KECCAK256: op({
    code: 0x20,
    doc: "Push the Keccak-256 hash of b bytes of memory at a.",
    reads: [memory, gas, stack.pop, stack.pop],
    writes: [stack.push],
    counters: { ...GROWS, hashedWords: charged },
    run(memory, gas, size, offset) {
      const range = rangeOf(offset, size);
      gas.charge("hashedWords", wordsIn(range.size));
      cover(memory, gas, range);
      return word(numberOf(keccak_256(memory.read(range.offset, range.size))));
    },
  }),
  CALLDATALOAD: op({
    code: 0x35,
    doc: "Push the word of the call's data at a. Past its end are zeros.",
    reads: [callData, environment.at("CALLDATASIZE"), call, stack.pop],
    writes: [stack.push],
    run(copied, size, call, offset): Word {
      if (offset.geU(size)) return word(0);
      const address = offset.truncate(32).zeroExtend(64);
      if (address.add(32).leU(copied.length)) return copied.load(word, address);
      return word(numberOf(call.message.data.read(address.toNumber(), 32)));
    },
  }),
  CALLDATACOPY: copy(0x37, "the call's data", ({ message }, at, n) => message.data.read(at, n)),
  CODECOPY: copy(0x39, "the running code", ({ message }, at, n) => padded(message.code, at, n)),
  RETURNDATACOPY: copy(0x3e, "what the last call gave back", returned),
};
