import { describe, expect, test } from "vitest";
import {
  assemble,
  bits,
  decode,
  defineIsa,
  disassemble,
  fromHex,
  instructionAt,
  integer,
  jump,
} from "#core";
import { label, memoryOf, op, Problem, registersOf, Rejection, run, toHex, unsigned } from "#core";
import { variantOf, whereIs, writeImage } from "#core";

const word = bits(32);
const r = registersOf({ count: 1, type: word });
const ram = memoryOf({ size: 2 ** 32 });
const [n, to] = [integer("n", unsigned(8)), label("to", unsigned(32))];

const toy = defineIsa({
  id: "toy",
  storage: { r, ram },
  fetchesFrom: ram,
  encoding: { illegal: "Illegal", loadAddress: 0x100, elf: { machine: 40 } },
  syntax: { dialect: {} },
  loaders: [
    {
      name: "tape",
      extensions: [".tape"],
      recognises: (bytes) => bytes[0] === 0xee,
      load(bytes) {
        if (bytes[0] !== 0xee) throw new Problem("this is no tape");
        return {
          segments: [{ address: bytes[1], bytes: bytes.slice(2) }],
          end: bytes[1] + bytes.length - 2,
        };
      },
    },
  ],
  instructions: {
    add: op({
      code: 1,
      doc: ".",
      operands: [n],
      reads: [r.at(0), word.of(n)],
      writes: [r.at(0)],
      run: (a, b) => a.add(b),
    }),
    jmp: op({ code: 2, doc: ".", operands: [to], flow: jump(to) }),
  },
  state: (machine) => ({ sum: machine.of(r).get(0) }),
});

const SOURCE = `
  .org 0xfffefff8
  add 100
  .type _start, @function
  _start: add 1
  jmp far
  .size _start, . - _start
  .org 0x20
  far: add 2
  .bss
  .org 0x1000
  room: .zero 100000000`;
const program = assemble(toy, SOURCE);
const refusal = (bytes, options = {}) => run(toy, bytes, options).diagnostics?.[0];
const ascii = (text) => new TextEncoder().encode(text);

test("a source is bare bytes where those run the same, and otherwise an ELF file", () => {
  expect(toHex(assemble(toy, "add 1").bytes)).toBe("0101");
  const spread = assemble(toy, ".org 0x2000\nadd 9\n_start: add 1\n.bss\nroom: .zero 100000000");
  expect(spread.bytes.length).toBeLessThan(20_000);
  const { image } = decode(toy, spread.bytes);
  expect(image).toMatchObject({
    entry: 0x2002,
    end: 0x2004,
    segments: [{ size: 4 }, { size: 1e8 }],
  });
  expect(image.symbols.map(({ name }) => name)).toEqual(["_start", "room"]);
  expect(run(toy, spread.bytes).state).toEqual({ sum: 1 });
});

describe("an image", () => {
  const placed = assemble(toy, SOURCE.replace(/\.bss[^]*/, ""));
  const contents = ({ image }) => [
    image.entry,
    image.segments.map(({ address, bytes }) => [address, toHex(bytes)]),
  ];

  test.each(["elf", "ihex"])("survives %s", (format) => {
    expect(contents(decode(toy, writeImage(placed, format)))).toEqual(contents(placed));
  });

  test("survives disassembly, also where the ISA has no dialect", () => {
    const plain = variantOf(toy, { id: "plain", syntax: {} });
    const loaded = decode(plain, placed.bytes);
    expect(contents(assemble(plain, disassemble(loaded)))).toEqual(contents(placed));
  });

  test("knows the source and the symbol of an address", () => {
    expect(whereIs(placed, 0xfffefffc)).toMatchObject({ symbol: "_start+0x2", span: { line: 6 } });
    expect(whereIs(placed, 0xffff0001).symbol).toBeUndefined();
  });

  test("lists data so that it hides no instruction", () => {
    const { instructions } = assemble(toy, ".byte 2\nadd 1\nadd 2");
    expect(instructions.map(({ definition }) => definition.name)).toEqual([".bytes", "add", "add"]);
    expect(instructionAt(toy, fromHex("0201"), 2 ** 32 - 2)).toMatchObject({
      size: 1,
      definition: { name: ".bytes" },
    });
  });

  test("is not decoded until a run or a listing needs it", () => {
    let reads = 0;
    const counted = { ...n, read: (from) => (reads++, n.read(from)) };
    const watched = variantOf(toy, {
      id: "watched",
      instructions: { add: op({ code: 1, doc: ".", operands: [counted] }) },
    });
    const bytes = new Uint8Array(2 ** 20).fill(1);
    expect(run(watched, bytes, { limits: { steps: 3 } }).trap.code).toBe("StepLimit");
    expect(reads).toBeLessThan(1000);
  });
});

