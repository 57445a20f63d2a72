// RISC-V was designed at UC Berkeley by Andrew Waterman, Yunsup Lee, David Patterson and Krste
// Asanović, and is kept by RISC-V International.
import { defineIsa, op, Problem } from "#core";
import { rv32iOn } from "./base.ts";
import { opcode, unused } from "./formats.ts";
import { ecall, pushArguments, ram, startProcess } from "./linux.ts";
import { multiply } from "./multiply.ts";
import { syntax } from "./syntax/syntax.ts";

const [RA, SP, A0, A1] = [1, 2, 10, 11];
const ELF_FLAG = { compressed: 1, floatRegisters: 6 };

const { x, instructions } = rv32iOn(ram);

function checkFlags(flags: number): void {
  const hint = "build it with -march=rv32im -mabi=ilp32";
  if (flags & ELF_FLAG.compressed) {
    throw new Problem("this ELF file uses compressed instructions, which rv32im lacks", { hint });
  }
  if (flags & ELF_FLAG.floatRegisters) {
    throw new Problem("this ELF file uses floating-point registers, which rv32im lacks", { hint });
  }
}

export const rv32im = defineIsa({
  id: "rv32im",
  doc: "32-bit RISC-V with multiplication, running static Linux programs.",
  extension: ".s",
  storage: { x, ram },
  fetchesFrom: ram,
  instructions: {
    ...instructions,
    ...multiply,
    ecall,
    "fence.i": op({
      code: opcode(0x0f, 1),
      doc: "Makes stores visible to fetching. Here they always are.",
      operands: [unused],
    }),
  },
  encoding: {
    opcodeBytes: 4,
    // Not 0, or the first function's address would be a null pointer.
    loadAddress: 0x10000,
    illegal: "IllegalInstruction",
    elf: { machine: 243, checkFlags },
  },
  syntax,
  traps: {
    IllegalInstruction: "Execution reached a word that is no RV32IM instruction.",
    AccessFault: "An address is 0xF0000000 or more.",
    InvalidJump: "A jump or a taken branch aims at an address that is no multiple of 4.",
    Breakpoint: "Execution reached `ebreak`.",
  },
  counters: { bytes: "the bytes that a system call is asked to move or to clear" },

  entry: ({ symbols }) =>
    symbols?.find(({ name, isGlobal }) => name === "main" && isGlobal)?.address,
  start: (_input, _host, program) => startProcess(program.image!),
  boot: (machine) => {
    const [registers, top] = [machine.of(x), pushArguments(machine.of(ram))];
    registers.set(SP, top | 0);
    if (!machine.context.startsInMain) return;
    // There is no start-up code, so call `main` as it would, with the end as the way back.
    registers.set(RA, machine.program.endAddress | 0);
    registers.set(A0, 1);
    registers.set(A1, (top + 4) | 0);
  },
  inspect: ({ context: { exitCode, heapEnd } }) => {
    const heap = { label: "end of the heap", value: `0x${heapEnd.toString(16)}` };
    const exit = exitCode === null ? [] : [{ label: "exit code", value: String(exitCode) }];
    return [{ title: "Process", rows: [heap, ...exit] }];
  },
  state: (machine) => {
    const { exitCode, startsInMain } = machine.context;
    const registers = Array.from(machine.of(x).cells);
    return { exitCode: exitCode ?? (startsInMain ? registers[A0]! & 255 : null), x: registers };
  },
});
