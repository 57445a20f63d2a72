/** For `vmloom check`: nested control flow that verifies, and transactions for it to read. */
import type { Dice, Hints } from "#check";
import { examples } from "./examples.ts";
import { belies } from "./facts.ts";
import { input } from "./input.ts";
import { ProgramWriter } from "./program.ts";

const STATEMENTS = [
  "b = a + b;",
  "a = a << b;",
  "hi, lo = a _*_ b;",
  "q, r = divmod(a, b);",
  "c = cast_sat8(a); verify_ok(c);",
  "s = ram(); t = s[a..]; x = t[0] as u16; s[4] = a;",
  "c = 1_000u32; $v = c; b = $v;",
  "c = a < b; if c { nop(); } else { verify(b); }",
  "loop outer { br_if(a, outer); continue(); }",
];

function cashAssembly(dice: Dice): string {
  const start = ["version 0.0.1;", `a = ${dice.int(0, 9)}u32;`, "b = 3u32; # a comment"];
  return [...start, ...dice.list(1, 3, () => dice.pick(STATEMENTS))].join("\n");
}

export const mitraHints: Hints = {
  kind: "check-hints",
  isa: "mitra",
  input,
  program: (dice) => new ProgramWriter(dice, dice.int(1, 3)).program().join("\n"),
  phrase: (dice) => new ProgramWriter(dice, 0).phrase().join("\n"),
  belies,
  examples,
  languages: { cashassembly: cashAssembly },
};
