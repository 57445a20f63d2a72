// Addressing modes: a part of an instruction's text, bytes, meaning and cost, written once.
import type { Read, Write } from "../interfaces/effects.ts";
import type { Behaviour, Counter, Form, Op } from "../interfaces/instruction.ts";
import type { Operand } from "../interfaces/operand.ts";

/** A way to come by a `T`. List it in an instruction's `reads`, and `run` gets that value. */
export interface Mode<T = unknown> extends Read<T> {
  /** As the manual writes it, such as `(zp),Y`. */
  readonly name: string;
  readonly operands: readonly Operand[];
  readonly layouts: readonly string[];
  /** Its `run` gives the value, and then one for each of its `writes`. */
  readonly behaviour: Behaviour;
}

type Run = (...values: unknown[]) => unknown;
type Spelling = Pick<Form, "operands" | "layout">;

function isMode(read: unknown): read is Mode {
  return typeof read === "object" && read !== null && "layouts" in read;
}

/** `reads` may be malformed: `defineIsa` says so later, with the instruction's name. */
export function modesIn(reads: unknown): Mode[] {
  return Array.isArray(reads) ? reads.filter(isMode) : [];
}

/** Adds the operands and layouts of modes to `own`, in whose layout each `{}` is the next mode. */
export function spellingWith(
  own: Spelling,
  modes: readonly Mode[],
  lead: string,
): { operands: Operand[]; layout: string[] } {
  const { operands = [], layout } = own;
  const plain = [...operands.map(({ name }) => `{${name}}`), ...modes.map(() => "{}")].join(", ");
  let layouts = [layout ?? lead + plain].flat();
  for (const mode of modes) {
    layouts = layouts.flatMap((text) => mode.layouts.map((part) => text.replace("{}", () => part)));
  }
  return {
    operands: [...operands, ...modes.flatMap((mode) => mode.operands)],
    layout: layouts.map((text) => text.trimEnd()),
  };
}

/**
 * Puts each mode's reads in its place, and has `run` compute the mode's value from those. The modes'
 * writes come first among the results. `results` is how many values the behaviour's own `run` gives.
 */
export function inlineModes(own: Behaviour, results: number): Behaviour {
  let count = 0;
  const parts = own.reads.map((read) => {
    const mode = isMode(read) ? read.behaviour : undefined;
    const from = count;
    count += mode?.reads.length ?? 1;
    return { mode, from, to: count };
  });
  const writes: Write[] = parts.flatMap(({ mode }) => mode?.writes ?? []);

  /** What the behaviour's own `run` and counters see. What the modes write goes to `written`. */
  const resolve = (values: unknown[], written: unknown[] = []): unknown[] =>
    parts.map(({ mode, from, to }) => {
      if (!mode?.run) return values[from];
      const result = (mode.run as Run)(...values.slice(from, to));
      if (mode.writes.length === 0) return result;
      const [value, ...rest] = result as unknown[];
      written.push(...rest);
      return value;
    });

  const counters: Record<string, Counter> = {};
  const addCounter = (
    name: string,
    counter: Counter,
    see: (values: unknown[]) => unknown[],
  ): void => {
    if (name in counters) throw new Error(`counter ${name} is counted twice in one instruction`);
    counters[name] =
      typeof counter === "function"
        ? (...values) => (counter as Run)(...see(values)) as number
        : counter;
  };
  for (const { mode, from, to } of parts) {
    for (const [name, counter] of Object.entries(mode?.counters ?? {})) {
      addCounter(name, counter, (values) => values.slice(from, to));
    }
  }
  for (const [name, counter] of Object.entries(own.counters)) addCounter(name, counter, resolve);

  const run = (...values: unknown[]): unknown => {
    const all: unknown[] = [];
    const seen = resolve(values, all);
    const result = own.run ? (own.run as Run)(...seen) : results === 1 ? seen[0] : seen;
    if (writes.length === 0) return results === 0 ? undefined : result;
    if (results > 0) all.push(...(results === 1 ? [result] : (result as unknown[])));
    return all.length === 1 ? all[0] : all;
  };
  const reads = own.reads.flatMap((read) => (isMode(read) ? read.behaviour.reads : read));
  return { reads, writes: [...writes, ...own.writes], flow: own.flow, counters, run };
}

/** One form of a mnemonic for each row, whose first item is its mode: `ADC zp`, `ADC (zp),Y`. */
export function forms<Row extends readonly [Mode, ...unknown[]]>(
  mnemonic: string,
  rows: readonly Row[],
  make: (...row: Row) => Op,
): Record<string, Op> {
  return Object.fromEntries(rows.map((row) => [`${mnemonic} ${row[0].name}`, make(...row)]));
}
