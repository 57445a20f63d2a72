import { describe, expect, test } from "vitest";
import { assemble, defineIsa, disassemble, forms, integer, mode, op, registersOf } from "#core";
import { run, signed, toHex, unsigned, variantOf, vocabularyOf } from "#core";

const r = registersOf({ count: 2, type: "int32", initial: () => 0 });
const [small, large] = [integer("n", unsigned(8)), integer("n", signed(16))];

const short = mode({ name: "#b", operands: [small], layout: "#{n}", reads: [small] });
const long = mode({ name: "#w", operands: [large], layout: "#{n}", reads: [large] });
const plain = mode({ name: "n", operands: [small], reads: [small], run: (n) => 1000 + n });
const counting = mode({
  name: "(n)+",
  operands: [small],
  layout: "({n})+",
  reads: [small, r.at(1)],
  writes: [r.at(1)],
  counters: { turns: (_, count) => count },
  run: (n, count) => [n + count, count + 1],
});

const toy = defineIsa({
  id: "toy",
  storage: { r },
  encoding: { illegal: "Illegal", loadAddress: 16 },
  syntax: {
    dialect: { operators: { "%low": { apply: (value) => value & 255n } } },
    aliases: { ".db": ".byte", plus: "add" },
  },
  instructions: forms(
    "add",
    [
      [short, 1],
      [long, 2],
      [plain, 3],
      [counting, 4],
    ],
    (source, code) =>
      op({
        code,
        doc: "Adds.",
        reads: [source, r.at(0)],
        writes: [r.at(0)],
        counters: { sum: (value, total) => value + total },
        run: (value, total) => value + total,
      }),
  ),
});

const hex = (text) => toHex(assemble(toy, text).bytes);
const messages = (text) =>
  run(toy, text).diagnostics?.map(({ line, message }) => `${line}: ${message}`);

describe("forms and modes", () => {
  test("the marks choose the form, and then the first that the value fits", () => {
    expect(hex("add #1\nADD #256\nplus #-1\nadd (1)\nadd (1)+")).toBe(
      "0101" + "020001" + "02ffff" + "0301" + "0401",
    );
    expect(hex("add #later\nlater = 5")).toBe("0105");
    expect(disassemble(assemble(toy, "add (1)+\nadd #300"))).toBe("add (1)+\nadd #300\n");
  });

  test("a mode's writes and counters join the instruction's", () => {
    for (const backend of ["reference", "closure", "switch", "jit"]) {
      const report = run(toy, "add (5)+\nadd (5)+\nadd 1", { backend });
      expect(report).toMatchObject({ state: { r: [1012, 2] }, gas: 3 + 1 + (5 + 11 + 1012) });
    }
  });

  test("a model prices a mnemonic, or one form of it", () => {
    const gasModel = {
      format: 1,
      name: "m",
      instructions: { "add #w": { base: 100 }, add: { base: 7 } },
    };
    expect(run(toy, "add #1\nadd #1000\nadd 1", { gasModel }).gas).toBe(114);
  });

  test("a variant can replace one form, and an editor is offered the mnemonic once", () => {
    const other = variantOf(toy, {
      id: "other",
      instructions: { "add n": op({ code: 9, doc: ".", operands: [small] }) },
    });
    expect(toHex(assemble(other, "add 1\nadd #1").bytes)).toBe("09010101");
    expect(vocabularyOf(toy).words.filter(({ name }) => name.startsWith("add"))).toHaveLength(1);
  });

  test("a value that fits no form is named", () => {
    expect(messages("add #70000\nadd (256)+")).toEqual([
      "1: expected an integer from -32768 to 32767, found `70000`",
      "2: expected an integer from 0 to 255, found `256`",
    ]);
  });
});

test.each([
  [".byte 1+2*3, (1+2)*3, 1|2+4, 7/2, -7%4, ~0, !5, 1<<2+1, 2>1", "07090703fdff0005ff"],
  [".db 'a', '\\n', %low(0x1234)+1, \"hi\"", "610a356869"],
  ['.ascii "é\\101\\x42"\n.asciz "a", "b"', "c3a94142" + "61006200"],
  [
    ".half 1, -2\n.word .\n.float 1.5\n.uleb128 300\n.sleb128 -65",
    "0100feff14000000" + "0000c03f" + "ac02bf7f",
  ],
  ["a = b + 1\n.byte a\n.equ b, c * 2\nc equ 3", "07"],
  [".set i, 0\n.rept 3\n.byte i\n.set i, i + 1\n.endr", "000102"],
  ["1: .byte 1f - 1b\n1: .byte 1b, 1f\n1:", "011113"],
  [".byte 1\n.align 4\n.byte 2\n.p2align 1, 9\n.zero 2\n.fill 2, 2, 7", "010000000209000007000700"],
  [".byte d\n.data\nd: .byte 5\n.text\n.byte 6", "120605"],
  [".org 20\n.byte .", "0000000014"],
  [".macro m a, b=2\nl\\@: .byte \\a + \\b\n.endm\nm 1\nm 3, 4", "0307"],
  [
    ".if 0\n.if 1\nno\n.endif\n.elseif 2 > 1\n.byte 1\n.else\nno\n.endif\n.ifndef x\n.byte 2\n.endif",
    "0102",
  ],
  [".irp x, 1, 2\n.byte \\x\n.endr", "0102"],
  [".byte 100 / (b - a)\na: .zero 4\nb:", "1900000000"],
])("assembles %j", (text, bytes) => {
  expect(hex(text)).toBe(bytes);
});

test("a long chain of constants, each defined after its use", () => {
  const names = Array.from({ length: 2000 }, (_, i) => (i * 773) % 2000);
  const text = names.map((i) => `c${i} = c${i + 1} + 1`).join("\n");
  expect(hex(`.half c0\n${text}\nc2000 = 0`)).toBe("d007");
});

test.each([
  ["a = b\nb = a\n.byte a", "1: `a` is defined in terms of itself"],
  [".byte 1/0", "1: this divides by zero"],
  [".byte x + 300\nx:", "1: expected an integer of 8 bits, found `x + 300`, which is 317"],
  [".byte 1b", "1: label `1b` is not defined"],
  [".byte %high(1)", "1: unknown operator `%high`"],
  [".wrod 1", "1: unknown directive `.wrod`"],
  [".rept 2\n.byte 1", "1: `.rept` has no `.endr`"],
  [".macro m\nm\n.endm\nm", "4: macros and blocks nest more than 200 deep"],
  [
    ".rept 100000\n.rept 100000\n.endr\n.endr",
    "2: macros and repeats make more than 8388608 words",
  ],
  [".half 1\n.org 17\n.byte 1", "3: the addresses from 0x11 are used twice"],
  [".bss\n.byte 1", "2: section `.bss` can hold only zeros"],
  [".zero 4000000000", "1: the bytecode passes the limit of 67108864 bytes"],
  [`.byte ${"(".repeat(300)}`, "1: nesting deeper than 200 levels"],
  ["a = 1 << 4000\nb = a * a", "2: this value has more than 4096 bits"],
])("refuses %j", (text, message) => {
  expect(messages(text)).toEqual([message]);
});
