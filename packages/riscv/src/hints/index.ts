/** For `vmloom check`: loops and calls that work on one buffer, and system calls that make sense. */
import type { Dice, Hints } from "#check";
import { examples } from "./examples.ts";
import { reveal } from "./reveal.ts";

const words = (text: string): string[] => text.split(" ");
const WORKING = words("a0 a1 a2 a3 t0 t1");
const OF_REGISTERS = words(
  "add sub sll slt sltu xor srl sra or and mul mulh mulhsu mulhu div divu rem remu",
);
const OF_IMMEDIATE = words("addi slti sltiu xori ori andi");
const ACCESSES = words("lb lbu lh lhu lw sb sh sw sw");
const BRANCHES = words("beq bne blt bge bltu bgeu");
/** In the middle of a page, across two pages, and just below the end of the memory. */
const BUFFERS = [0x2_0100, 0x2_fff0, 0xefff_ff80];

/** `s0` holds the buffer's address, and `s1`, `s2` and so on count the rounds of loops. */
class Writer {
  readonly #dice: Dice;
  #labels = 0;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  program(): string[] {
    const dice = this.#dice;
    const constant = (): bigint => dice.bigInt(-(2n ** 31n), 2n ** 31n - 1n);
    const start = WORKING.slice(0, 4).map((register) => `li ${register}, ${constant()}`);
    return [`li s0, ${dice.pick(BUFFERS)}`, ...start, ...this.#block(2)];
  }

  #block(depth: number): string[] {
    return this.#dice.list(2, 4, () => this.#statement(depth)).flat();
  }

  #statement(depth: number): string[] {
    const dice = this.#dice;
    const [a, b, c] = [dice.pick(WORKING), dice.pick(WORKING), dice.pick(WORKING)];
    const [label, after, counter] = [`l${this.#labels++}`, `l${this.#labels++}`, `s${depth}`];
    const simple = [
      () => [`${dice.pick(OF_REGISTERS)} ${a}, ${b}, ${c}`],
      () => [`${dice.pick(OF_REGISTERS)} ${a}, ${a}, ${b}`],
      () => [`${dice.pick(OF_IMMEDIATE)} ${a}, ${b}, ${dice.bigInt(-2048n, 2047n)}`],
      () => [`${dice.pick(ACCESSES)} ${a}, ${dice.int(12, 20)}(s0)`],
      () => [`andi t2, ${b}, 31`, "add t2, t2, s0", `${dice.pick(ACCESSES)} ${a}, 0(t2)`],
    ];
    const body = (): string[] => this.#block(depth - 1);
    const link = depth === 1 ? "ra" : "t6";
    const nested = [
      () => [
        `li ${counter}, ${dice.int(2, 9)}`,
        `${label}:`,
        ...body(),
        `addi ${counter}, ${counter}, -1`,
        `bne ${counter}, zero, ${label}`,
      ],
      () => [`${dice.pick(BRANCHES)} ${a}, ${b}, ${label}`, ...body(), `${label}:`],
      () => [
        `jal ${link}, ${label}`,
        `jal ${link}, ${label}`,
        `j ${after}`,
        `${label}:`,
        ...body(),
        `jr ${link}`,
        `${after}:`,
      ],
    ];
    return dice.pick(depth > 0 && dice.oneIn(2) ? nested : simple)();
  }
}

function phrase(dice: Dice): string {
  if (!dice.oneIn(4))
    return `${dice.pick(ACCESSES)} ${dice.pick(WORKING)}, ${dice.int(-8, 4)}(sp)\n`;
  const buffer = [`li a1, ${dice.pick([0, 0x1_0000, ...BUFFERS])}`, `li a2, ${dice.int(0, 200)}`];
  const call = dice.pick([
    [`li a0, ${dice.int(0, 3)}`, ...buffer, `li a7, ${dice.pick([63, 64, 64])}`],
    [`li a0, ${dice.pick([0, 0x1_1000, 0x2_0000, 0x4_0000])}`, "li a7, 214"],
  ]);
  return [...call, "ecall", ""].join("\n");
}

export const rv32imHints: Hints = {
  kind: "check-hints",
  isa: "rv32im",
  program: (dice) => `${new Writer(dice).program().join("\n")}\n`,
  phrase,
  reveal,
  examples,
};
