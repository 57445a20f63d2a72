import { defineIsa, type Isa } from "#core";
import { counters, gasModels, parameters } from "./gas.ts";
import { input, type Input } from "./input.ts";
import { arithmetic } from "./instructions/arithmetic.ts";
import { calls } from "./instructions/calls.ts";
import { control } from "./instructions/control.ts";
import { creates } from "./instructions/creates.ts";
import { surroundings } from "./instructions/environment.ts";
import { memoryAccess } from "./instructions/memory.ts";
import { slotAccess } from "./instructions/slots.ts";
import { stackMoves } from "./instructions/stack.ts";
import { link } from "./jumps.ts";
import type { Call } from "./message.ts";
import { loadLibraries } from "./precompiles/libraries.ts";
import { accounts, callData, environment, logs, memory } from "./storage.ts";
import { slots, stack, transient } from "./storage.ts";
import { syntax } from "./syntax.ts";
import { boot, closeMemories, start, state, stateAfterTrap } from "./transaction.ts";

const instructions = Object.entries({
  ...arithmetic,
  ...stackMoves,
  ...memoryAccess,
  ...surroundings,
  ...slotAccess,
  ...control,
  ...calls,
  ...creates,
});

export const evm: Isa<Input, Call> = defineIsa({
  id: "evm",
  doc: "The Ethereum Virtual Machine, by Gavin Wood and the authors of the EIPs, as of Cancun.",
  storage: { stack, memory, callData, environment, accounts, slots, transient, logs },
  instructions: Object.fromEntries(instructions.sort(([, a], [, b]) => a.code - b.code)),
  encoding: { illegal: "InvalidOpcode" },
  syntax,
  traps: {
    StackUnderflow: "The stack holds fewer words than the instruction needs.",
    StackOverflow: "The stack would hold more than 1,024 words.",
    InvalidJump: "No `JUMPDEST` is at the target.",
    InvalidOpcode: "The code has reached `INVALID`, or a byte that is no instruction.",
    StaticWrite: "A static call would change the state.",
    ReturnDataOverrun: "`RETURNDATACOPY` reads past the end of what the last call gave back.",
    CodeTooLarge: "A contract's code, or its constructor, passes the limit on its size.",
    ReservedCode: "A constructor returns code that starts with 0xef.",
    MissingPrecompile: "The code calls a precompile that is not at hand. No caller catches this.",
  },
  faultsConsumeGas: true,
  counters,
  parameters,
  gasModels,
  link,
  input,
  resolveInput: (given) => loadLibraries().then(() => given),
  start,
  boot,
  state,
  stateAfterTrap,
  finish: closeMemories,
});
