// The peer for the 6502: an interpreter as one would write it for speed. It is one `switch` with a
// case for each opcode, registers in locals, and N and Z kept lazily as the last result. The pieces
// below are pasted into the cases, as C's macros would be. Only the opcodes and their base cycles come
// from the description.
import { gasModelFor, mnemonicOf, tariffOf } from "#core";
import { mos6502 } from "#mos6502";

const NEXT_BYTE = "m[pc++]";
const NEXT_WORD = "(m[pc++] | m[pc++] << 8)";
const indexed = (base: string, by: string, crossing: boolean): string =>
  `t = ${base}; at = t + ${by} & 65535; ${crossing ? `cycles += (t & 255) + ${by} >> 8;` : ""}`;

/** Each leaves an address in `at`. */
const MODES: Record<string, (crossing: boolean) => string> = {
  "#": () => "at = pc++;",
  zp: () => `at = ${NEXT_BYTE};`,
  "zp,X": () => `at = ${NEXT_BYTE} + x & 255;`,
  "zp,Y": () => `at = ${NEXT_BYTE} + y & 255;`,
  abs: () => `at = ${NEXT_WORD};`,
  "abs,X": (crossing) => indexed(NEXT_WORD, "x", crossing),
  "abs,Y": (crossing) => indexed(NEXT_WORD, "y", crossing),
  "(zp,X)": () => `t = ${NEXT_BYTE} + x & 255; at = m[t] | m[t + 1 & 255] << 8;`,
  "(zp),Y": (crossing) =>
    `t = ${NEXT_BYTE}; ${indexed("m[t] | m[t + 1 & 255] << 8", "y", crossing)}`,
  "(abs)": () => `t = ${NEXT_WORD}; at = m[t] | m[t & 0xff00 | t + 1 & 255] << 8;`,
};

// Z is set if the low byte of `nz` is zero, and N if its bit 7 or bit 15 is set.
const STATUS = "c | (nz & 255 ? 0 : 2) | i << 2 | d << 3 | 32 | v << 6 | (nz & 0x8080 ? 128 : 0)";
const push = (value: string): string => `m[256 | s] = ${value}; s = s - 1 & 255;`;
const PULL = "m[256 | (s = s + 1 & 255)]";
const PULL_STATUS = `t = ${PULL}; c = t & 1; i = t >> 2 & 1; d = t >> 3 & 1; v = t >> 6 & 1;
  nz = (t & 128) << 8 | ~t & 2;`;
const compare = (register: string): string =>
  `t = ${register} - m[at]; c = ~t >> 8 & 1; nz = t & 255;`;
const branch = (test: string): string => `t = ${NEXT_BYTE} << 24 >> 24;
  if (${test}) {
    at = pc + t & 65535; cycles += (at ^ pc) > 255 ? 2 : 1; pc = at;
    if (t === -2) break run;
  }`;

