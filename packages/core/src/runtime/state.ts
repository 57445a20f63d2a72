import type { Machine } from "../interfaces/machine.ts";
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
    const store = machine.of(storage);
    if (!(store instanceof Registers)) return [name, store.slice().map(json)];
    const registers = store.entries().map(([key, value]) => [key, json(value)] as const);
    const numbered = storage.kind === "registers" && storage.count !== undefined;
    return [name, numbered ? registers.map(([, value]) => value) : Object.fromEntries(registers)];
  });
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/** A value of a storage that has no `show`. */
export function textOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part,
  );
}
