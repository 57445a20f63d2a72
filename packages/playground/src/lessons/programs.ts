/** What happens to a program before it runs. */
import { requireFront, requireOutput, type Lesson } from "./lesson.ts";

const WANTED_BYTES = "12 ac 02 10 07 44 10";
const spaced = (hex: string): string => hex.replace(/..(?=.)/g, "$& ");

export const encoding: Lesson = {
  id: "encoding",
  title: "Encoding",
  language: "mitra",
  paragraphs: [
    "A machine runs bytes, not text. Each instruction becomes an opcode and then its operands, and the Bytecode pane shows them as you type. Hover over a mnemonic to see its opcode.",
    "Mitra's programs travel in transactions, where every byte is paid for. A belt position fits in four bits, so two share a byte: `add(<0>, <1>)` is `40 01`.",
    "Constants use LEB128: seven bits to a byte, lowest first, with the top bit set if more follow. So 5 is `05`, and 200 = 72 + 1 × 128 is `c8 01`.",
  ],
  work: { source: "const.i32(200)\nconst.i32(5)\nadd(<0>, <1>)\n", input: "" },
  task: `Be the disassembler: write the program whose bytes are \`${WANTED_BYTES}\`.`,
  hint: "`10` is `const.i8` and `44` is `mul`. `ac 02` is 0x2c + 2 × 128. The last `10` is two positions, not an opcode.",
  solution: "const.i32(300)\nconst.i8(7)\nmul(<1>, <0>)\n",
  moral:
    "`10` was once an opcode and once two operands. A byte's meaning depends on all that came before it.",
  check({ source, hex, require }) {
    require(!/\.bytes/i.test(source), "Write instructions, not `.bytes`.");
    require(spaced(hex) === WANTED_BYTES, `Your bytes are \`${spaced(hex.slice(0, 40))}\`.`);
  },
};

const countdown = (guard: string, target: string): string => `ARC_START
INPUT
STORE n
${guard}
LABEL again
LOAD n
PRINT
LOAD n
PUSH 1
SUB 2
STORE n
LOAD n
PUSH 0
COMPARE GT
JUMP_IF again

${target}PUSH "done"
PRINT
ARC_END
`;

export const labels: Lesson = {
  id: "labels",
  title: "Labels in two passes",
  language: "arcturus",
  paragraphs: [
    "A jump backwards is easy, since the machine has already seen the label. A jump forwards names a place that nobody has reached yet.",
    "So Arcturus reads its bytecode twice. The first pass runs nothing: it only notes each `LABEL` and its address in a jump table. The second pass runs the code, and looks every jump up there.",
    "Under the bytecode, press “Watch the first pass” to see the table fill.",
  ],
  work: { source: countdown("", ""), input: '{ "stdin": "3\\n" }\n' },
  task: "Given 0, this countdown still prints `0`. Add a jump forwards so that it prints only `done`.",
  hint: 'Before `LABEL again`, compare n with 0 and `JUMP_IF` to a new label that stands before `PUSH "done"`.',
  solution: countdown("LOAD n\nPUSH 0\nCOMPARE EQ\nJUMP_IF done\n", "LABEL done\n"),
  moral: "Watch the first pass again: it finds your label before any jump needs it.",
  check(attempt) {
    requireOutput(attempt, [0], ["done"]);
    requireOutput(attempt, [1], [1, "done"]);
    requireOutput(attempt, [4], [4, 3, 2, 1, "done"]);
  },
};

const fee = (type: string): string => `txinfo.locktime()
if(<0>)
  const.i32(10)   # the fee with a locktime
else
  const.${type}(25)   # and without one
end
`;

export const verification: Lesson = {
  id: "verification",
  title: "Verification",
  language: "mitra",
  paragraphs: [
    "A verifier proves things about every run of a program without running it. Mitra's follows each path with types in place of values; the Bytecode pane shows what it inferred.",
    "Where two paths join, a position keeps its type only if both agree on it. Otherwise it becomes unusable, and a program that reads it is rejected, even if the bad path would never be taken.",
    "In return, the machine never checks a type as it runs. Values are another matter: try `const.i8(200)` and add it to itself, and you get NaN.",
  ],
  work: { source: fee("i64"), input: '{ "tx": { "locktime": 500 } }\n' },
  task: "Double the fee with `add(<0>, <0>)` after the `end`. The verifier will object: satisfy it.",
  hint: "One arm leaves an `i32` at position 0 and the other an `i64`. Make them agree.",
  solution: `${fee("i32")}add(<0>, <0>)\n`,
  moral: "Both paths now agree, so `add` is known to get the same types on every run.",
  check(attempt) {
    const isLast = attempt.mnemonics.at(-1)?.startsWith("add") ?? false;
    attempt.require(isLast, "The program should end with the `add`, after the `end`.");
    const { hex, withSource, require } = attempt;
    const doubles = withSource("const.i32(1)\nadd(<0>, <0>)").hex.slice(-4);
    require(hex.endsWith(
      doubles,
    ), "The last instruction should be `add(<0>, <0>)`, which doubles.");
    requireFront(attempt, 500, 20);
    requireFront(attempt, 0, 50);
  },
};
