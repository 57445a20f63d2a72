// Reads an instruction's operands, and chooses among the forms and layouts of its mnemonic.
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { Problem, quote } from "../text/diagnostic.ts";
import { usageOf } from "./disassemble.ts";
import { grammarOf, mnemonicOf, type Shape } from "./grammar.ts";
import type { Statements } from "./words.ts";

export interface Reading {
  readonly definition: Definition;
  readonly operands: readonly unknown[];
}

interface Failure {
  readonly problem: Problem;
  readonly position: number;
}

function asProblem(error: unknown): Problem {
  if (error instanceof Problem && !error.fatal) return error;
  throw error;
}

/**
 * Of several forms, the marks in the statement choose: `($20),Y` is not `$20,Y` with brackets. Of
 * forms with the same marks, the first whose values `fit` is taken.
 */
export function readOperands(
  isa: Isa,
  forms: readonly Definition[],
  words: Statements,
  fits: (reading: Reading) => boolean,
): Reading {
  const start = words.position;
  const isChoice = forms.length > 1;
  const shapes = grammarOf(isa).shapesOf(forms);
  const present = isChoice && !words.isUnmarked ? wordsLeft(words) : undefined;
  let furthest: Failure | undefined;
  /** The last form that had the right marks, though a value did not fit it. */
  let matched: { shape: Shape; result: Reading | Problem; position: number } | undefined;
  for (const shape of shapes) {
    if (matched && shape.marks.length < matched.shape.marks.length) break;
    if (present && !shape.marks.every((mark) => present.has(mark.toLowerCase()))) continue;
    words.position = start;
    const faults: Problem[] = [];
    try {
      const reading = follow(shape, words, isChoice ? faults : undefined);
      if (!isChoice || (faults.length === 0 && fits(reading))) return reading;
      matched = { shape, result: faults[0] ?? reading, position: words.position };
    } catch (error) {
      const problem = asProblem(error);
      if (!furthest || words.position > furthest.position) {
        furthest = { problem, position: words.position };
      }
    }
  }
  words.position = (matched ?? furthest)?.position ?? start;
  // Writing an instruction whose value does not fit gives the message.
  if (matched && !(matched.result instanceof Problem)) return matched.result;
  const problem = isChoice ? (matched?.result as Problem | undefined) : furthest?.problem;
  if (!problem && !words.isUnmarked) words.position = words.tokens().length;
  throw explained(isa, forms, words, problem, start);
}

function wordsLeft(words: Statements): Set<string> {
  return new Set(words.tokens().map(({ text }) => text.toLowerCase()));
}

/** With `faults`, an operand that fails is noted there, and the rest of the layout is still tried. */
function follow({ definition, parts }: Shape, words: Statements, faults?: Problem[]): Reading {
  const operands = new Array<unknown>(definition.operands.length);
  for (const part of parts) {
    if (typeof part === "string") words.expect(part);
    else if (!faults) operands[part] = definition.operands[part]!.parse(words);
    else {
      try {
        operands[part] = definition.operands[part]!.parse(words);
      } catch (error) {
        faults.push(asProblem(error));
      }
    }
  }
  words.expectEnd();
  return { definition, operands };
}

function explained(
  isa: Isa,
  forms: readonly Definition[],
  words: Statements,
  problem: Problem | undefined,
  start: number,
): Problem {
  const usages = forms.map((form) => quote(usageOf(isa, form))).join(", ");
  const usage = `${forms.length > 1 ? "the forms are" : "the form is"} ${usages}`;
  const name = quote(mnemonicOf(forms[0]!));
  if (!problem) return new Problem(`${name} has no such form`, { hint: usage });
  // With nothing to end a statement, a missing operand shows as the next mnemonic in its place.
  if (words.isUnmarked && words.position > start && grammarOf(isa).definition(words.last.text)) {
    words.position--;
    return new Problem(`${name} lacks an operand`, { hint: usage });
  }
  return new Problem(problem.message, { at: problem.at, hint: problem.hint ?? usage });
}
