import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assemble, backendsOf, decode, disassemble, fromHex, run, toHex, writeImage } from "#core";
import { mos6502 } from "#mos6502";

const example = (name) =>
  readFileSync(new URL(`../../../examples/mos6502/${name}`, import.meta.url), "utf8");
const hex = (text) => toHex(writeImage(assemble(mos6502, text), "flat"));
const lines = (text) => text.replaceAll(" / ", "\n ");
const messages = (text) => run(mos6502, lines(text)).diagnostics?.map(({ message }) => message);

/** The report, which every backend must agree on. */
function everywhere(text, options = {}) {
  const [first, ...others] = backendsOf(mos6502).map((backend) => ({
    ...run(mos6502, lines(text), { backend, limits: { steps: 100_000 }, ...options }),
    backend: "",
  }));
  for (const other of others) expect(other).toEqual(first);
  return first;
}

// The base cycles of each opcode, by its two hex digits. A dot is no instruction.
const CYCLES = `
  76...35.322..46.  25...46.24...47.  66..335.422.446.  25...46.24...47.
  66...35.322.346.  25...46.24...47.  66...35.422.546.  25...46.24...47.
  .6..333.2.2.444.  26..444.252..5..  262.333.222.444.  25..444.242.444.
  26..335.222.446.  25...46.24...47.  26..335.222.446.  25...46.24...47.`.replace(/\s/g, "");

test("it has the 151 documented opcodes, each with its cycles", () => {
  expect(Object.keys(mos6502.instructions)).toHaveLength(151);
  const measured = Array.from({ length: 256 }, (_, code) => {
    const report = run(mos6502, Uint8Array.of(code, 0, 0), {
      backend: "reference",
      limits: { steps: 1 },
    });
    const isTaken = [0x10, 0x50, 0x90, 0xd0].includes(code);
    return report.trap?.code === "IllegalInstruction" ? "." : report.gas - Number(isTaken);
  });
  expect(measured.join("")).toBe(CYCLES);
});

test.each([
  ["LDX #1 / LDA $20fe,X", 2 + 4],
  ["LDX #2 / LDA $20fe,X", 2 + 5],
  ["LDX #2 / STA $20fe,X / INC $20fe,X", 2 + 5 + 7],
  ["LDY #$ff / STY $10 / CMP ($10),Y", 2 + 3 + 6],
  [".org $06fb / SEC / BCS on / NOP / NOP / on:", 2 + 4],
  [".org $06fd / SEC / BCS on / on:", 2 + 3],
])("crossing a page: %s", (text, cycles) => {
  expect(everywhere(text)).toMatchObject({ status: "halted", gas: cycles });
});

describe("syntax", () => {
  test.each([
    [
      "ADC #1 / ADC 1 / ADC 1,X / ADC 256 / ADC 256,x / ADC 1,Y / ADC (1,X) / adc (1),y",
      "6901650175016d00017d000179010061017101",
    ],
    [
      "LDA $0010 / LDA a:16 / LDA z:$0010 / STX $0010,Y / LDA ($0010),Y",
      "ad1000ad1000a5109610b110",
    ],
    ["ASL / ASL A / ASL a:1 / JMP ($1234) / LDA (1+2)*3 / LDA #-1", "0a0a0e01006c3412a509a9ff"],
    [
      "LDA #<text / LDX #>text+1 / LDY #%101 / CMP #';' / text: .byte \"a\", 0",
      "a908a207a005c93b6100",
    ],
    ["LDA later / LDA (later),Y / later = $80", "a580b180"],
    ["* = $c000\nloop DEX\n BNE loop\nend\n JMP *\n .word end", "cad0fd4c03c003c0"],
    ["one: / @x: BNE @x / two: / @x: BNE @x", "d0fed0fe"],
  ])("%j", (text, bytes) => {
    expect(hex(lines(text))).toBe(bytes);
  });

  test.each([
    ["LDA ($1234),Y", "expected an integer from 0 to 255, found `$1234`, which is 4660"],
    ["LDA ($12)", "this instruction has no such indirect form"],
    ["LDA ($12),X", "this instruction has no such indirect form"],
    ["STX $1234,Y", "expected an integer from 0 to 255, found `$1234`, which is 4660"],
    ["STA #1", "`STA` has no such form"],
    ["BNE *+200", "the distance to the label is 198, outside -128 to 127"],
    [
      ".org $ffff / JMP 0",
      "the bytes from 0xffff to 0x10001 do not fit in memory, which ends at 0xffff",
    ],
  ])("refuses %j", (text, message) => {
    expect(messages(text)).toEqual([message]);
  });

  test("every opcode survives disassembly, with small operands too", () => {
    const bytes = Uint8Array.from({ length: 3 * 256 }, (_, i) => [i / 3, 0x10, 0][i % 3]);
    expect(hex(disassemble(decode(mos6502, bytes)))).toBe(toHex(bytes));
  });
});

