import { describe, expect, test } from "vitest";
import { assemble, decode, defineIsa, encode, integer, jump, label, leb128, list, op } from "#core";
import { operand, parseInteger, Problem, run, signed, toHex, unsigned } from "#core";

/** An ISA with `nop`, and one instruction for each operand. */
function isaWith(operands, rest = {}) {
  const instructions = Object.entries(operands).map(([name, each], i) => [
    name,
    op({ code: i + 1, doc: ".", operands: [each], ...(each.isLabel && { flow: jump(each) }) }),
  ]);
  const nop = op({ code: 0, doc: "." });
  return defineIsa({
    id: "toy",
    storage: {},
    instructions: { nop, ...Object.fromEntries(instructions) },
    ...rest,
  });
}

const hex = (isa, text) => toHex(assemble(isa, text).bytes);
const errors = (isa, text) => run(isa, text).diagnostics;

describe("a label is judged only once it has settled", () => {
  const ahead = label("to", unsigned(16), { relative: true, bias: 3 });
  const far = integer("n", unsigned(8), { min: 3, labels: true });
  const even = operand({
    ...far,
    parse(words) {
      const value = words.take("a label", (word) => words.label(word));
      if (value % 4 !== 0 || value <= words.address) throw new Problem("not aligned, or behind");
      return value;
    },
  });
  const isa = isaWith({ skip: ahead, far, even, table: list("all", unsigned(8), ahead) });

  test.each([
    ["skip end\nnop\nend: nop", "0101000000"],
    ["far end\nnop\nend:", "020300"],
    ["nop\neven end\nnop\nend:", "00030400"],
    ["table a b\na: nop\nb:", "04020300040000"],
  ])("%j", (text, bytes) => {
    expect(hex(isa, text)).toBe(bytes);
  });

  test("however many guesses are wrong", () => {
    const text = Array.from({ length: 200 }, (_, i) => `skip l${i}\nnop\nl${i}:`).join("\n");
    expect(hex(isa, text)).toBe("01010000".repeat(200));
  });

  test("and then its fault gives the true distance", () => {
    expect(errors(isa, "top: skip end\nskip top\nend:")).toMatchObject([
      { line: 2, message: "the distance to the label is -6, outside 0 to 65535" },
    ]);
  });

  test("a sample fits wherever its instruction stands", () => {
    const near = label("to", signed(8), { relative: true });
    const high = isaWith({ skip: ahead, near }, { encoding: { loadAddress: 1000 } });
    for (const definition of [high.instructions.skip, high.instructions.near]) {
      const operands = [definition.operands[0].sample({ int: () => 0 }, 1000)];
      const [read] = decode(high, encode(high, [{ definition, operands }])).instructions;
      expect(read.operands).toEqual(operands);
    }
  });
});

test("a word that spells a number is one, unless a label has that name", () => {
  const read = (word) =>
    /^\$[\da-f]+$/.test(word) ? BigInt(`0x${word.slice(1)}`) : parseInteger(word);
  const isa = isaWith(
    { both: integer("n", unsigned(8), { labels: true }) },
    { syntax: { integer: read } },
  );
  expect(hex(isa, "both $20")).toBe("0120");
  expect(hex(isa, "both $20\n$20:")).toBe("0102");
});

describe("sizes that depend on each other", () => {
  let reads = 0;
  const counted = (base) => operand({ ...base, parse: (words) => (reads++, base.parse(words)) });
  const isa = isaWith({
    jmp: counted(label("to", leb128(32))),
    rel: counted(label("to", leb128(32, { signed: true }), { relative: true })),
  });
  const filler = (count) => `.bytes ${"00".repeat(count)}`;

  /** Each jump that takes a third byte pushes the next label past 2^14. */
  function chain(count, order) {
    const jumps = Array.from({ length: count }, (_, i) => `jmp l${order(i)}`);
    const labels = Array.from({ length: count }, (_, i) => `l${count - 1 - i}: nop`);
    return [...jumps, filler(2 ** 14 - 4 * count + 1), ...labels].join("\n");
  }

  test.each([
    ["in order", (i) => i],
    ["backwards", (i) => 999 - i],
    ["shuffled", (i) => (i * 387) % 1000],
  ])("a thousand jumps that grow in turn, %s, take linear work", (_, order) => {
    reads = 0;
    const { instructions } = assemble(isa, chain(1000, order));
    const jumps = instructions.slice(0, 1000);
    const last = instructions.at(-1).address;
    expect(jumps.map(({ operands }) => operands[0])).toEqual(jumps.map((_, i) => last - order(i)));
    expect(jumps.every(({ size }) => size === 4)).toBe(true);
    expect(reads).toBeLessThan(25 * 1000);
  });

  test("so do relative jumps that each span the next", () => {
    reads = 0;
    const link = (i) => `rel l${i}\n${filler(19)}\n${i > 0 ? `l${i - 1}:` : ""}\n${filler(21)}`;
    const links = Array.from({ length: 500 }, (_, i) => link(i));
    const { instructions } = assemble(isa, `${links.join("\n")}\n${filler(40)}\nl499:`);
    const jumps = instructions.filter(({ operands }) => operands.length > 0);
    expect(jumps.map(({ size }) => size)).toEqual(Array(500).fill(3));
    expect(reads).toBeLessThan(25 * 500);
  });

  test("a size that can never settle is named", () => {
    const contrary = (words, { data }) => {
      const distance = words.take("a label", (word) => words.label(word)) - words.address;
      data(distance === 1 ? [0, 0] : [0]);
    };
    const restless = isaWith({}, { syntax: { macros: { contrary } } });
    expect(errors(restless, "nop\ncontrary end\nend:")).toMatchObject([
      { line: 2, message: expect.stringContaining("the labels still move") },
    ]);
  });
});
