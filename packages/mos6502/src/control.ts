// Branches, jumps, the stack and the flags.
import {
  address,
  unlessItself,
  branch,
  constant,
  family,
  indirect,
  jump,
  nextAddress,
  op,
  type Memory,
  type Op,
} from "#core";
import { abs, nearTarget, target } from "./operands.ts";
import {
  A,
  addressAt,
  bit,
  byte,
  bytesOf,
  C,
  D,
  FLAGS,
  flagsIn,
  I,
  inStack,
  N,
  pointer,
  push,
} from "./storage.ts";
import {
  ram,
  S,
  statusOf,
  V,
  VECTORS,
  withSigns,
  Z,
  type Bit,
  type Byte,
  type Pointer,
} from "./storage.ts";

type Flag = typeof C;

/** Programs end, and test suites report, by jumping to where they are. */
const ending = { haltsOnItself: true };

const BRANCHES: Record<string, [code: number, name: string, flag: Flag, wanted: number]> = {
  BPL: [0x10, "N", N, 0],
  BMI: [0x30, "N", N, 1],
  BVC: [0x50, "V", V, 0],
  BVS: [0x70, "V", V, 1],
  BCC: [0x90, "C", C, 0],
  BCS: [0xb0, "C", C, 1],
  BNE: [0xd0, "Z", Z, 0],
  BEQ: [0xf0, "Z", Z, 1],
};

const SETTINGS: Record<string, [code: number, doc: string, flag: Flag, value: number]> = {
  CLC: [0x18, "Clears the carry.", C, 0],
  SEC: [0x38, "Sets the carry.", C, 1],
  CLI: [0x58, "Lets IRQs in.", I, 0],
  SEI: [0x78, "Keeps IRQs waiting.", I, 1],
  CLV: [0xb8, "Clears the overflow flag.", V, 0],
  CLD: [0xd8, "Leaves decimal mode.", D, 0],
  SED: [0xf8, "Enters decimal mode.", D, 1],
};

/** What `BRK` and the interrupts do. Gives the new `S` and the handler's address. */
export function enterHandler(
  memory: Memory,
  s: Byte,
  back: Pointer,
  status: Byte,
  vector: number,
): [s: Byte, handler: Pointer] {
  const handler = addressAt(memory, pointer(vector));
  return [push(memory, s, ...bytesOf(back), status), handler];
}

/** The address that lies `depth` bytes down the stack. */
function stacked(memory: Memory, s: Byte, depth: number): Pointer {
  return addressAt(memory, inStack(s.add(depth)));
}

export const control: Record<string, Op> = {
  ...family(BRANCHES, ([code, name, flag, wanted]) => {
    const isTaken = (value: Bit): boolean => value.eq(wanted);
    return op({
      code,
      doc: `Branches if \`${name}\` is ${wanted ? "set" : "clear"}.`,
      operands: [nearTarget],
      reads: [flag, pointer.of(nextAddress), pointer.of(nearTarget)],
      flow: branch(nearTarget, ending),
      counters: {
        taken: (value) => Number(isTaken(value)),
        crossings: (value, next, to) => Number(isTaken(value) && next.xor(to).gtU(255)),
      },
      run: isTaken,
    });
  }),
  "JMP abs": op({ code: 0x4c, doc: "Jumps.", operands: [target], flow: jump(target, ending) }),
  "JMP (abs)": op({
    code: 0x6c,
    doc: "Jumps to the address that is stored there. Both its bytes come from one page.",
    operands: [abs],
    layout: " ({abs})",
    reads: [ram, pointer.of(abs), pointer.of(address)],
    flow: indirect,
    run: (ram, at, here) => unlessItself(addressAt(ram, at), here),
  }),
  JSR: op({
    code: 0x20,
    doc: "Pushes the address of its own last byte, and jumps.",
    operands: [target],
    reads: [ram, S, pointer.of(nextAddress)],
    writes: [S],
    flow: jump(target),
    run: (ram, s, next) => push(ram, s, ...bytesOf(next.sub(1))),
  }),
  RTS: op({
    code: 0x60,
    doc: "Pulls an address, and goes on after it.",
    reads: [ram, S],
    writes: [S],
    flow: indirect,
    run: (ram, s) => [s.add(2), stacked(ram, s, 1).add(1)],
  }),
  BRK: op({
    code: 0x00,
    doc: "Enters the IRQ handler. `RTI` will skip the byte after it.",
    reads: [ram, S, pointer.of(address), ...FLAGS],
    writes: [I, S],
    flow: indirect,
    run: (ram, s, here, ...flags) => {
      const [after, handler] = enterHandler(
        ram,
        s,
        here.add(2),
        statusOf(flags, true),
        VECTORS.irq,
      );
      // Without a handler it goes to the zero byte at address 0, and so the run halts there.
      return [bit(1), after, unlessItself(handler, here)];
    },
  }),
  RTI: op({
    code: 0x40,
    doc: "Pulls the flags and an address, and goes there.",
    reads: [ram, S],
    writes: [...FLAGS, S],
    flow: indirect,
    run: (ram, s) => [...flagsIn(ram.load(byte, inStack(s.add(1)))), s.add(3), stacked(ram, s, 2)],
  }),
  PHA: op({ code: 0x48, doc: "Pushes `A`.", reads: [ram, S, A], writes: [S], run: push }),
  PLA: op({
    code: 0x68,
    doc: "Pulls `A`.",
    reads: [ram, S],
    writes: [A, N, Z, S],
    run: (ram, s) => [...withSigns(ram.load(byte, inStack(s.add(1)))), s.add(1)],
  }),
  PHP: op({
    code: 0x08,
    doc: "Pushes the flags, with bits 4 and 5 set.",
    reads: [ram, S, ...FLAGS],
    writes: [S],
    run: (ram, s, ...flags) => push(ram, s, statusOf(flags, true)),
  }),
  PLP: op({
    code: 0x28,
    doc: "Pulls the flags.",
    reads: [ram, S],
    writes: [...FLAGS, S],
    run: (ram, s) => [...flagsIn(ram.load(byte, inStack(s.add(1)))), s.add(1)],
  }),
  ...family(SETTINGS, ([code, doc, flag, value]) =>
    op({ code, doc, reads: [bit.of(constant(value))], writes: [flag] }),
  ),
  NOP: op({ code: 0xea, doc: "Does nothing." }),
};
