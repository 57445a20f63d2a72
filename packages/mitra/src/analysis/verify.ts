/** Connects the analyses, which know nothing of the core, to its programs. */
import type { Instruction, Program, Verifier } from "#core";
import { Conflict } from "./facts.ts";
import { Flaw, type Entry } from "./listing.ts";
import { signatureOf } from "./signatures.ts";
import { analyse, type Analysis } from "./types.ts";
import { changedEntryOf } from "./variants.ts";

export function verifyProgram({ instructions }: Program, verifier: Verifier): Analysis {
  const place = (pc: number): string => {
    const { span, address } = instructions[pc]!;
    return span ? `line ${span.line}` : `address ${address}`;
  };
  const report = ({ pc, message, hint }: Flaw): void => {
    verifier.error(instructions[pc], message, hint);
  };
  const entries = instructions.map((each) =>
    verifier.isChanged?.(each) ? changedEntryOf(each) : entryOf(each),
  );
  try {
    return analyse({ entries, place }, report);
  } catch (error) {
    if (!(error instanceof Flaw)) throw error;
    report(error);
    // The core rejects the program, so nothing reads this.
    return analyse({ entries: [], place }, report);
  }
}

/** An instruction's belt positions come first among its operands, then its immediate. */
function entryOf({ definition: { name }, operands }: Instruction): Entry {
  const { length } = signatureOf(name).takes;
  const immediate = operands[length];
  const positions = operands.slice(0, length) as number[];
  return { name, positions, immediate: typeof immediate === "number" ? immediate : 0 };
}

/** For each instruction, its types as `i8, i32 -> i32`; for an `end`, what is unusable after it. */
export function describeTypes({ listing, typings, before }: Analysis): (string | undefined)[] {
  return typings.map(({ operands, results }, pc) => {
    if (listing.entries[pc]!.name === "end") {
      const belt = before[pc + 1]?.belt ?? [];
      const lost = belt.flatMap((slot, at) => (slot instanceof Conflict ? [`<${at}>`] : []));
      if (lost.length === 0) return undefined;
      return lost.length === belt.length
        ? "the whole belt is unusable"
        : `unusable: ${lost.join(" ")}`;
    }
    const pushed = results.length > 0 ? ` -> ${results.join(", ")}` : "";
    return (operands.join(", ") + pushed).trim() || undefined;
  });
}
