/** Finds the lines of a description that its mistakes are on. */
import { meaningOf, type Definition, type Diagnostic, type Isa } from "#core";
import { sampleOperationsOf } from "#core/meaning/formula";
import { failureOf } from "../../worker/open.ts";

type Place = Pick<Diagnostic, "line" | "column" | "length">;

/**
 * `defineIsa` checks every instruction at once, so its errors are all thrown from one line. Each
 * names its instruction, though, and that is looked for as a key in the text.
 */
export function placeOfMistake(description: string, message: string): Place | undefined {
  const name = /^ISA [^\s,]+, instruction (.+?): /.exec(message)?.[1];
  return name === undefined ? undefined : placeOfInstruction(description, name);
}

/** Traces each typed instruction, so that a `run` that throws is marked before any program runs it. */
export function mistakesInMeanings(isa: Isa, description: string): Diagnostic[] {
  return Object.values(isa.instructions).flatMap((definition): Diagnostic[] => {
    const message = mistakeIn(isa, definition);
    if (message === undefined) return [];
    return [{ message, file: "description", ...placeOfInstruction(description, definition.name) }];
  });
}

function mistakeIn(isa: Isa, definition: Definition): string | undefined {
  try {
    for (const { operation } of sampleOperationsOf(isa, definition)) {
      for (const { ending } of meaningOf(isa, operation).ways) {
        if (ending.kind !== "opaque" || !ending.isMistake) continue;
        return `the \`run\` of ${definition.name} throws: ${failureOf(new Error(ending.why)).message}`;
      }
    }
    return undefined;
  } catch (error) {
    return failureOf(error).message;
  }
}

function placeOfInstruction(description: string, name: string): Place | undefined {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const key = String.raw`(?<=(?:^|[\s{,])["']?)${escaped}(?=["']?\s*:`;
  const found =
    new RegExp(String.raw`${key}\s*op\()`).exec(description) ??
    new RegExp(`${key})`).exec(description);
  if (!found) return undefined;
  const lines = description.slice(0, found.index).split("\n");
  return { line: lines.length, column: lines.at(-1)!.length + 1, length: name.length };
}
