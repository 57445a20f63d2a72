// The 6502 was designed at MOS Technology by a team under Chuck Peddle, with Bill Mensch.
import * as z from "zod";
import { defineIsa, toHex, type Contents, type Machine } from "#core";
import { control, enterHandler } from "./control.ts";
import { cyclesOf } from "./cycles.ts";
import { data } from "./data.ts";
import {
  bit,
  byte,
  flags,
  pointer,
  ram,
  registers,
  statusOf,
  VECTORS,
  type Byte,
} from "./storage.ts";
import { syntax } from "./syntax.ts";

const STACK_POINTER = 3;
const MASKS_IRQ = 2;
const BYTES_PER_ROW = 16;

const instructions = { ...data, ...control };

const hexAddress = z
  .string()
  .regex(/^(\$|0x)[\da-f]{1,4}$/i)
  .transform((text) => Number(text.replace("$", "0x")));
const address = z.union(
  [z.int().min(0).max(0xffff), hexAddress],
  'expected an address, such as 61441 or "$f001"',
);

/** Addresses at which a store prints a byte, and a load reads one. */
interface Ports {
  readonly putc?: number;
  readonly getc?: number;
}

function loadedAt({ segments }: Contents, at: number): number | undefined {
  const home = segments.find(({ address, bytes }) => at >= address && at < address + bytes.length);
  return home?.bytes[at - home.address];
}

function resetVectorIn(contents: Contents): number | undefined {
  const [low, high] = [loadedAt(contents, VECTORS.reset), loadedAt(contents, VECTORS.reset + 1)];
  return low === undefined || high === undefined ? undefined : low + 256 * high || undefined;
}

function statusIn(machine: Machine): Byte {
  return statusOf(
    Array.from(machine.of(flags).cells, (flag) => bit(flag)),
    false,
  );
}

function interruptBy(vector: number): (machine: Machine, back: number) => number {
  return (machine, back) => {
    const s = byte(machine.of(registers).get(STACK_POINTER)!);
    const [after, handler] = enterHandler(
      machine.of(ram),
      s,
      pointer(back),
      statusIn(machine),
      vector,
    );
    machine.of(registers).set(STACK_POINTER, after.toNumber());
    machine.of(flags).set(MASKS_IRQ, 1);
    return handler.toNumber();
  };
}

/** Each row of memory that differs from what was loaded, in hex. */
function changesIn(machine: Machine): Record<string, string> {
  const loaded = new Uint8Array(ram.size);
  for (const { address, bytes } of machine.program.image!.segments) loaded.set(bytes, address);
  const rows: Record<string, string> = {};
  for (const { address, size } of machine.of(ram).ranges()) {
    const now = machine.of(ram).peek(address, size);
    for (let at = 0; at < size; at++) {
      if (now[at] === loaded[address + at]) continue;
      const start = at - (at % BYTES_PER_ROW);
      rows[`$${(address + start).toString(16).padStart(4, "0")}`] = toHex(
        now.subarray(start, start + BYTES_PER_ROW),
      );
      at = start + BYTES_PER_ROW - 1;
    }
  }
  return rows;
}

export const mos6502 = defineIsa<Ports, Ports>({
  id: "mos6502",
  doc: "The NMOS 6502, with its cycles as gas.",
  extension: ".a65",
  storage: { registers, flags, ram },
  fetchesFrom: ram,
  instructions,
  encoding: { loadAddress: 0x0600, illegal: "IllegalInstruction", elf: { machine: 6502 } },
  syntax,
  traps: {
    IllegalInstruction: "Execution reached a byte that is none of the 151 documented opcodes.",
  },
  counters: {
    crossings: "1 if an index or a taken branch crosses a page",
    taken: "1 if a branch is taken",
  },
  parameters: { interrupt: "the price of taking an interrupt" },
  gasModels: [cyclesOf(instructions)],
  interrupts: {
    NMI: { doc: "Always taken, through $FFFA.", cost: "interrupt", take: interruptBy(VECTORS.nmi) },
    IRQ: {
      doc: "Taken through $FFFE, once `I` is clear.",
      cost: "interrupt",
      enabled: (machine) => machine.of(flags).get(MASKS_IRQ) === 0,
      take: interruptBy(VECTORS.irq),
    },
  },

  input: z.strictObject({ putc: address.optional(), getc: address.optional() }),
  entry: resetVectorIn,
  start: (input) => input,
  boot: (machine) => {
    machine.of(registers).set(STACK_POINTER, 0xfd);
    machine.of(flags).set(MASKS_IRQ, 1);
    const { context, host } = machine;
    if (context.putc !== undefined) {
      const write = (_: number, value: number): void => {
        host.write(Uint8Array.of(value));
      };
      machine.of(ram).attach({ address: context.putc, size: 1, write });
    }
    if (context.getc !== undefined) {
      machine.of(ram).attach({ address: context.getc, size: 1, read: () => host.readByte() ?? 0 });
    }
  },
  state: (machine) => {
    const [a, x, y, s] = Array.from(machine.of(registers).cells);
    return {
      pc: machine.haltedAt,
      a,
      x,
      y,
      s,
      p: statusIn(machine).toNumber(),
      memory: changesIn(machine),
    };
  },
});
