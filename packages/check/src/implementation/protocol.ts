/** What vmloom and another implementation of an ISA say to each other. */
import * as z from "zod";
import { Rejection, validate, type Limits, type Report } from "#core";
import { firstDifference, isObject, type Difference } from "../difference.ts";

/** The case that an implementation is asked to run. */
export interface Question {
  readonly name: string;
  readonly isa: string;
  readonly source: string;
  /** In hex. */
  readonly bytecode: string;
  readonly input: unknown;
  readonly limits: Partial<Limits>;
}

/** Any part of a report. What is left out is not compared, and neither is a missing key of `state`. */
export interface Answer {
  readonly status?: Report["status"];
  /** The trap's code, alone or with its address. Null says that there was no trap. */
  readonly trap?: string | { readonly code?: string; readonly pc?: number } | null;
  readonly output?: string;
  readonly state?: Readonly<Record<string, unknown>>;
  readonly steps?: number;
  readonly gas?: number;
  /** Why the case was not run. */
  readonly declined?: string | boolean;
  /** The run's time in nanoseconds by the implementation's own clock, for `bench`. */
  readonly ns?: number;
}

/** Another implementation, as a function. To throw is to crash. */
export type Implementation = (question: Question) => Answer | Promise<Answer>;

/** What came of asking. */
export type Response =
  | { readonly kind: "answered"; readonly answer: Answer }
  | { readonly kind: "declined"; readonly message: string }
  | { readonly kind: "crashed" | "hung" | "garbled"; readonly message: string };

/** An implementation that can be asked one case after another, whatever it did with the last. */
export interface Session {
  ask(question: Question, milliseconds: number): Promise<Response>;
  close(): Promise<void>;
}

const count = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.number().nonnegative(),
);

const schema: z.ZodType<Answer> = z.object({
  status: z.enum(["halted", "trapped", "rejected"]).optional(),
  trap: z
    .union([z.string(), z.object({ code: z.string().optional(), pc: count.optional() })])
    .nullish(),
  output: z.string().optional(),
  state: z.record(z.string(), z.unknown()).optional(),
  steps: count.optional(),
  gas: count.optional(),
  declined: z.union([z.string(), z.boolean()]).optional(),
  ns: count.optional(),
});

/** Judges what an implementation gave for a question. */
export function responseOf(given: unknown, question: Question): Response {
  if (isObject(given) && typeof given.name === "string" && given.name !== question.name) {
    return { kind: "garbled", message: `it is the report of another case, ${given.name}` };
  }
  let answer: Answer;
  try {
    answer = validate(schema, given, "the report");
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return { kind: "garbled", message: error.diagnostics[0]!.message };
  }
  const { declined = false } = answer;
  if (declined !== false) {
    return { kind: "declined", message: (declined !== true && declined) || "no reason was given" };
  }
  if (fieldsOf(answer).size > 0) return { kind: "answered", answer };
  const message = "it has none of `status`, `trap`, `output`, `state`, `steps`, `gas`, `declined`";
  return { kind: "garbled", message };
}

/** The parts of a report that can be compared, by their paths, the most telling first. */
export function fieldsOf({
  status,
  trap,
  output,
  state,
  steps,
  gas,
}: Answer): Map<string, unknown> {
  const { code, pc } =
    typeof trap === "object" && trap !== null ? trap : { code: trap, pc: undefined };
  const fields: [string, unknown][] = [
    ["status", status],
    ["trap", code],
    ["trap.pc", pc],
    ["output", output],
    ...Object.entries(state ?? {}).map(([key, value]): [string, unknown] => [
      `state.${key}`,
      value,
    ]),
    ["steps", steps],
    ["gas", gas],
  ];
  return new Map(fields.filter(([, value]) => value !== undefined));
}

/** The first of an answer's fields that is not as in the report. */
export function differenceFrom(report: Report, answer: Answer): Difference | undefined {
  const expected = fieldsOf({ ...report, trap: report.trap ?? null });
  for (const [path, value] of fieldsOf(answer)) {
    // vmloom drops most of the state at a trap, so there is nothing to hold such a key to.
    if (report.trap && path.startsWith("state.") && !expected.has(path)) continue;
    const found = firstDifference(expected.get(path), value, path);
    if (found) return found;
  }
  return undefined;
}
