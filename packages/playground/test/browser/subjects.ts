/** For each ISA, programs that show the same few things. */
export interface Subject {
  isa: string;
  /** It works out 6 * 7 in step `product`, which is on that line too, and then takes one more step. */
  source: string;
  product: number;
  storage: string;
  opcode: string;
  /** The start of a mnemonic, and its completion. */
  word: [typed: string, whole: string];
  example: string;
  /** Runs for well over a million steps. */
  long: { source: string; input?: string };
}

const THOUSAND = `{"vector": ${JSON.stringify(Array(1000).fill("1"))}}`;

export const SUBJECTS: Subject[] = [
  {
    isa: "arcturus",
    source: "ARC_START\nPUSH 6\nPUSH 7\nMUL 2\nARC_END",
    product: 4,
    storage: "stack",
    opcode: "03000000",
    word: ["JUMP_I", "JUMP_IF"],
    example: "factorial",
    long: { source: "ARC_START\nPUSH 0\nLABEL a\nPUSH 1\nADD 2\nJUMP a\nARC_END" },
  },
  {
    isa: "vril",
    source:
      "ALLOC int R0;\nALLOC int R1;\nMOV int R0 ~int:6;\nMOV int R1 ~int:7;\nMUL int R1 R0 R1;\nEND void -;",
    product: 5,
    storage: "cells",
    opcode: "03",
    word: ["MOVEL", "MOVELM"],
    example: "gcd",
    long: { source: "ALLOC int R0;\n#LABEL &a;\nADD int R0 R0 ~int:1;\nJMP bool - &a ~bool:true;" },
  },
  {
    isa: "mitra",
    source: "const.i8(6)\nconst.i8(7)\nmul(<0>, <1>)\nnop",
    product: 3,
    storage: "belt",
    opcode: "44 01",
    word: ["txinfo.lock", "txinfo.locktime"],
    example: "belt",
    long: { source: "const.i32(0)\nloop_fixed(4000000000)\nconst.i32(1)\nadd(<0>, <1>)\nend" },
  },
  {
    isa: "vil",
    source: "IMMS 6\nIMMS 7\nMUL 1\nPOPN 2",
    product: 3,
    storage: "stack",
    opcode: "35 01",
    word: ["LUNI", "LUNION"],
    example: "portfolio",
    long: {
      source: "IMMS 0\nLDV 1\nFOLD 2 1 1 0",
      input: `{"storage": {"1": ${THOUSAND}, "2": {"code": "POPN 1 LDV 1 FOLD 3 1 1 0"}, "3": {"code": "ADD 1 SWAP 1 POPN 1"}}}`,
    },
  },
];
