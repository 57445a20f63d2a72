// The instructions that move or compute data. Each lists its modes and their opcodes, as the manual does.
import { family, forms, op, type Mode, type Op } from "#core";
import { add, subtract } from "./arithmetic.ts";
import { ADDRESSES, immediate, STORE_ADDRESSES, valueIn } from "./modes.ts";
import { A, bit, byte, C, D, N, ram, S, V, withSigns, X, Y, Z } from "./storage.ts";
import type { Bit, Byte, Pointer } from "./storage.ts";

type Instructions = Record<string, Op>;
type Register = typeof A;
/** By mode. Zero-page forms come before absolute ones, so that the assembler prefers them. */
type Opcodes = Partial<Record<keyof typeof ADDRESSES | "#", number>>;

function addressesFor(opcodes: Opcodes, table = ADDRESSES): [Mode<Pointer>, number][] {
  return Object.entries(opcodes).map(([name, code]) => [table[name as keyof typeof table], code]);
}

function valuesFor({ "#": code, ...rest }: Opcodes): [Mode<Byte>, number][] {
  const inMemory = addressesFor(rest).map(([at, each]): [Mode<Byte>, number] => [
    valueIn(at),
    each,
  ]);
  return code === undefined ? inMemory : [[immediate, code], ...inMemory];
}

/** The accumulator's instructions have the same eight modes, in bits 2 to 4 of the opcode. */
function eightModes(base: number): Opcodes {
  // prettier-ignore
  return {
    "#": base + 0x08, zp: base + 0x04, "zp,X": base + 0x14, abs: base + 0x0c, "abs,X": base + 0x1c,
    "abs,Y": base + 0x18, "(zp,X)": base, "(zp),Y": base + 0x10,
  };
}

function load(name: string, register: Register, opcodes: Opcodes): Instructions {
  const doc = `Loads \`${name.at(-1)!}\`.`;
  return forms(name, valuesFor(opcodes), (m, code) =>
    op({ code, doc, reads: [m], writes: [register, N, Z], run: withSigns }),
  );
}

function store(name: string, register: Register, opcodes: Opcodes): Instructions {
  const table = register === A ? ADDRESSES : { ...ADDRESSES, ...STORE_ADDRESSES };
  const doc = `Stores \`${name.at(-1)!}\`.`;
  return forms(name, addressesFor(opcodes, table), (at, code) =>
    op({
      code,
      doc,
      reads: [ram, at, register],
      run: (ram, at, value) => {
        ram.store(at, value);
      },
    }),
  );
}

function logic(
  name: string,
  base: number,
  what: string,
  combine: (a: Byte, m: Byte) => Byte,
): Instructions {
  const doc = `The ${what} of \`A\` and a byte.`;
  return forms(name, valuesFor(eightModes(base)), (m, code) =>
    op({ code, doc, reads: [m, A], writes: [A, N, Z], run: (m, a) => withSigns(combine(a, m)) }),
  );
}

function arithmetic(name: string, base: number, doc: string, run: typeof add): Instructions {
  return forms(name, valuesFor(eightModes(base)), (m, code) =>
    op({ code, doc, reads: [m, A, C, D], writes: [A, N, Z, C, V], run }),
  );
}

function compare(name: string, letter: string, register: Register, opcodes: Opcodes): Instructions {
  return forms(name, valuesFor(opcodes), (m, code) =>
    op({
      code,
      doc: `Sets the flags as taking a byte from \`${letter}\` would.`,
      reads: [m, register],
      writes: [N, Z, C],
      run: (m, value) => [value.sub(m).slice(7, 1), bit(value.eq(m)), bit(value.geU(m))],
    }),
  );
}

/** The instructions that change a byte in memory have the same four modes. */
function fourModes(base: number): [Mode<Pointer>, number][] {
  return addressesFor({
    zp: base + 0x04,
    "zp,X": base + 0x14,
    abs: base + 0x0c,
    "abs,X": base + 0x1c,
  });
}

type Shift = (value: Byte, carry: Bit) => [value: Byte, carry: Bit];

function shift(name: string, base: number, doc: string, move: Shift): Instructions {
  const ofAccumulator = op({
    code: base + 0x08,
    doc,
    layout: [" A", ""],
    reads: [A, C],
    writes: [A, N, Z, C],
    run: (a, carryIn) => {
      const [value, carry] = move(a, carryIn);
      return [...withSigns(value), carry];
    },
  });
  const inMemory = forms(name, fourModes(base), (at, code) =>
    op({
      code,
      doc,
      reads: [ram, at, C],
      writes: [N, Z, C],
      run: (ram, at, carryIn) => {
        const [value, carry] = move(ram.load(byte, at), carryIn);
        ram.store(at, value);
        return [value.slice(7, 1), bit(value.eq(0)), carry];
      },
    }),
  );
  return { [`${name} A`]: ofAccumulator, ...inMemory };
}

