import { defineIsa, type Isa } from "#core";
import { advise } from "./advice.ts";
import { parameters, payToEnter } from "./gas/entry.ts";
import { counters, gasModels } from "./gas/models.ts";
import { arithmetic } from "./instructions/arithmetic.ts";
import { calls } from "./instructions/calls.ts";
import { joins } from "./instructions/joins.ts";
import { moves } from "./instructions/moves.ts";
import { structure } from "./instructions/structure.ts";
import { life, type Input } from "./machine/run.ts";
import { registers, stack, type Context } from "./machine/storage.ts";
import { withStore } from "./store/file.ts";
import { rust } from "./syntax/rust.ts";
import { syntax } from "./syntax/syntax.ts";

/** The verifier's one fact is how many registers a program uses. */
export type Vil = Isa<Input, Context, number>;

const instructions = { ...moves, ...structure, ...joins, ...arithmetic, ...calls };

/** Sonia Kolasinska's Vector Intermediate Language, as its specification of 2025-12-01 has it. */
export const vil: Vil = defineIsa<Input, Context, number>({
  id: "vil",
  doc: "Vector Intermediate Language: a stack machine for fixed-point vectors in smart contracts.",
  storage: { stack, registers },
  instructions,
  syntax,
  languages: { rust: rust(instructions) },
  traps: {
    StackUnderflow: "The stack is empty, or holds fewer values than the instruction takes.",
    StackOverflow: "A position is deeper than the stack.",
    InvalidOperand: "A value is of the wrong kind, or an operand makes no sense.",
    NotFound: "An id holds nothing, or code where data is wanted, or the reverse.",
    OutOfRange: "The frame has no such register, or a list has no item to remove.",
    NotAligned: "Two lists that go together differ in length.",
    MathOverflow: "A result is negative, or above the largest amount.",
    DivisionByZero: "A divisor is zero.",
    UnsortedLabels: "The labels of a union or a join are not strictly ascending.",
  },
  counters,
  parameters,
  gasModels,
  boot: payToEnter,
  ...life,
  withStore,
  advise,
});