/** `$` is the accumulator or the byte in memory. */
const OPERATIONS: Record<string, string> = {
  LDA: "nz = a = $;",
  LDX: "nz = x = $;",
  LDY: "nz = y = $;",
  STA: "$ = a;",
  STX: "$ = x;",
  STY: "$ = y;",
  TAX: "nz = x = a;",
  TAY: "nz = y = a;",
  TXA: "nz = a = x;",
  TYA: "nz = a = y;",
  TSX: "nz = x = s;",
  TXS: "s = x;",
  INX: "nz = x = x + 1 & 255;",
  INY: "nz = y = y + 1 & 255;",
  DEX: "nz = x = x - 1 & 255;",
  DEY: "nz = y = y - 1 & 255;",
  ORA: "nz = a |= $;",
  AND: "nz = a &= $;",
  EOR: "nz = a ^= $;",
  ADC: `t = $; u = a + t + c;
    if (d === 0) { v = ((a ^ u) & (t ^ u)) >> 7 & 1; c = u >> 8; nz = a = u & 255; }
    else {
      nz = u & 255 ? 1 : 0; u = (a & 15) + (t & 15) + c;
      u = (a & 240) + (t & 240) + (u > 9 ? (u + 6 & 15) + 16 : u);
      nz |= (u & 128) << 8; v = ((a ^ u) & (t ^ u)) >> 7 & 1; c = u >= 160 ? 1 : 0; a = u + 96 * c & 255;
    }`,
  SBC: `t = $; u = a - t - 1 + c; v = ((a ^ u) & (a ^ t)) >> 7 & 1; nz = u & 255;
    if (d === 0) a = nz;
    else {
      at = (a & 15) - (t & 15) - 1 + c;
      at = (a & 240) - (t & 240) + (at < 0 ? (at - 6 & 15) - 16 : at);
      a = (at < 0 ? at - 96 : at) & 255;
    }
    c = ~u >> 8 & 1;`,
  CMP: compare("a"),
  CPX: compare("x"),
  CPY: compare("y"),
  BIT: "t = $; v = t >> 6 & 1; nz = (t & 128) << 8 | t & a;",
  ASL: "t = $; c = t >> 7; $ = nz = t << 1 & 255;",
  LSR: "t = $; c = t & 1; $ = nz = t >> 1;",
  ROL: "t = $; $ = nz = t << 1 & 255 | c; c = t >> 7;",
  ROR: "t = $; $ = nz = t >> 1 | c << 7; c = t & 1;",
  INC: "$ = nz = $ + 1 & 255;",
  DEC: "$ = nz = $ - 1 & 255;",
  BPL: branch("(nz & 0x8080) === 0"),
  BMI: branch("(nz & 0x8080) !== 0"),
  BVC: branch("v === 0"),
  BVS: branch("v !== 0"),
  BCC: branch("c === 0"),
  BCS: branch("c !== 0"),
  BNE: branch("(nz & 255) !== 0"),
  BEQ: branch("(nz & 255) === 0"),
  JMP: "t = pc - 3; pc = at; if (t === at) break run;",
  JSR: `at = ${NEXT_WORD}; ${push("pc - 1 >> 8")} ${push("pc - 1")} pc = at;`,
  RTS: `pc = (${PULL} | ${PULL} << 8) + 1 & 65535;`,
  BRK: `${push("pc + 1 >> 8")} ${push("pc + 1")} ${push(`16 | ${STATUS}`)}
    i = 1; pc = m[0xfffe] | m[0xffff] << 8;`,
  RTI: `${PULL_STATUS} pc = ${PULL} | ${PULL} << 8;`,
  PHA: push("a"),
  PLA: `nz = a = ${PULL};`,
  PHP: push(`16 | ${STATUS}`),
  PLP: PULL_STATUS,
  CLC: "c = 0;",
  SEC: "c = 1;",
  CLI: "i = 0;",
  SEI: "i = 1;",
  CLV: "v = 0;",
  CLD: "d = 0;",
  SED: "d = 1;",
  NOP: "",
};

export interface Outcome {
  readonly pc: number;
  readonly a: number;
  readonly x: number;
  readonly y: number;
  readonly s: number;
  readonly p: number;
  readonly cycles: number;
}

/** Runs from `pc` until a jump to itself, or until it has used `limit` cycles, below 2^30. */
export type Interpreter = (memory: Uint8Array, pc: number, limit: number) => Outcome;

export function interpreterByHand(): Interpreter {
  const tariff = tariffOf(mos6502, gasModelFor(mos6502));
  const cases = Object.values(mos6502.instructions).map((definition) => {
    const mode = definition.name.split(" ")[1] ?? "";
    const { base, weights } = tariff(definition);
    const address = MODES[mode]?.(weights.crossings === 1) ?? "";
    const operation = OPERATIONS[mnemonicOf(definition)]!.replaceAll(
      "$",
      mode === "A" ? "a" : "m[at]",
    );
    return `case ${definition.code}: cycles += ${base}; ${address} ${operation} break;`;
  });
  const body = `
    let a = 0, x = 0, y = 0, s = 0xfd, c = 0, i = 1, d = 0, v = 0, nz = 1, cycles = 0, at = 0, t = 0, u = 0;
    run: while (cycles < limit) {
      switch (m[pc++]) { ${cases.join("\n")} default: pc--; break run; }
    }
    return { pc, a, x, y, s, p: ${STATUS}, cycles };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- it is made of the fixed pieces above
  return new Function("m", "pc", "limit", body) as Interpreter;
}
