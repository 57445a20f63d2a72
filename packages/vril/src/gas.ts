import type { GasModel } from "#core";

export const counters = {
  items:
    "Array elements written, tested, newly allocated or handed to the host. A scalar counts none.",
  strings: "Elements of arrays of strings that are written or compared.",
  listed:
    "The lengths of an ALLOC, the indices of an element, or the arguments of a CALL, an EX or a variadic function.",
  moved: "Elements of the smaller array of a REORD, which it copies one by one.",
  floatNumerals: "Those of the numerals that are floats, which take longest.",
  numerals: "Numbers that are cast to or from a string, or printed by `print` and `println`.",
  operations:
    "The arithmetic of a function of the standard library: 1 for a square root, 24 for a sine.",
  dimensions: "Dimensions past the eighth of the arrays that are reordered or handed to the host.",
  links: "Cells that are linked to the cell whose own link is made or cut.",
  quotientBits: "Bits in the quotients of a REM of float arrays, which is a long division.",
  chars: "Characters of the strings that are copied, joined, compared, cast or handed to the host.",
};

const allocation = { weights: { items: 8 } };

export const defaultGas: GasModel = {
  format: 1,
  name: "default",
  doc: "An instruction costs 32, an element of a fast kernel 1, and a byte of memory about 1.",
  default: {
    base: 32,
    weights: {
      items: 1,
      listed: 16,
      strings: 64,
      numerals: 128,
      chars: 2,
      operations: 8,
      dimensions: 16,
      links: 32,
    },
  },
  instructions: {
    ALLOC: allocation,
    ALLOCR: allocation,
    ALLOCP: allocation,
    // They test all of one operand before they compute.
    ANDM: { base: 64 },
    ORM: { base: 64 },
    DIV: { weights: { items: 2 } },
    // The remainder of floats far apart in size is a long division.
    REM: { base: 96, weights: { items: 64 } },
    REORD: { base: 128, weights: { items: 16 } },
    CALLX: { base: 256, weights: { items: 32 } },
    EX: { base: 256, weights: { items: 32, listed: 64 } },
    END: { base: 128, weights: { items: 32 } },
  },
};
