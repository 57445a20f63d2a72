import type { Machine } from "../interfaces/machine.ts";
import { toHex } from "../bytes/hex.ts";
import type { MemoryOf } from "../interfaces/storage.ts";
import type { Memory } from "../state/memory.ts";
import { Registers } from "../state/stores.ts";

/** The state of an ISA that has no `state` of its own: the values in each declared storage. */
export function plainState(machine: Machine): Record<string, unknown> {
  const entries = Object.entries(machine.program.isa.storage).map(([name, storage]) => {
    const json = (value: unknown): unknown => {
      if (typeof value === "boolean" || typeof value === "string") return value;
      if (Number.isFinite(value)) return (value as number) + 0;
      const shown = storage.show?.(value, machine.context) ?? textOf(value);
      return typeof shown === "string" ? shown : shown.text;
    };
    if (storage.kind === "memory") return [name, contentsOf(machine.of(storage as MemoryOf))];
    const store = machine.of(storage);
    if (!(store instanceof Registers)) return [name, store.slice().map(json)];
    const registers = store.entries().map(([key, value]) => [key, json(value)] as const);
    const numbered = storage.kind === "registers" && storage.count !== undefined;
    return [name, numbered ? registers.map(([, value]) => value) : Object.fromEntries(registers)];
  });
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/** Bytes that are not zero stay in one run across a gap of fewer zeros than this. */
const GAP = 16;

/** Each run of bytes that are not zero, in hex, by its address. */
function contentsOf(memory: Memory): Record<string, string> {
  const runs: Record<string, string> = {};
  for (const { address, size } of memory.ranges()) {
    const bytes = memory.peek(address, size);
    for (let start = 0; start < size; start++) {
      if (bytes[start] === 0) continue;
      let last = start;
      for (let at = start; at < size && at <= last + GAP; at++) if (bytes[at] !== 0) last = at;
      runs[`0x${(address + start).toString(16)}`] = toHex(bytes.subarray(start, last + 1));
      start = last;
    }
  }
  return runs;
}

/** A value of a storage that has no `show`. */
export function textOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part,
  );
}
