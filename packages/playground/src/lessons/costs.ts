/** Where a run's time goes, and who pays for it. */
import type { GasModel } from "#core";
import { requireOutput, requireResult, type Lesson } from "./lesson.ts";

const DECREMENT = "LOAD n\nPUSH 1\nSUB 2\nSTORE n";
const BACKENDS =
  "`switch` dispatches once for each instruction. `super` joins common sequences into one case. `jit` writes code for this very program, and has no dispatch left.";

export const dispatch: Lesson = {
  id: "dispatch",
  title: "Dispatch",
  language: "arcturus",
  paragraphs: [
    "An interpreter fetches an opcode, jumps to the code for it, and does the work. The first two are dispatch, and for an instruction as small as `ADD` they can cost more than the work does.",
    {
      text: `Open the Generated tab, and pick each backend. ${BACKENDS}`,
      withoutEval: `${BACKENDS} This host forbids generated code, so theirs cannot be shown here; \`vmloom play\` shows it.`,
    },
    "A compiler can help too, by asking for fewer instructions. This loop adds up 1 to n, at 14 dispatches a round.",
  ],
  work: {
    source: `ARC_START
INPUT
STORE n
PUSH 0
STORE total

LABEL again
LOAD n
PUSH 0
COMPARE EQ
JUMP_IF done
LOAD total
LOAD n
ADD 2
STORE total
${DECREMENT}
JUMP again

LABEL done
LOAD total
PRINT
ARC_END
`,
    input: '{ "stdin": "100\\n" }\n',
  },
  task: "Print the same sum in at most 1,200 steps when n is 100. You may assume that n is at least 1.",
  hint: "Keep the total on the stack, not in a variable. Then test at the bottom of the loop, so that one jump does the work of two.",
  solution: `ARC_START\nINPUT\nSTORE n\nPUSH 0\n\nLABEL again\nLOAD n\nADD 2\n${DECREMENT}\nLOAD n\nPUSH 0\nCOMPARE GT\nJUMP_IF again\n\nPRINT\nARC_END\n`,
  moral:
    "The same answer from fewer dispatches. Superinstructions and JITs make that saving for every program.",
  check(attempt) {
    for (const n of [1, 7, 58]) requireOutput(attempt, [n], [(n * (n + 1)) / 2]);
    const { steps } = requireOutput(attempt, [100], [5050]);
    attempt.require(steps <= 1200, `The sum is right, but it takes ${steps} steps.`);
  },
};

const ARRAYS = "#GLOBAL_VARIABLE _a;\n#GLOBAL_VARIABLE _b;\n\nALLOCR int R0 _a;\n";

export const simd: Lesson = {
  id: "simd",
  title: "SIMD",
  language: "vril",
  paragraphs: [
    "Another way to beat dispatch is to do more with each one. A VRIL register may hold a whole array, and `MUL` then multiplies every lane: a single instruction, multiple data.",
    "Inside such an instruction is a tight loop with no dispatch in it, which the processor's own SIMD instructions run several lanes at a time.",
    "This program ignores all that. It works out `a * b + a` one element at a time: press Play, and watch the lanes of `R0` fill.",
  ],
  work: {
    source: `${ARRAYS}ALLOC  int R1;
ALLOC  int R2;
ALLOC  int R3;
ALLOC  bool R5;
MOV    int R1 ~int:0;

#LABEL &next;
MOVELM int R2 _a R1;
MOVELM int R3 _b R1;
REFELM int R4 R0 R1;
MUL    int R3 R2 R3;
ADD    int R4 R3 R2;
ADD    int R1 R1 ~int:1;
LT     int R5 R1 ~int:8;
JMP    bool - &next R5;

END    int - R0;
`,
    input: `{ "variables": {
  "a": [1, 2, 3, 4, 5, 6, 7, 8],
  "b": [9, 8, 7, 6, 5, 4, 3, 2]
} }
`,
  },
  task: "Get the same result in at most 6 steps, for arrays of any length.",
  hint: "Keep `ALLOCR`, which gives `R0` the shape of `_a`. Then one `MUL` and one `ADD` on whole arrays replace the loop.",
  solution: `${ARRAYS}MUL    int R0 _a _b;\nADD    int R0 R0 _a;\nEND    int - R0;\n`,
  moral: "The steps no longer grow with the data. The work still does, as the next lesson shows.",
  check(attempt) {
    for (const length of [8, 3, 11]) {
      const a = Array.from({ length }, (_, i) => 2 * i + length);
      const b = a.map((_, i) => 5 - i);
      const { steps } = requireResult(
        attempt,
        { a, b },
        a.map((x, i) => x * b[i]! + x),
      );
      attempt.require(steps <= 6, `The result is right, but it takes ${steps} steps.`);
    }
  },
};

const ONES = JSON.stringify(Array<string>(256).fill("1"));
const [BUDGET, HARM] = [20, 4000];
const ITEMS: GasModel = { format: 1, name: "items", default: { base: 0, weights: { items: 1 } } };

export const gas: Lesson = {
  id: "gas",
  title: "Gas, and how it is attacked",
  language: "vil",
  paragraphs: [
    "A machine that runs strangers' code must bound their work. So each instruction is charged gas before it acts, and a run that cannot pay traps. Set a gas limit of 3 and press Run to see that. Then clear the limit again.",
    "A price list is only safe if price follows time. An attacker looks for the instruction that does the most work for its gas, and runs nothing else. Ethereum was slowed to a crawl this way in 2016.",
    "This run uses the `unit` model, in which everything costs 1. Switch to `default`, which also counts the items that an instruction touches, to see what the work is really worth.",
  ],
  work: {
    source:
      "LDV 1     // 256 amounts from storage\nIMMS 2\nIMMS 3\nADD 1     // one addition\nPOPN 2\n",
    input: `{ "storage": { "1": { "vector": ${ONES} } } }\n`,
    gasModel: "unit",
  },
  task: "Attack the `unit` model, with no gas limit set. Pay at most 20 gas under it, and make the machine copy or compute 4,000 items or more.",
  hint: "`ADD 0` adds the vector on top to itself, all 256 items for 1 gas. `MUL 0` is more work still, at the same price.",
  solution: `LDV 1\n${"MUL 0\n".repeat(BUDGET - 1)}`,
  moral:
    "You bought thousands of operations for the price of twenty. That is why a price needs a weight for each thing that an instruction counts.",
  check({ run, require }) {
    const [paid, items] = [run(undefined, "unit").gas, run(undefined, ITEMS).gas];
    require(paid <= BUDGET, `It pays ${paid} under \`unit\`, which is more than ${BUDGET}.`);
    require(items >= HARM, `It pays ${paid}, but touches only ${items} items.`);
  },
};