test("options place a flat image, and choose the entry", () => {
  const moved = decode(toy, fromHex("01050107"), "f", { loadAddress: 0x8000, entry: 0x8002 });
  expect(run(toy, moved.bytes).state).toEqual({ sum: 7 });
  expect(run(toy, "add 1\nsecond: add 2", { entry: "second" }).state).toEqual({ sum: 2 });
  expect(refusal(program.bytes, { entry: "_strat" })).toMatchObject({
    hint: "did you mean `_start`?",
  });
  expect(refusal(program.bytes, { loadAddress: 0 }).message).toContain("only a flat image");
  expect(refusal(fromHex("0101"), { loadAddress: 2 ** 32 - 1 }).message).toContain(
    "do not fit in memory",
  );
});

test("an ISA's own loader is chosen by content, extension or name", () => {
  expect(run(toy, fromHex("ee400103")).state).toEqual({ sum: 3 });
  expect(refusal(fromHex("0103"), { file: "A.TAPE" })).toEqual({
    file: "A.TAPE",
    message: "this is no tape",
  });
  expect(run(toy, fromHex("ee400103"), { format: "flat" }).trap.code).toBe("Illegal");
});

describe("ELF", () => {
  const changed = (offset, ...values) => program.bytes.map((byte, i) => values[i - offset] ?? byte);

  test.each([
    [changed(18, 62), "this ELF file is for x86-64, not for toy"],
    [changed(4, 2), "this ELF file is for 64-bit ARM, but toy loads 32-bit files"],
    [changed(16, 1), "this ELF file is an object file, not a static executable"],
    [changed(52, 3), "this ELF file is linked dynamically"],
    [changed(72, 0, 0, 0, 0), "this ELF file is damaged: segment 0 has more bytes than room"],
    [
      program.bytes.subarray(0, 30),
      "this ELF file is damaged: its header ends at byte 52, but the file has only 30",
    ],
  ])("is refused by name: %#", (bytes, message) => {
    expect(refusal(bytes).message).toBe(message);
  });

  test("any damage to its tables ends in a program or a refusal", () => {
    const { bytes } = program;
    const places = [
      ...Array(160).keys(),
      ...Array.from({ length: 400 }, (_, i) => bytes.length - 1 - i),
    ];
    let refused = 0;
    for (const at of places) {
      try {
        disassemble(decode(toy, changed(at, 0xff)));
      } catch (error) {
        expect(error).toBeInstanceOf(Rejection);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(30);
  });
});

describe("Intel HEX", () => {
  const RECORDS = [":020000021000EC", ":0400100001050107DE", ":0400000310000012D7", ":00000001FF"];

  test("halts at the end of its code, and may list its records in any order", () => {
    const records = [":020012000107E4", ":020010000105E8", ":00000001FF"];
    expect(run(toy, ascii(records.join("\n"))).state).toEqual({ sum: 12 });
  });

  test("is the same in any line ending, letter case and encoding", () => {
    const text = RECORDS.join("\r\n");
    for (const bytes of [
      ascii(text),
      ascii(text.toLowerCase()),
      Buffer.from(`\uFEFF${text}`, "utf16le"),
    ]) {
      expect(decode(toy, bytes).image).toMatchObject({
        entry: 0x10012,
        segments: [{ address: 0x10010 }],
      });
    }
  });

  test.each([
    [
      RECORDS.with(1, ":0400100001050108DE"),
      { line: 2, message: expect.stringContaining("checksum") },
    ],
    [
      RECORDS.with(0, ":02zz00021000EC"),
      { line: 1, message: expect.stringContaining("hex digits") },
    ],
    [RECORDS.slice(0, 3), { message: expect.stringContaining("no end record") }],
    [RECORDS.with(2, RECORDS[1]), { message: expect.stringContaining("overlap") }],
  ])("is refused by name: %#", (records, fault) => {
    expect(refusal(ascii(records.join("\n")))).toMatchObject(fault);
  });
});
