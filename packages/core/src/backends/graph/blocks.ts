import type { Code } from "../../interfaces/code.ts";
import { endsStretch, needsStep } from "../stretches.ts";
import { localGuessesOf } from "./guesses.ts";

/** Keeps one long block from making one huge function. */
const LONGEST_BLOCK = 200;

/** Marks each instruction at which a basic block starts, and the end of the program. */
export function leadersOf(code: Code, guesses = localGuessesOf(code)): Uint8Array {
  const { operations } = code;
  const leaders = new Uint8Array(operations.length + 1);
  leaders[0] = leaders[operations.length] = 1;
  operations.forEach((operation, pc) => {
    if (operation.target >= 0) leaders[operation.target] = 1;
    if (needsStep(operation)) leaders[pc] = 1;
    if (needsStep(operation) || endsStretch(operation)) leaders[pc + 1] = 1;
  });
  for (const targets of guesses.values()) for (const to of targets) leaders[to] = 1;
  for (let pc = 1, length = 1; pc < operations.length; pc++, length++) {
    if (length === LONGEST_BLOCK) leaders[pc] = 1;
    if (leaders[pc]) length = 0;
  }
  return leaders;
}
