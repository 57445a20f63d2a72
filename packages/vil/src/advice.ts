import type { Diagnostic, Program, Report, TrapReport } from "#core";

/** For a `vil` run that trapped: says so if the same run halts under `vil-abacus`. */
export function advise(
  { isa }: Program,
  { code }: TrapReport,
  retry: (isa: string) => Report,
): Diagnostic | undefined {
  if (isa.id !== "vil" || code === "OutOfGas" || code === "StepLimit") return undefined;
  if (retry("vil-abacus").status !== "halted") return undefined;
  return {
    message: "this program halts under vil-abacus, which follows the author's deployed runtime",
    hint: "run it with --isa vil-abacus, or make its first line `// isa: vil-abacus`",
  };
}
