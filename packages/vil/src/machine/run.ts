/** A run from its input to its state. */
import * as z from "zod";
import type { Description } from "#core";
import { constantsSchema, storageSchema, storageToJson } from "../store/json.ts";
import { routinesOf } from "../store/routines.ts";
import type { Entry, VectorStore } from "../store/store.ts";
import { Transaction } from "../store/transaction.ts";
import { MAX_REGISTERS, registerCountOf } from "../syntax/registers.ts";
import { Lists } from "./lists.ts";
import { showEntry, valueToJson } from "./show.ts";
import { stack, type Context } from "./storage.ts";

export interface Input {
  /** With a `store`, these serve for the ids that it lacks. */
  readonly storage?: ReadonlyMap<bigint, Entry>;
  readonly constants?: Readonly<Record<string, string>>;
  /** The main program's register count; by default, as many as it uses. */
  readonly registers?: number;
  /** Where a run that halts leaves its writes. */
  readonly store?: VectorStore;
}

const store = z.custom<VectorStore>(
  (value) => typeof value === "object" && value !== null && "read" in value && "commit" in value,
  "expected a VectorStore; on the command line, use --store",
);

const NO_CONSTANTS = {};

function dataToJson(entries: ReadonlyMap<bigint, Entry>, { host }: Lists): Record<string, unknown> {
  const data = [...entries].filter(([, { kind }]) => kind !== "code");
  return storageToJson(data, host.stateRoom);
}

export const life = {
  input: z.strictObject({
    storage: storageSchema.optional(),
    constants: constantsSchema.optional(),
    registers: z.int().min(0).max(MAX_REGISTERS).optional(),
    store: store.optional(),
  }),

  constants: ({ constants = NO_CONSTANTS }) => constants,

  verify: registerCountOf,

  start({ storage = new Map(), constants = NO_CONSTANTS, registers, store }, host, { isa }, used) {
    const entries = store ? new Map([...storage, ...store.read()]) : storage;
    const routines = routinesOf(isa, entries, constants);
    for (const { program } of routines.values()) host.warnings.push(...program.warnings);
    const lists = new Lists(host);
    const transaction = new Transaction(entries, routines, lists, store);
    return { lists, transaction, registerCount: registers ?? used };
  },

  state(machine) {
    const { lists, transaction } = machine.context;
    const values = machine.of(stack).slice();
    // Storage goes first, since it is what outlives the run.
    const storage = dataToJson(transaction.current(), lists);
    const shown = lists.host.stateRoom.list(values.length, (i) => valueToJson(values[i]!, lists));
    return { stack: shown, storage };
  },

  stateAfterTrap: ({ transaction, lists }) => ({
    storage: dataToJson(transaction.original, lists),
  }),

  finish({ lists, transaction }, halted) {
    try {
      if (halted) transaction.commit();
    } finally {
      lists.heap.release();
    }
  },

  inspect({ context }) {
    const entries = [...context.transaction.current()];
    const rows = entries.map(([id, entry]) => ({ label: String(id), value: showEntry(entry) }));
    return [{ title: "Storage", rows }];
  },
} satisfies Partial<Description<Input, Context, number>>;
