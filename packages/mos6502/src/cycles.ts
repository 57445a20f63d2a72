// The default gas model: the processor's own cycles.
import { mnemonicOf, type GasModel, type Op, type Price } from "#core";

/** To read a byte, by mode. An index that crosses a page takes one more. */
// prettier-ignore
const READING: Record<string, number> = {
  "#": 2, zp: 3, "zp,X": 4, "zp,Y": 4, abs: 4, "abs,X": 4, "abs,Y": 4, "(zp,X)": 6, "(zp),Y": 5,
};

/** Those that take more than 2 and have no mode. */
// prettier-ignore
const OTHERS: Record<string, number> = {
  PHA: 3, PHP: 3, PLA: 4, PLP: 4, "JMP abs": 3, "JMP (abs)": 5, JSR: 6, RTS: 6, RTI: 6, BRK: 7,
};

const STORES = ["STA", "STX", "STY"];
const CHANGES = ["ASL", "LSR", "ROL", "ROR", "INC", "DEC"];

function priceOf(name: string, { counters }: Op): Price {
  const mnemonic = mnemonicOf({ name });
  const reading = READING[name.slice(mnemonic.length + 1)];
  if (reading === undefined || name in OTHERS) return { base: OTHERS[name] ?? 2 };
  const extra = CHANGES.includes(mnemonic) ? 2 : 0;
  const writes = extra > 0 || STORES.includes(mnemonic);
  // A write cannot be taken back, so it waits for the high byte whether or not a page is crossed.
  if (writes && "crossings" in counters)
    return { base: reading + extra + 1, weights: { crossings: 0 } };
  return { base: reading + extra };
}

export function cyclesOf(instructions: Readonly<Record<string, Op>>): GasModel {
  return {
    format: 1,
    name: "default",
    isa: "mos6502",
    doc: "The cycles of the NMOS 6502.",
    unit: "cycles",
    parameters: { interrupt: 7 },
    default: { weights: { crossings: 1, taken: 1 } },
    instructions: Object.fromEntries(
      Object.entries(instructions).map(([name, each]) => [name, priceOf(name, each)]),
    ),
  };
}
