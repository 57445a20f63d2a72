import type { Panel } from "../interfaces/description.ts";
import type { Machine } from "../interfaces/machine.ts";
import type { Report } from "../interfaces/report.ts";
import type { KeyedOf, MemoryOf } from "../interfaces/storage.ts";
import type { ComputedKey } from "../state/keyed.ts";
import type { Memory } from "../state/memory.ts";
import { fitted, MAX_STATE_SIZE, type StateRoom } from "../state/room.ts";
import { Registers } from "../state/stores.ts";
import type { Diagnostic } from "../text/diagnostic.ts";

export const STATE_CUT: Diagnostic = {
  severity: "warning",
  message: `the final state is cut to ${MAX_STATE_SIZE} characters of JSON`,
};

/** The state for a report, within its total. */
export function finalState(
  main: Machine,
  halted: boolean,
): Pick<Report, "state" | "stateTruncated"> {
  const { isa } = main.program;
  const whole = halted
    ? (isa.state?.(main) ?? plainState(main))
    : (isa.stateAfterTrap?.(main.context) ?? {});
  const state = fitted(whole);
  return state === whole && !main.host.stateRoom.isCut
    ? { state }
    : { state, stateTruncated: true };
}

/** The state of an ISA that has no `state` of its own: the values in each declared storage. */
function plainState(machine: Machine): Record<string, unknown> {
  const room = machine.host.stateRoom;
  const entries = Object.entries(machine.program.isa.storage).map(([name, storage]) => {
    const json = (value: unknown): unknown => {
      if (typeof value === "boolean" || typeof value === "string") return value;
      if (Number.isFinite(value)) return (value as number) + 0;
      const shown = storage.show?.(value, machine.context) ?? textOf(value);
      return typeof shown === "string" ? shown : shown.text;
    };
    const jsonOf = (values: readonly unknown[]): unknown[] =>
      room.list(values.length, (i) => json(values[i]));
    if (storage.kind === "memory") return [name, contentsOf(machine.of(storage as MemoryOf), room)];
    const store = machine.of(storage);
    if (!(store instanceof Registers)) return [name, jsonOf(store.slice())];
    const registers = store.entries();
    const values = jsonOf(registers.map(([, value]) => value));
    if (storage.kind === "registers" && storage.count !== undefined) return [name, values];
    return [name, Object.fromEntries(values.map((value, i) => [registers[i]![0], value]))];
  });
  for (const [name, storage] of Object.entries(machine.program.isa.keyed ?? {})) {
    const held = [...machine.of(storage).entries()];
    const rows = room.list(held.length, (i) => {
      const { label, value } = keyedRow(storage, held[i]!);
      return [label, typeof value === "string" ? value : value.text];
    });
    entries.push([name, Object.fromEntries(rows)]);
  }
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/** Bytes that are not zero stay in one run across a gap of fewer zeros than this. */
const GAP = 16;

/** Each run of bytes that are not zero, in hex, by its address. */
function contentsOf(memory: Memory, room: StateRoom): Record<string, string> {
  const runs: [address: string, hex: string][] = [];
  for (const [address, bytes] of runsOf(memory)) {
    runs.push(
      ...room.list(1, (): [string, string] => [`0x${address.toString(16)}`, room.hex(bytes)]),
    );
    if (room.isCut) break;
  }
  return Object.fromEntries(runs);
}

function* runsOf(memory: Memory): Generator<[address: number, bytes: Uint8Array]> {
  for (const { address, size } of memory.ranges()) {
    const bytes = memory.peek(address, size);
    for (let start = 0; start < size; start++) {
      if (bytes[start] === 0) continue;
      let last = start;
      for (let at = start; at < size && at <= last + GAP; at++) if (bytes[at] !== 0) last = at;
      yield [address + start, bytes.subarray(start, last + 1)];
      start = last;
    }
  }
}

/** A key of keyed storage and its value, as they are shown. */
export function keyedRow(
  storage: KeyedOf,
  [key, value]: readonly [ComputedKey, unknown],
): Panel["rows"][number] {
  return {
    label: storage.showKey?.(key) ?? String(key),
    value: storage.show?.(value) ?? textOf(value),
  };
}

/** A value of a storage that has no `show`. */
export function textOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return JSON.stringify(fitted(value), (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part,
  );
}
