/** For `vmloom check`: loops and subroutines over a table, with handlers for the interrupts. */
import type { Dice, Hints } from "#check";

const words = (text: string): string[] => text.split(" ");
const OF_MEMORY = words("LDA LDA STA STA ADC ADC SBC CMP AND ORA EOR");
const CHANGES = words("ASL LSR ROL ROR INC DEC");
const IMPLIED = words(
  "TAX TAY TXA TYA INX INY DEX DEY CLC SEC SED CLD CLV SEI CLI ASL LSR ROL ROR",
);
const BRANCHES = words("BPL BMI BVC BVS BCC BCS BNE BEQ");
/** The table lies across two pages, and the pointer at $10 leads into it. */
const PLACES = words("$12 $13 $02f8 $02f8,X $02f8,Y ($10),Y");
const [PUTC, GETC] = ["$f001", "$f004"];

/** $21, $22 and so on count the rounds of loops. */
class Writer {
  readonly #dice: Dice;
  #labels = 0;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  program(): string[] {
    const vector = (at: number): string[] => [
      "LDA #<handler",
      `STA ${at}`,
      "LDA #>handler",
      `STA ${at + 1}`,
    ];
    const handler = ["JMP start", "handler:", "INC $30", "RTI", "start:"];
    const vectors = this.#dice.oneIn(2)
      ? [...vector(0xfffa), ...vector(0xfffe), "CLI", ...handler]
      : [];
    return [...vectors, "LDA #$f8", "STA $10", "LDA #2", "STA $11", ...this.#block(2)];
  }

  #block(depth: number): string[] {
    return this.#dice.list(2, 4, () => this.#statement(depth)).flat();
  }

  #statement(depth: number): string[] {
    const dice = this.#dice;
    const [label, after, counter] = [`l${this.#labels++}`, `l${this.#labels++}`, `$2${depth}`];
    const simple = [
      () => [`${dice.pick(OF_MEMORY)} ${dice.pick(PLACES)}`],
      () => [`${dice.pick(OF_MEMORY)} ${dice.pick(PLACES)}`],
      () => [`${dice.pick(words("LDA LDX LDY ADC SBC CMP"))} #${dice.bigInt(0n, 255n)}`],
      () => [`${dice.pick(CHANGES)} ${dice.pick(words("$12 $02f8,X"))}`],
      () => [dice.pick(IMPLIED)],
      () => [dice.pick([`STA ${PUTC}`, `LDA ${GETC}`, "PHP\nPLA"])],
    ];
    const body = (): string[] => this.#block(depth - 1);
    const nested = [
      () => [
        `LDA #${dice.int(2, 9)}`,
        `STA ${counter}`,
        `${label}:`,
        ...body(),
        `DEC ${counter}`,
        `BEQ ${after}`,
        `JMP ${label}`,
        `${after}:`,
      ],
      () => [
        `LDA #${dice.int(2, 9)}`,
        `STA ${counter}`,
        `${label}:`,
        ...this.#block(0),
        `DEC ${counter}`,
        `BNE ${label}`,
      ],
      () => [`${dice.pick(BRANCHES)} ${label}`, ...this.#block(0), `${label}:`],
      () => [
        `JSR ${label}`,
        `JSR ${label}`,
        `JMP ${after}`,
        `${label}:`,
        ...body(),
        "RTS",
        `${after}:`,
      ],
      () => ["PHA", ...body(), "PLA"],
    ];
    return dice.pick(depth > 0 && dice.oneIn(2) ? nested : simple)();
  }
}

export const mos6502Hints: Hints = {
  kind: "check-hints",
  isa: "mos6502",
  input: (dice) => (dice.oneIn(4) ? { putc: PUTC, getc: GETC } : {}),
  program: (dice) => `${new Writer(dice).program().join("\n")}\n`,
};
