// A machine of its own around RISC-V's base set: a flat binary, decoded once, in a small memory.
import { defineIsa, trap } from "vmloom";
import * as z from "zod";
import { syntax } from "./syntax.ts";
import { base, ecall, MAX_MEMORY, ram, x, type System } from "./system.ts";

export const rv32i = defineIsa({
  id: "rv32i",
  doc: "The 32-bit base integer set of RISC-V.",
  extension: ".s",
  storage: { x, ram },
  instructions: { ...base, ecall },
  encoding: { opcodeBytes: 4, illegal: "IllegalInstruction" },
  syntax,
  traps: {
    IllegalInstruction: "Execution reached a word that is no RV32I instruction.",
    InvalidJump: "A jump's target is not an instruction.",
    AccessFault: "An address is outside memory.",
    UnknownCall: "`ecall` was given a number other than 64 and 93.",
    Breakpoint: "Execution reached `ebreak`.",
  },
  counters: { bytes: "the bytes that a system call writes" },

  input: z.strictObject({
    memory: z
      .int()
      .min(0)
      .max(MAX_MEMORY)
      .default(2 ** 20),
  }),
  start: ({ memory: size }, _host, { bytes }): System => {
    if (bytes.length > size) trap("AccessFault", `the program does not fit in ${size} bytes`);
    return { size, utf8: new TextDecoder(), exitCode: null };
  },
  // The program is loaded at address 0, where it can read its own data.
  boot: (machine) => {
    machine.of(ram).grow(machine.context.size);
    machine.of(ram).write(0, machine.program.bytes);
    machine.of(x).set(2, machine.context.size);
  },
  inspect: ({ context: { exitCode } }) =>
    exitCode === null
      ? []
      : [{ title: "Process", rows: [{ label: "exit code", value: String(exitCode) }] }],
  state: (machine) => ({
    exitCode: machine.context.exitCode,
    x: Array.from(machine.of(x).cells),
  }),
});
