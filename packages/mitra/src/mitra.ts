import { defineIsa, toHex, withPlainFaces, type Isa, type Panel } from "#core";
import { describeTypes, verifyProgram } from "./analysis/verify.ts";
import type { Analysis } from "./analysis/types.ts";
import { cashAssembly } from "./cashassembly/compile.ts";
import { Context } from "./context.ts";
import { worstCaseGas } from "./gas/bound.ts";
import { COUNTERS, defaultGas } from "./gas/work.ts";
import { input, resolveInput, type Input } from "./input/input.ts";
import { instructions } from "./instructions/all.ts";
import { iterations, linkControl } from "./instructions/control.ts";
import { belt, locals } from "./instructions/machine.ts";
import { specialise } from "./specialise.ts";
import { itemJson } from "./values/show.ts";
import { bytesOf } from "./values/slice.ts";

/** `_u` may be left out of any mnemonic. */
const aliases = Object.keys(instructions)
  .map((name) => [name.replace(/_u(?=\.|$)/, ""), name] as const)
  .filter(([alias, name]) => alias !== name);

export const mitra: Isa<Input, Context, Analysis> = defineIsa<Input, Context, Analysis>({
  id: "mitra",
  doc: "A typed belt machine for Bitcoin Cash contracts, after Tobias Ruck's design.",
  storage: { belt, locals, iterations },
  instructions: withPlainFaces(instructions),
  syntax: {
    comments: ["#"],
    separators: "",
    punctuation: "(),",
    labels: false,
    aliases: Object.fromEntries(aliases),
    layout: (operands) => {
      const list = `(${operands.map(({ name }) => `{${name}}`).join(", ")})`;
      return operands.length > 0 ? list : ["", list];
    },
  },
  languages: { cashassembly: cashAssembly },
  traps: {
    Unreachable: "The program ran `unreachable`.",
    NotANumber: "A condition, a `verify` instruction or a `store` was given NaN.",
    VerifyFailed: "`verify` was given 0, or `verify_eq` two different numbers.",
    ReadOnly: "A `store` aimed at transaction data.",
    OutOfBounds: "A `store` did not lie inside its slice.",
    MissingLoopTree: "A `loop` found no tree left to take.",
  },
  counters: COUNTERS,
  gasModels: [defaultGas],

  verify: verifyProgram,
  bound: worstCaseGas,
  link: (_, { structure }, linker) => {
    linkControl(structure, linker);
  },
  specialise,
  annotate: (_, analysis) => describeTypes(analysis),

  input,
  resolveInput,
  start: (checked, host) => new Context(checked, host),
  state: (machine) => {
    const hexOf = (bytes: Uint8Array): string => machine.host.stateRoom.hex(bytes);
    // RAM goes first, so that it is whole however many slices of it are on the belt.
    const ram = hexOf(bytesOf(machine.context.ram));
    const items = machine.of(belt).slice();
    return { belt: items.map((item) => itemJson(item, hexOf)), ram };
  },
  inspect: ({ context }) => (context.ram.length > 0 ? [ramPanel(bytesOf(context.ram))] : []),
});

const [ROW_BYTES, SHOWN_ROWS] = [16, 32];

function ramPanel(ram: Uint8Array): Panel {
  const length = Math.min(SHOWN_ROWS, Math.ceil(ram.length / ROW_BYTES));
  const rows = Array.from({ length }, (_, row) => ({
    label: `${row * ROW_BYTES}`,
    value: toHex(ram.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES)).replace(/..(?=.)/g, "$& "),
  }));
  const shown = length * ROW_BYTES;
  return { title: shown < ram.length ? `RAM, first ${shown} bytes` : "RAM", rows };
}
