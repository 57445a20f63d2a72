import { defineIsa, type Isa } from "#core";
import { wasmBackend } from "#wasm";
import { traps } from "./faults.ts";
import { counters, defaultGas } from "./gas.ts";
import { calleeOf, type Extension } from "./host/foreign.ts";
import type { HostFunction } from "./host/functions.ts";
import {
  importedValues,
  inputSchema,
  stateOf,
  unusedVariables,
  type Input,
} from "./host/variables.ts";
import { annotate, inspect, origin } from "./inspect.ts";
import { allocation } from "./instructions/allocation.ts";
import { control } from "./instructions/control.ts";
import { elementwise } from "./instructions/elementwise.ts";
import { extension } from "./instructions/extension.ts";
import { cells } from "./instructions/storage.ts";
import { transfer } from "./instructions/transfer.ts";
import { standardFunctions } from "./library/index.ts";
import { lower } from "./lowering/lower.ts";
import { Machine } from "./machine/machine.ts";
import { link } from "./program/link.ts";
import type { Names } from "./program/listing.ts";
import { resolve } from "./program/resolve.ts";
import { specialise } from "./specialise/specialise.ts";
import { declarations, syntax } from "./syntax/syntax.ts";

export interface VrilOptions {
  /** `vril` by default. */
  readonly id?: string;
  /** For `CALLX`, besides the standard library. One with the same signature replaces the library's. */
  readonly functions?: readonly HostFunction[];
  /** For `#GLOBAL_VARIABLE`. A run's input may give them other values, and add more. */
  readonly variables?: Input["variables"];
  /** For `EX`, by name. */
  readonly extensions?: Readonly<Record<string, Extension>>;
}

/** VRIL with a host of your own. */
export function createVril(options: VrilOptions = {}): Isa<Input, Machine, Names> {
  const { id = "vril", functions = [], variables, extensions = {} } = options;
  const offered = new Map(
    [...standardFunctions, ...functions.map(calleeOf)].map((f) => [f.signature, f]),
  );
  const EX = extension(new Map(Object.entries(extensions)));
  return defineIsa<Input, Machine, Names>({
    id,
    doc: "The vector register language of the Vnano script engine, by RINEARN.",
    extension: ".vril",
    storage: { cells },
    instructions: { ...elementwise, ...transfer, ...allocation, ...control, EX },
    declarations,
    encoding: { addressUnit: "instruction", header: { magic: "VRIL", version: 1 } },
    syntax,
    traps,
    counters,
    gasModels: [defaultGas],
    backends: [wasmBackend(lower)],

    verify: (program, verifier) => resolve(program, verifier, offered),
    link,
    specialise,

    input: inputSchema(),
    start(input, host, _program, names) {
      const given = { ...variables, ...input.variables };
      const values = importedValues(names, given);
      host.warnings.push(...unusedVariables(names, input, values.keys()));
      const machine = new Machine(host, names);
      for (const [cell, value] of values) machine.memory.store(machine.cells[cell]!, value);
      machine.shown = [...values.keys()].filter((cell) =>
        Object.hasOwn(given, names.cells[cell]!.name.slice(1)),
      );
      return machine;
    },
    state: ({ context, host }) => stateOf(context, host.stateRoom),
    finish({ memory }) {
      memory.heap.release();
    },

    annotate,
    origin,
    inspect: ({ context }) => inspect(context),
  });
}

export const vril = createVril();
