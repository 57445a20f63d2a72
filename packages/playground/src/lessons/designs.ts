/** Lessons in which the student changes the machine, and not the program. */
import registers from "../design/starters/registers.ts?raw";
import stack from "../design/starters/stack.ts?raw";
import stirrer from "../design/starters/stirrer.ts?raw";
import { DESIGN } from "../protocol.ts";
import type { Attempt, Lesson } from "./lesson.ts";

/** Holds the student's ISA to what a program of the lesson's own prints. */
function requirePrints(
  { withSource, require }: Attempt,
  lines: readonly string[],
  wanted: readonly number[],
): void {
  const printed = withSource(lines.join("\n")).run().output.trim().split("\n").join(", ");
  const program = lines.map((line) => `\`${line}\``).join(", ");
  require(printed ===
    wanted.join(
      ", ",
    ), `${program} should print ${wanted.join(", ")}, but prints ${printed || "nothing"}.`);
}

const ADD = "    add: op({\n";

export const instruction: Lesson = {
  id: "instruction",
  title: "Add an instruction",
  language: DESIGN,
  paragraphs: [
    "The machines so far were each made from a description like this one. It is TypeScript, and it runs as you type.",
    "Find `add`. It has an opcode, says what it reads and writes, and has a `run` that computes the one from the other. The assembler, the debugger and the compilers are all derived from that.",
    "A word has no sign of its own, so a comparison says which it means: `a.ltS(b)` is signed, and `a.ltU(b)` is unsigned.",
  ],
  work: { description: stack, source: "push 7\npush -3\nadd\nprint\n", input: "" },
  task: "Add `max`, which pops two words and pushes the larger, taking them as signed. Try it in the program.",
  hint: "Copy `add`, and give the copy its own name and an opcode that is free. Its `run` can choose with `? :`.",
  replaces: ADD,
  solution: `    max: op({
      code: 0x12,
      doc: "Pops two words, and pushes the larger.",
      reads: [stack.pop, stack.pop],
      writes: [stack.push],
      run: (a, b) => (a.ltS(b) ? b : a),
    }),
${ADD}`,
  moral: "You wrote its meaning once. Look under Generated and Reference: it is in both.",
  check(attempt) {
    for (const [a, b] of [
      [3, 8],
      [8, 3],
      [7, -3],
      [-9, -2],
      [5, 5],
      [-(2 ** 31), 2 ** 31 - 1],
    ] as const) {
      // The word underneath shows that both operands were popped.
      const lines = ["push 1", `push ${a}`, `push ${b}`, "max", "print", "print"];
      requirePrints(attempt, lines, [Math.max(a, b), 1]);
    }
    requirePrints(attempt, ["push 2", "push 3", "add", "print"], [5]);
  },
};

const SMALL = ["set r1, 6", "set r2, 7", "mul r3, r1, r2", "add r3, r3, r1", "print r3"];
const MOST_BYTES = 14;

export const compactness: Lesson = {
  id: "compactness",
  title: "Change an encoding",
  language: DESIGN,
  firstSide: "Code",
  paragraphs: [
    "An operand has a wire, which says how it is laid out in the bytecode. The assembler and the decoder both follow it, so they cannot disagree.",
    "This machine is wasteful. It spends a byte on a register, though there are only 16, and four bytes on the constant 6. Change `signed(32)` to `signed(16)`, and watch the bytecode shrink.",
    "That has a price, since large constants no longer fit. A wire of varying length, such as `leb128`, is short for small numbers and still holds large ones.",
  ],
  work: { description: registers, source: `${SMALL.join("\n")}\n`, input: "" },
  task: `Get this program from 22 bytes to ${MOST_BYTES}. Keep all 16 registers, and every 32-bit constant.`,
  hint: 'Two `unsigned(4)` fields share a byte. For the constant, import `leb128` from "vmloom", and use `leb128(32, { signed: true })`.',
  replaces: "const field = unsigned(8);\nconst constant = signed(32);\n",
  solution:
    'import { leb128 } from "vmloom";\nconst field = unsigned(4);\nconst constant = leb128(32, { signed: true });\n',
  moral:
    "No instruction changed, and no program. How an instruction is encoded is apart from what it means.",
  check(attempt) {
    requirePrints(attempt, SMALL, [48]);
    for (const value of [2 ** 31 - 1, -(2 ** 31)]) {
      const lines = [`set r15, ${value}`, "add r9, r0, r15", "add r15, r9, r7", "print r15"];
      requirePrints(attempt, lines, [value]);
    }
    const bytes = attempt.withSource(SMALL.join("\n")).hex.length / 2;
    attempt.require(bytes <= MOST_BYTES, `The lesson's program takes ${bytes} bytes.`);
  },
};

const [LIMIT, HONEST_GAS] = [1000, 50];
const stirring = (rounds: number, times: number): string =>
  `push 1\n${`stir ${rounds}\n`.repeat(times)}`;

function stirred(rounds: number): number {
  let x = 1;
  for (let i = 0; i < rounds; i++) x = Math.imul(x ^ (x >>> 15), 0x2c1b3c6d) >>> 0;
  return x;
}

export const pricing: Lesson = {
  id: "pricing",
  title: "Price an instruction",
  language: DESIGN,
  paragraphs: [
    "You have attacked a price list; now defend one. `stir` hashes a word for as many rounds as it is asked, and always costs 5.",
    "Press Run. This attack buys 16,000 rounds for 21 gas, far inside the limit of 1,000.",
    "A higher fixed price would shut honest programs out. But `stir` publishes a counter, `rounds`, and a gas model can put a weight on each counter.",
  ],
  work: { description: stirrer, source: stirring(4000, 4), input: "", gasLimit: LIMIT },
  task: `Change \`prices\` so that ${LIMIT.toLocaleString("en")} gas never buys more than that many rounds, while \`push 1\` and \`stir 20\` cost at most ${HONEST_GAS} together.`,
  hint: "Beside `base`, a price takes `weights: { rounds: … }`.",
  replaces: "    stir: { base: 5 },\n",
  solution: "    stir: { base: 5, weights: { rounds: 1 } },\n",
  moral:
    "Run the attack again: it traps before its first round, since an instruction is charged before it acts.",
  check({ withSource, require }) {
    const { gas, state } = withSource(stirring(20, 1)).run();
    require(JSON.stringify(state).includes(
      String(stirred(20)),
    ), "`stir 20` no longer gives the same hash.");
    require(gas <=
      HONEST_GAS, `The honest program costs ${gas} gas, which is more than ${HONEST_GAS}.`);
    for (const [rounds, times] of [
      [4000, 4],
      [LIMIT + 1, 1],
      [100, 11],
      [20, 51],
      [1, LIMIT + 1],
    ] as const) {
      const { trap, gas: paid } = withSource(stirring(rounds, times)).report({ gasLimit: LIMIT });
      require(trap?.code ===
        "OutOfGas", `${times} × \`stir ${rounds}\` buys ${rounds * times} rounds for ${paid} gas.`);
    }
  },
};
