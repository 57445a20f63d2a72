import { fromHex, operand, Problem, quote, sampleInteger } from "#core";
import type { Macro, Operand, Syntax, Words } from "#core";
import { bytesOf, numberOf } from "./words.ts";

/**
 * The data of a `PUSH`. Where the code ends inside it, the missing bytes count as zeros, and are
 * written `..`. How many there are is kept above the value's 256 bits, where no word can see it.
 */
export function pushData(size: number): Operand<bigint> {
  const max = (1n << BigInt(8 * size)) - 1n;
  const form = `an integer of ${size} ${size === 1 ? "byte" : "bytes"}, or a label`;
  const missingIn = (value: bigint): number => Number(value >> 256n);
  const cutShort = (bytes: Uint8Array): bigint => {
    const missing = BigInt(size - bytes.length);
    return (numberOf(bytes) << (8n * missing)) | (missing << 256n);
  };
  const bytesIn = (value: bigint): Uint8Array =>
    bytesOf(value & max, size).subarray(0, size - missingIn(value));
  return operand<bigint>({
    name: "value",
    form,
    encoding: `u${8 * size}, big-endian`,
    fromAddress: BigInt,
    parse: (words) =>
      words.take(form, (word) => {
        const [, digits] = /^0x((?:[\da-f]{2})*)(?:\.\.)+$/i.exec(word) ?? [];
        if (digits !== undefined) {
          return word.length === 2 + 2 * size ? cutShort(fromHex(digits)!) : undefined;
        }
        const address = words.label(word);
        if (address !== undefined) return BigInt(address);
        const value = words.integer(word);
        return value !== undefined && value >= 0n && value <= max ? value : undefined;
      }),
    print(value) {
      const digits = (value & max).toString(16).padStart(2 * size, "0");
      return `0x${digits.slice(0, 2 * (size - missingIn(value))).padEnd(2 * size, ".")}`;
    },
    write(out, value) {
      if (BigInt.asUintN(256, value) > max) throw new Problem(`${value} is not ${form}`);
      out.bytes(bytesIn(value));
    },
    read(from) {
      if (from.remaining < size) return cutShort(from.bytes(from.remaining));
      if (size > 6) return numberOf(from.bytes(size));
      let value = 0;
      for (let i = 0; i < size; i++) value = 256 * value + from.byte();
      return BigInt(value);
    },
    sample: (random) => sampleInteger(random, 0n, max),
  });
}

/** `PUSH x` is the shortest push of a number, or a `PUSH2` of a label. */
const push: Macro = (words, { emit }) => {
  const value = words.integer(words.peek()?.text ?? "");
  if (value === 0n) words.take("0", Boolean);
  const size = value === undefined ? 2 : Math.min(32, Math.ceil(value.toString(16).length / 2));
  emit(`PUSH${value === 0n ? 0 : size}`);
};

function skipHeading(words: Words): void {
  words.rest();
}

/** A word of hex digits is bytecode, so what solc prints for one contract is a program. */
function bytecode(word: string): Macro | undefined {
  if (!/^(0x[\da-f]*|\d[\da-f]+|[\da-f]{8,})(__\$.*)?$/i.test(word)) return undefined;
  return (_words, { data }) => {
    const [library] = /__\$\w*\$__/.exec(word) ?? [];
    if (library) throw new Problem(`the library ${quote(library)} has yet to be linked`);
    const bytes = fromHex(word.replace(/^0x/i, ""));
    if (!bytes) throw new Problem("bytecode in hex needs two digits for each byte");
    data(bytes);
  };
}

export const syntax: Syntax = {
  statementEnd: "line",
  aliases: { SHA3: "KECCAK256", DIFFICULTY: "PREVRANDAO" },
  macros: { PUSH: push },
  fallback: (word) => (/^(=======|Binary:?)$/.test(word) ? skipHeading : bytecode(word)),
};
