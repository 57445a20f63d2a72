/** Turns a plan into the functions of a module. */
import type { Code } from "#core";
import {
  compact,
  func,
  global,
  usageOf,
  type Body,
  type Func,
  type LocalTerm,
  type Place,
  type Statement,
} from "#core/wasm/index";
import type { Plan, Variable } from "./lowering.ts";
import { PARAMS, PartWriter, RESULTS } from "./part-writer.ts";
import { partition } from "./partition.ts";
import { Sites } from "./sites.ts";

/** How to go on at a block: which function to call, and its first argument. */
export interface Entrance {
  readonly name: string;
  readonly door: number;
}

export interface Compiled {
  /** The parts, and `reset`, which readies an instance for a run. */
  readonly functions: Readonly<Record<string, Func>>;
  readonly entrances: ReadonlyMap<number, Entrance>;
  readonly sites: Sites;
}

/** A part whose code is complete, but for the loads and stores of its variables. */
interface Written {
  readonly f: Body;
  readonly doors: ReadonlyMap<number, number>;
  readonly epilogue: Statement;
  readonly uses: readonly { variable: Variable; local: Place; needed: boolean; changed: boolean }[];
}

/** Unless it is `forListing`, each part is encoded as soon as it is written, to save memory. */
export function compilePlan<Context>(
  code: Code,
  plan: Plan<Context>,
  forListing = false,
): Compiled {
  const parts = partition(plan.blocks);
  const arrivals = new Int32Array(plan.blocks.length);
  for (const { blocks } of parts) {
    for (const block of blocks)
      for (const to of new Set(plan.blocks[block]!.successors)) arrivals[to]!++;
  }
  const whole = { code, plan, sites: new Sites(), arrivals, forListing };
  const written = parts.map((part, index): Written => {
    const { f, doors, epilogue, locals } = new PartWriter(whole, part, `part${index}`);
    const usage = usageOf(f, [...locals.values()].map(indexOf));
    const uses = Array.from(locals, ([variable, local]) => {
      const index = indexOf(local);
      return { variable, local, needed: usage.readsFirst(index), changed: usage.writes(index) };
    });
    if (!forListing) compact(f, epilogue);
    return { f, doors, epilogue, uses };
  });
  const homes = keepVariables(written);

  const functions: Record<string, Func> = {};
  const entrances = new Map<number, Entrance>();
  const params = PARAMS.map(({ type }) => type);
  for (const { f, doors } of written) {
    functions[f.name] = { name: f.name, params, results: RESULTS, body: () => f };
    for (const [block, door] of doors) entrances.set(block, { name: f.name, door });
  }
  functions.reset = func("reset", [], [], (f) => {
    for (const home of homes) f.set(home, 0);
  });
  return { functions, entrances, sites: whole.sites };
}

/**
 * Between calls, a variable is kept in a global. Only one that some function reads before writing
 * needs that, so a temporary is never stored, and is live no longer than it is used.
 */
function keepVariables(parts: readonly Written[]): Place[] {
  const homes = new Map<Variable, Place>();
  for (const { variable, needed } of parts.flatMap(({ uses }) => uses)) {
    if (needed && !homes.has(variable)) homes.set(variable, global(variable.name, variable));
  }
  for (const { f, epilogue, uses } of parts) {
    const kept = uses.filter(({ variable }) => homes.has(variable));
    f.insert(f.statements.lastIndexOf(epilogue) + 1, () => {
      for (const { variable, local, changed } of kept)
        if (changed) f.set(homes.get(variable)!, local);
    });
    f.insert(0, () => {
      for (const { variable, local } of kept) f.set(local, homes.get(variable)!);
    });
  }
  return [...homes.values()];
}

function indexOf({ term }: Place): number {
  return (term as LocalTerm).index;
}
