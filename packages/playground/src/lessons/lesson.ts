import type { GasModel, Isa, Report } from "#core";
import type { Work } from "../protocol.ts";

/** A short text, a program that runs, and an exercise. In the texts, backticks mark code. */
export interface Lesson {
  readonly id: string;
  readonly title: string;
  readonly language: string;
  /** One that is about generated code also has a text for a host that forbids it. */
  readonly paragraphs: readonly (
    string | { readonly text: string; readonly withoutEval: string }
  )[];
  /** The pane that a small screen shows first beside a description. */
  readonly firstSide?: "Code";
  readonly work: Work;
  readonly task: string;
  readonly hint: string;
  /** A whole program, or the lines of a description that change. */
  readonly solution: string;
  /** For a description: the text that `solution` replaces. */
  readonly replaces?: string;
  /** What the student is told on passing. */
  readonly moral: string;
  check(attempt: Attempt): void;
}

/** A student's program, as an exercise sees it. */
export interface Attempt {
  readonly isa: Isa;
  readonly source: string;
  readonly hex: string;
  readonly mnemonics: readonly string[];
  /** On the lesson's own input by default. A run that does not halt fails the exercise. */
  readonly run: (input?: unknown, gasModel?: string | GasModel) => Report;
  /** A run that may trap. */
  readonly report: (options: {
    input?: unknown;
    gasModel?: string | GasModel;
    gasLimit?: number;
  }) => Report;
  /** Another program for the same ISA. One that does not assemble fails the exercise. */
  readonly withSource: (source: string) => Attempt;
  /** Fails the exercise with the message, unless the condition holds. */
  readonly require: (holds: boolean, otherwise: string) => void;
}

/** Holds an Arcturus program to what it prints for some lines of input. */
export function requireOutput(
  { run, require }: Attempt,
  lines: readonly number[],
  wanted: readonly (number | string)[],
): Report {
  const report = run({ stdin: lines.join("\n") });
  const printed = report.output.trimEnd().split("\n").slice(0, 20).join(", ") || "nothing";
  require(report.output ===
    wanted
      .map((line) => `${line}\n`)
      .join(
        "",
      ), `Given ${lines.join(", ")}, it should print ${wanted.join(", ")}, but it prints ${printed}.`);
  return report;
}

/** Holds a Mitra program to what it leaves at the front of the belt for a transaction's locktime. */
export function requireFront({ run, require }: Attempt, locktime: number, wanted: number): void {
  const [front] = run({ tx: { locktime } }).state.belt as { type: string; value?: string | null }[];
  const found = front!.type === "slice" ? "a slice" : (front!.value ?? "NaN");
  require(found ===
    String(
      wanted,
    ), `With a locktime of ${locktime}, position 0 should end as ${wanted}, but it is ${found}.`);
}

/** Holds a VRIL program to the ints that its `END` gives for some variables. */
export function requireResult(
  { run, require }: Attempt,
  variables: Readonly<Record<string, number | readonly number[]>>,
  wanted: readonly number[],
): Report {
  const report = run({ variables });
  const found = (report.state.result as { values: string[] } | undefined)?.values.join(", ");
  const given = Object.entries(variables).map(
    ([name, value]) => `${name} = ${JSON.stringify(value)}`,
  );
  require(found ===
    wanted.join(
      ", ",
    ), `With ${given.join(" and ")}, the result should be ${wanted.join(", ")}, but it is ${found ?? "missing"}.`);
  return report;
}
