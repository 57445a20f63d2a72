import * as z from "zod";
import { fromHex, parseGasModel, parseJson, quote, Rejection, sourceOf, validate } from "#core";
import type { Diagnostic, GasModel, Limits, Report } from "#core";

/** One program, and what must come of it. A case file has one on each line, as JSON. */
export interface Case {
  /** The version of this format; 1 if it is left out. */
  readonly format?: 1;
  readonly name: string;
  /** The ISA that it holds for, or several. */
  readonly isa: string | readonly string[];
  readonly source?: string;
  readonly language?: string;
  /** In hex. Beside `source`, what that must assemble to; alone, the program. */
  readonly bytecode?: string;
  readonly input?: unknown;
  /** Places in the machine, such as `a0`, and the whole numbers that they are set to before the run. */
  readonly given?: Readonly<Record<string, string>>;
  /** A model's name, or the model itself. */
  readonly gasModel?: string | GasModel;
  readonly limits?: Partial<Limits>;
  /** Only what is listed is compared, and of `state` only the listed keys. */
  readonly expect?: {
    readonly status?: Report["status"];
    readonly trap?: string;
    readonly output?: string;
    readonly state?: Readonly<Record<string, unknown>>;
    /** The numbers that places hold once it has halted. */
    readonly places?: Readonly<Record<string, string>>;
    readonly steps?: number;
    readonly gas?: number;
  };
  /** Where the expected result came from. */
  readonly origin?: string;
}

const count = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.int("expected a whole number below 2^53").nonnegative(),
);
const limit = count.optional();

const places = z
  .record(
    z.string(),
    z.string().regex(/^(?:0x[\da-f]+|\d+)$/i, "expected a whole number in a string"),
  )
  .optional();

const schema: z.ZodType<Case> = z
  .strictObject({
    format: z.literal(1, "expected 1, the only format of case that this version reads").optional(),
    name: z.string(),
    isa: z.union([z.string(), z.array(z.string()).min(1)]),
    source: z.string().optional(),
    language: z.string().optional(),
    bytecode: z
      .string()
      .refine((hex) => fromHex(hex), "expected pairs of hex digits")
      .optional(),
    input: z.unknown().optional(),
    given: places,
    gasModel: z.union([z.string(), z.looseObject({}).transform(parseGasModel)]).optional(),
    limits: z
      .strictObject({
        gas: limit,
        steps: limit,
        memory: limit,
        stack: limit,
        callDepth: limit,
        output: limit,
      })
      .optional(),
    expect: z
      .strictObject({
        status: z.enum(["halted", "trapped", "rejected"]).optional(),
        trap: z.string().optional(),
        output: z.string().optional(),
        state: z.record(z.string(), z.unknown()).optional(),
        places,
        steps: limit,
        gas: limit,
      })
      .optional(),
    origin: z.string().optional(),
  })
  .refine(
    (each) => (each.source ?? each.bytecode) !== undefined,
    "it needs `source` or `bytecode`",
  );

const MAX_FAULTS = 20;

/** Reads a case file. Throws a `Rejection` that names each line at fault. */
export function parseCases(text: string, file?: string): Case[] {
  const cases: Case[] = [];
  const faults: Diagnostic[] = [];
  const lineOfName = new Map<string, number>();
  if (/^\s*(?:\[|\{\s*[\r\n])/.test(text)) {
    const hint = "write each case as one line of JSON, with no array around them";
    throw new Rejection([{ file, message: "a case file has one case on each line", hint }]);
  }
  for (const [line, row] of rowsOf(sourceOf(text, file).text)) {
    if (faults.length >= MAX_FAULTS) break;
    try {
      const parsed = validate(schema, parseJson(row, file, line), "the case");
      const first = lineOfName.get(parsed.name);
      if (first) throw new Rejection(`the name ${quote(parsed.name)} is taken by line ${first}`);
      lineOfName.set(parsed.name, line);
      cases.push(parsed);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      faults.push(...error.diagnostics.map((fault) => ({ file, line, ...fault })));
    }
  }
  if (faults.length > 0) throw new Rejection(faults);
  return cases;
}

/** The lines that are not blank, each after its number. */
function* rowsOf(text: string): Generator<[number, string]> {
  for (let line = 1, start = 0; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const row = text.slice(start, found < 0 ? undefined : found);
    if (row.trim() !== "") yield [line, row];
    start += row.length + 1;
  }
}

/** A line of a case file, with its ending. */
export function formatCase(each: Case): string {
  return `${JSON.stringify({ format: 1, ...each })}\n`;
}
