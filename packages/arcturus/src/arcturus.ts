import * as z from "zod";
import { defineIsa, withPlainFaces, type Isa } from "#core";
import { defaultGas } from "./gas.ts";
import { arithmetic } from "./instructions/arithmetic.ts";
import { control } from "./instructions/control.ts";
import { data, type Console } from "./instructions/data.ts";
import { logic } from "./instructions/logic.ts";
import { collectLabels, explainJumps, linkJumps, type JumpTable } from "./jump-table.ts";
import { script } from "./script/compiler.ts";
import { calls, stack, variables } from "./storage.ts";
import { syntax } from "./syntax/syntax.ts";
import { toJson } from "./values.ts";

export interface ArcturusInput {
  /** What `INPUT` reads. Without it, lines come from the run's `io`, such as the terminal. */
  readonly stdin?: string;
}

export const arcturus: Isa<ArcturusInput, Console, JumpTable> = defineIsa({
  id: "arcturus",
  doc: "A two-pass stack machine with named variables and a small script language.",
  extension: ".arc",
  storage: { stack, calls, variables },
  instructions: withPlainFaces({ ...data, ...arithmetic, ...logic, ...control }),
  encoding: { opcodeBytes: 4, addressUnit: 4 },
  syntax,
  languages: { "arcturus-script": script },
  traps: {
    StackUnderflow: "The evaluation stack holds too few values.",
    TypeMismatch: "A value is not of a type that the instruction takes.",
    DivisionByZero: "A divisor, int or float, is zero.",
    Overflow: "A result does not fit 64 bits, or is not finite.",
    UndefinedVariable: "A variable is loaded before anything was stored in it.",
    ReturnWithoutCall: "`RET` finds the call stack empty.",
  },
  ruledOut: ["InvalidJump"],
  counters: {
    values: "the values that a fold takes",
    general: "the values of a fold or a comparison, unless they are two ints of at most 53 bits",
    lines: "1 if `stdin` has a line left to read",
    chars: "the characters of a string printed or compared, or of a line read from `stdin`",
  },
  gasModels: [defaultGas],

  verify: collectLabels,
  link: linkJumps,
  explain: explainJumps,

  input: z.strictObject({ stdin: z.string().optional() }),
  start: ({ stdin }): Console => ({ stdin, offset: 0 }),
  state: (machine) => {
    const stored = machine.of(variables).entries();
    return {
      stack: machine.of(stack).slice().map(toJson),
      variables: Object.fromEntries(
        stored.flatMap(([name, value]) => (value === undefined ? [] : [[name, toJson(value)]])),
      ),
    };
  },
});
