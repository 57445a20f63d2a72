/** For `vmloom check`: programs such as a compiler writes, and host variables for them. */
import type { Dice, Hints } from "#check";
import { examples } from "./examples.ts";
import { belies } from "./facts.ts";
import { verify, type Program } from "#core";
import type { Names } from "../program/listing.ts";
import type { ValueType } from "../values/types.ts";
import { literal } from "./expressions.ts";
import { ProgramWriter } from "./program.ts";
import { HOST, LENGTHS } from "./variables.ts";

function input(dice: Dice, programs: readonly Program[]): unknown {
  if (programs.length > 0) return { variables: importedBy(programs, dice) };
  const length = dice.pick(LENGTHS);
  const array = (type: ValueType): object => ({
    type,
    values: dice.list(length, length, () => literal(dice, type)),
  });
  const count = { type: "int", shape: [], values: [length] };
  return {
    variables: { [HOST.length]: count, [HOST.int]: array("int"), [HOST.float]: array("float") },
  };
}

/** A program does not say which of its imports are arrays, so each is given a scalar. */
function importedBy(programs: readonly Program[], dice: Dice): object {
  const cells = programs.flatMap((program) => (verify(program) as Names).cells);
  const entries = cells
    .filter(({ imported }) => imported)
    .map(({ name, usedAs: type = "int" }) => {
      const values = [literal(dice, type).replaceAll('"', "")];
      return [name.slice(1), { type, shape: [], values }] as const;
    });
  return Object.fromEntries(entries);
}

export const vrilHints: Hints = {
  kind: "check-hints",
  isa: "vril",
  belies,
  input,
  examples,
  program: (dice) => new ProgramWriter(dice).write(),
};
