// The addressing modes. Each gives an address, and `valueIn` makes of it one that gives the byte there.
import { mode, type Mode, type Operand } from "#core";
import { abs, onlyZp, value, zp } from "./operands.ts";
import { addressAt, byte, pointer, ram, X, Y, type Byte, type Pointer } from "./storage.ts";

/** 1 if adding the index carries into the high byte, which takes the processor a cycle. */
function crossing(base: Pointer, index: Byte): Pointer {
  return base.and(255).add(index.zeroExtend(16)).shrU(8);
}

/** The sum stays in page zero. */
function zeroPageIndexed(name: "X" | "Y", base: Operand<number>): Mode<Pointer> {
  return mode({
    name: `zp,${name}`,
    operands: [base],
    layout: `{zp},${name}`,
    reads: [byte.of(base), name === "X" ? X : Y],
    run: (base, index) => base.add(index).zeroExtend(16),
  });
}

function absoluteIndexed(name: "X" | "Y"): Mode<Pointer> {
  return mode({
    name: `abs,${name}`,
    operands: [abs],
    layout: `{abs},${name}`,
    reads: [pointer.of(abs), name === "X" ? X : Y],
    counters: { crossings: crossing },
    run: (base, index) => base.add(index.zeroExtend(16)),
  });
}

export const immediate = mode({
  name: "#",
  operands: [value],
  layout: "#{value}",
  reads: [byte.of(value)],
});

export const ADDRESSES = {
  zp: mode({ name: "zp", operands: [zp], reads: [pointer.of(zp)] }),
  "zp,X": zeroPageIndexed("X", zp),
  "zp,Y": zeroPageIndexed("Y", zp),
  abs: mode({ name: "abs", operands: [abs], reads: [pointer.of(abs)] }),
  "abs,X": absoluteIndexed("X"),
  "abs,Y": absoluteIndexed("Y"),
  "(zp,X)": mode({
    name: "(zp,X)",
    operands: [onlyZp],
    layout: "({zp},X)",
    reads: [ram, byte.of(onlyZp), X],
    run: (ram, base, x) => addressAt(ram, base.add(x).zeroExtend(16)),
  }),
  "(zp),Y": mode({
    name: "(zp),Y",
    operands: [onlyZp],
    layout: "({zp}),Y",
    reads: [ram, pointer.of(onlyZp), Y],
    counters: { crossings: (ram, at, y) => crossing(ram.load(byte, at).zeroExtend(16), y) },
    run: (ram, at, y) => addressAt(ram, at).add(y.zeroExtend(16)),
  }),
};

/** `STY zp,X` and `STX zp,Y` have no absolute forms, so they take a zero-page address however written. */
export const STORE_ADDRESSES = {
  "zp,X": zeroPageIndexed("X", onlyZp),
  "zp,Y": zeroPageIndexed("Y", onlyZp),
};

export function valueIn(address: Mode<Pointer>): Mode<Byte> {
  return mode({ reads: [ram, address], run: (ram, at) => ram.load(byte, at) });
}