function count(name: string, base: number, doc: string, by: number): Instructions {
  return forms(name, fourModes(base), (at, code) =>
    op({
      code,
      doc,
      reads: [ram, at],
      writes: [N, Z],
      run: (ram, at) => {
        const [value, n, z] = withSigns(ram.load(byte, at).add(by));
        ram.store(at, value);
        return [n, z];
      },
    }),
  );
}

const MOVES: Record<string, [code: number, doc: string, from: Register, to: Register, by: number]> =
  {
    TAX: [0xaa, "Copies `A` to `X`.", A, X, 0],
    TAY: [0xa8, "Copies `A` to `Y`.", A, Y, 0],
    TXA: [0x8a, "Copies `X` to `A`.", X, A, 0],
    TYA: [0x98, "Copies `Y` to `A`.", Y, A, 0],
    TSX: [0xba, "Copies `S` to `X`.", S, X, 0],
    INX: [0xe8, "Adds 1 to `X`.", X, X, 1],
    INY: [0xc8, "Adds 1 to `Y`.", Y, Y, 1],
    DEX: [0xca, "Takes 1 from `X`.", X, X, -1],
    DEY: [0x88, "Takes 1 from `Y`.", Y, Y, -1],
  };

// prettier-ignore
const storeA = { zp: 0x85, "zp,X": 0x95, abs: 0x8d, "abs,X": 0x9d, "abs,Y": 0x99, "(zp,X)": 0x81, "(zp),Y": 0x91 };

export const data: Instructions = {
  ...load("LDA", A, eightModes(0xa1)),
  ...load("LDX", X, { "#": 0xa2, zp: 0xa6, "zp,Y": 0xb6, abs: 0xae, "abs,Y": 0xbe }),
  ...load("LDY", Y, { "#": 0xa0, zp: 0xa4, "zp,X": 0xb4, abs: 0xac, "abs,X": 0xbc }),
  ...store("STA", A, storeA),
  ...store("STX", X, { zp: 0x86, "zp,Y": 0x96, abs: 0x8e }),
  ...store("STY", Y, { zp: 0x84, "zp,X": 0x94, abs: 0x8c }),
  ...family(MOVES, ([code, doc, from, to, by]) =>
    op({ code, doc, reads: [from], writes: [to, N, Z], run: (value) => withSigns(value.add(by)) }),
  ),
  TXS: op({ code: 0x9a, doc: "Copies `X` to `S`, and sets no flags.", reads: [X], writes: [S] }),

  ...logic("ORA", 0x01, "or", (a, m) => a.or(m)),
  ...logic("AND", 0x21, "and", (a, m) => a.and(m)),
  ...logic("EOR", 0x41, "exclusive or", (a, m) => a.xor(m)),
  ...arithmetic("ADC", 0x61, "Adds a byte and the carry to `A`.", add),
  ...arithmetic("SBC", 0xe1, "Takes a byte from `A`, and 1 more if the carry is clear.", subtract),
  ...compare("CMP", "A", A, eightModes(0xc1)),
  ...compare("CPX", "X", X, { "#": 0xe0, zp: 0xe4, abs: 0xec }),
  ...compare("CPY", "Y", Y, { "#": 0xc0, zp: 0xc4, abs: 0xcc }),
  ...forms("BIT", valuesFor({ zp: 0x24, abs: 0x2c }), (m, code) =>
    op({
      code,
      doc: "Copies a byte's top two bits to `N` and `V`. `Z` says if it shares no bit with `A`.",
      reads: [m, A],
      writes: [N, V, Z],
      run: (m, a) => [m.slice(7, 1), m.slice(6, 1), bit(m.and(a).eq(0))],
    }),
  ),

  ...shift("ASL", 0x02, "Shifts left, into the carry.", (m) => [m.shl(1), m.slice(7, 1)]),
  ...shift("LSR", 0x42, "Shifts right, into the carry.", (m) => [m.shrU(1), m.slice(0, 1)]),
  ...shift("ROL", 0x22, "Rotates left, through the carry.", (m, c) => [
    m.slice(0, 7).concat(c, 8),
    m.slice(7, 1),
  ]),
  ...shift("ROR", 0x62, "Rotates right, through the carry.", (m, c) => [
    c.concat(m.slice(1, 7), 8),
    m.slice(0, 1),
  ]),
  ...count("INC", 0xe2, "Adds 1 to a byte.", 1),
  ...count("DEC", 0xc2, "Takes 1 from a byte.", -1),
};