describe("arithmetic", () => {
  const bcd = (n) => Math.floor(n / 10) * 16 + (n % 10);
  const { "ADC #": adc, "SBC #": sbc } = mos6502.instructions;
  const after = (definition, a, m, carry) =>
    run(mos6502, Uint8Array.of(0xf8, carry ? 0x38 : 0x18, 0xa9, a, definition.code, m), {
      backend: "reference",
    }).state;

  test("decimal mode adds and subtracts decimal digits", () => {
    for (let i = 0; i < 100; i++) {
      const [a, m, carry] = [(i * 37) % 100, (i * 61 + (i >> 3)) % 100, (i >> 1) & 1];
      const [sum, difference] = [
        after(adc, bcd(a), bcd(m), carry),
        after(sbc, bcd(a), bcd(m), carry),
      ];
      expect([sum.a, sum.p & 1]).toEqual([bcd((a + m + carry) % 100), Number(a + m + carry > 99)]);
      const exact = a - m - 1 + carry;
      expect([difference.a, difference.p & 1]).toEqual([
        bcd((exact + 100) % 100),
        Number(exact >= 0),
      ]);
    }
  });

  test.each([
    ["CLC / LDA #$7f / ADC #1", 0x80, "NV"],
    ["SEC / LDA #$ff / ADC #0", 0, "ZC"],
    ["SEC / LDA #$80 / SBC #1", 0x7f, "VC"],
    ["CLC / LDA #0 / SBC #0", 0xff, "N"],
    ["SED / CLC / LDA #$99 / ADC #1", 0, "NC"],
    ["SED / SEC / LDA #$79 / ADC #0", 0x80, "NV"],
    ["SED / CLC / LDA #$0f / ADC #$0f", 0x14, ""],
    ["LDA #$c0 / STA 0 / LDA #1 / BIT 0", 1, "NVZ"],
    ["SEC / LDA #$81 / ROR A / ROL A / ROL A", 0x03, "C"],
    ["LDA #5 / CMP #6", 5, "N"],
  ])("%s", (text, a, set) => {
    const { state } = everywhere(text);
    const flags = [..."NV----ZC"].filter((name, i) => name !== "-" && state.p & (128 >> i));
    expect([state.a, flags.join("")]).toEqual([a, set]);
  });
});

