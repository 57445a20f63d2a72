/** For `vmloom cases`: what each system call does, a word that is no instruction, and jumps between two. */
const [READ, WRITE, EXIT, EXIT_GROUP, BRK] = [63, 64, 93, 94, 214];

function call(number: number, ...given: number[]): string {
  return [...given.map((value, i) => `li a${i}, ${value}\n`), `li a7, ${number}\necall\n`].join("");
}

const TEXT = "li t0, 0x20000\nli t1, 0x0a216968\nsw t1, 0(t0)\n";

export const examples = [
  TEXT + call(WRITE, 1, 0x2_0000, 4),
  TEXT + call(WRITE, 2, 0x2_0000, 4),
  TEXT + call(WRITE, 3, 0x2_0000, 4),
  call(WRITE, 1, 0, 0),
  call(WRITE, 1, 0xfff, 1),
  call(WRITE, 1, 0x1000, 1),
  call(WRITE, 1, 0xefff_ffff, 1),
  call(WRITE, 1, 0xefff_ffff, 2),
  call(WRITE, 1, 0xe000_0000, 2),
  call(READ, 0, 0x2_0000, 4),
  call(READ, 1, 0x2_0000, 4),
  call(READ, 0, 0, 4),
  `${call(EXIT, 0x1234)}li t0, 1\n`,
  `${call(EXIT_GROUP, 7)}li t0, 1\n`,
  call(BRK, 0),
  call(BRK, 0xe000_0000),
  call(BRK, 0xe000_0001),
  call(BRK, 0x1_1008) + call(BRK, 0x1_1000),
  call(BRK, 0x1_1008) + call(BRK, 0x1_0fff),
  `${TEXT}${call(BRK, 0x2_0002)}${call(BRK, 0x2_0001)}lw t2, 0(t0)\n`,
  `${call(BRK, 0x2_0004)}${TEXT}${call(BRK, 0x2_0001)}lw t2, 0(t0)\n`,
  call(1000),
  "li t0, 0x20000\njr t0\n",
  "j . + 6\n",
  ...["beq", "bne", "blt", "bge", "bltu", "bgeu"].flatMap((name) =>
    [0, 1].map((value) => `li t0, ${value}\n${name} zero, t0, . + 6\n`),
  ),
].map((source) => ({ source }));
