/** Findings as text, the same for the command line and for a test's message. */
import type { Case } from "../cases/format.ts";
import type { Parting } from "../parting.ts";
import type { Failure } from "./examine.ts";

/** `notes` go last: how to replay it, say. */
export function describeFailure(failure: Failure, notes: readonly string[] = []): string {
  const { isa, law, run, backend, message, assembly, parting } = failure;
  return paragraph(`FAIL ${isa}: ${law}${backend ? ` (${backend})` : ""}, run ${run}`, [
    message,
    ...describeCase(failure.case),
    ...(assembly === undefined ? [] : ["generated code:", ...listing(assembly)]),
    ...(parting ? [describeParting(parting)] : []),
    ...notes,
  ]);
}

export function paragraph(title: string, lines: readonly string[]): string {
  // A damaged text may hold characters that would act on a terminal.
  const shown = (line: string): string =>
    line.replace(/(?!\t)[\p{Cc}\p{Cs}]/gu, (odd) => JSON.stringify(odd).slice(1, -1));
  return (
    [
      title,
      ...lines.flatMap((line) => line.split("\n")).map((line) => `  ${shown(line)}`.trimEnd()),
    ].join("\n") + "\n"
  );
}

export function describeCase({ source, bytecode, input, gasModel, limits }: Case): string[] {
  const model = typeof gasModel === "object" ? gasModel.name : gasModel;
  const json = input === undefined ? "{}" : JSON.stringify(input);
  return [
    ...(source === undefined
      ? [`bytecode: ${bytecode ?? "unknown"}`]
      : ["", ...listing(source), ""]),
    ...(json === "{}" ? [] : [`input: ${json}`]),
    ...(model === undefined ? [] : [`gas model: ${model}; limits: ${JSON.stringify(limits)}`]),
  ];
}

export function describeParting({ step, instruction, difference }: Parting): string {
  const where =
    instruction === undefined ? "before the first step" : `at step ${step}, \`${instruction}\``;
  return `the runs part ${where}: ${difference}`;
}

function listing(source: string): string[] {
  return source
    .trimEnd()
    .split("\n")
    .map((line) => `  ${line}`);
}