test.each([
  ["zp,X wraps", "LDA #7 / STA 1 / LDX #2 / LDY $ff,X", { y: 7 }],
  ["a pointer at $FF wraps", "LDA #6 / STA 0 / LDA ($ff),Y", { a: 0xa9 }],
  [
    "JMP (abs) stays in its page",
    "LDA #6 / STA $1000 / LDA #<on / STA $10ff / JMP ($10ff) / INX / on:",
    { x: 0 },
  ],
  [
    "the stack wraps",
    "LDX #0 / TXS / JSR sub / JMP * / sub: TSX / RTS",
    { x: 0xfe, s: 0, pc: 0x606 },
  ],
  ["PHP sets bits 4 and 5", "PHP / PLA", { a: 0x34, p: 0x24 }],
  ["a store changes the next instruction", "LDA #$e8 / STA next / next: DEX", { x: 1 }],
  [
    "a loop changes its own operand",
    "LDX #200 / top: LDA #0 / INC top+1 / DEX / BNE top",
    { a: 199 },
  ],
  ["a jump into an instruction", "JMP on+1 / on: BIT $05a9", { a: 5 }],
  ["a jump over one byte of data", "JMP on / .byte $ad / on: LDA #1", { a: 1 }],
  ["a branch to itself halts", "LDA #0 / BEQ * / INX", { pc: 0x602, x: 0 }],
  ["so does an indirect jump", "on: JMP (to) / to: .word on", { pc: 0x600 }],
  ["and BRK without a handler", "LDA #9 / BRK / INX", { pc: 0, a: 9, x: 0 }],
  [
    "RTI skips BRK's second byte",
    "BRK / INX / JMP * / irq: PLA / PHA / RTI / .org $fffe / .word irq",
    { a: 0x34, x: 0, pc: 0x602 },
  ],
])("%s", (_, text, state) => {
  expect(everywhere(text)).toMatchObject({ status: "halted", state });
});

describe("interrupts", () => {
  const handlers = "irq: INY / PLA / PHA / RTI / nmi: DEY / RTI / .org $fffa / .word nmi, 0, irq";
  const raised = (text, line, at) =>
    everywhere(`${text} / ${handlers}`, { interrupts: [{ line, at }] });

  test("one is taken between instructions, for 7 cycles, with bit 4 clear", () => {
    expect(raised("CLI / NOP / NOP / JMP *", "IRQ", 3)).toMatchObject({
      gas: 6 + 7 + 15 + 3,
      state: { y: 1, a: 0x20 },
    });
  });

  test("I holds an IRQ back, but not an NMI", () => {
    expect(raised("NOP / NOP / JMP *", "IRQ", 1).state.y).toBe(0);
    expect(raised("NOP / NOP / JMP *", "NMI", 1).state.y).toBe(255);
  });

  test("a jump to itself waits for one that is coming", () => {
    expect(raised("CLI / JMP *", "IRQ", 98)).toMatchObject({
      gas: 98 + 7 + 15 + 3,
      state: { y: 1 },
    });
  });
});

test("a run starts at the reset vector, or where it is told", () => {
  const flat = new Uint8Array(2 ** 16);
  flat.set(fromHex("e8e84c0280"), 0x8000);
  flat.set([0, 0x80], 0xfffc);
  expect(run(mos6502, flat).state).toMatchObject({ x: 2, pc: 0x8002 });
  expect(run(mos6502, flat.subarray(0x8000), { loadAddress: 0x8000, entry: 0x8001 }).state.x).toBe(
    1,
  );
});

test("the examples", () => {
  const input = JSON.parse(example("hello.input.json"));
  expect(everywhere(example("hello.a65"), { input }).output).toBe("Hello from the 6502.\n");
  expect(everywhere(example("fibonacci.a65")).state.memory.$0000).toMatch(/^8141/);
  expect(
    everywhere(example("interrupts.a65"), { interrupts: [{ line: "irq", at: 500 }] }).state.x,
  ).toBe(51);
  const { a, x } = run(mos6502, example("workloads/sieve.a65"), {
    constants: { ROUNDS: "1" },
  }).state;
  expect(a + 256 * x).toBe(1900);
});

test("a routine that was compiled for one mode notices the other", () => {
  const report = everywhere(
    "JSR sum / STA $10 / SED / JSR sum / STA $11 / CLD / JSR sum / JMP * / " +
      "sum: LDX #99 / LDA #0 / more: CLC / ADC #1 / DEX / BNE more / RTS",
  );
  expect(report.state).toMatchObject({ a: 99, memory: { $0010: expect.stringMatching(/^6399/) } });
});

test("a loop whose branches cost extra runs out of gas at the same place everywhere", () => {
  for (let gas = 300; gas < 320; gas++) {
    const report = everywhere("more: INX / BPL more / BMI more", { limits: { gas } });
    expect(report.trap.code).toBe("OutOfGas");
  }
});
