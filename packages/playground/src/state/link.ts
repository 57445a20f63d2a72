/** A program as a link. It is all in the fragment, which a browser sends to no server. */
import { MAX_TEXT } from "../protocol.ts";
import { programSchema, type UserProgram } from "./programs.ts";

const FORMAT = "1";
const DAMAGED = { problem: "This link is damaged or cut short. Ask for it again." };

/** A link that has `begin` must have `end`, so one that is cut short is found out. */
export function linkTo(program: UserProgram): string {
  const { language: isa, name, lesson, source, input, description, file, binary } = program;
  const { gasModel, gasLimit, stepLimit } = program;
  const texts = { description, file, binary, source, input };
  const fields = Object.entries({ isa, name, lesson, gasModel, gasLimit, stepLimit, ...texts });
  const given = fields.flatMap(([key, value]): [string, string][] =>
    value === undefined ? [] : [[key, String(value)]],
  );
  const all = [["format", FORMAT], ["begin", "1"], ...given, ["end", "1"]];
  return `#${new URLSearchParams(all).toString()}`;
}

export type Linked = { program: UserProgram; doubt?: string } | { problem: string };

/** Undefined if the fragment is not a link to a program at all. */
export function readLink(fragment: string): Linked | undefined {
  const { format, begin, end, ...fields } = Object.fromEntries(
    new URLSearchParams(fragment.slice(1)),
  );
  const { isa, name = "Linked program", source, input, description, gasLimit, stepLimit } = fields;
  if (format === undefined && isa === undefined && source === undefined) return undefined;
  if (format && format !== FORMAT)
    return { problem: "This link is from another version of vmloom." };
  if ([source, input, description].some((text = "") => text.length > MAX_TEXT)) {
    return { problem: `This link holds more than the limit of ${MAX_TEXT} characters.` };
  }
  if (begin !== undefined && end !== "1") return DAMAGED;
  const lines = (text: string | undefined): string | undefined => text?.replace(/\r\n?/g, "\n");
  // The links of version 0.1.0 gave the limit only as a number.
  const isText = begin !== undefined && !/^\d{1,15}$/.test(gasLimit ?? "");
  const { data: program } = programSchema.safeParse({
    ...fields,
    name,
    language: isa,
    source: lines(source),
    input: lines(input ?? ""),
    description: lines(description),
    gasLimit: isText ? gasLimit : numberOf(gasLimit),
    stepLimit: numberOf(stepLimit),
    isUntrusted: description === undefined ? undefined : true,
  });
  if (!program?.language) return DAMAGED;
  return { program, doubt: begin === undefined ? doubtAbout(fields) : undefined };
}

function numberOf(text: string | undefined): number | undefined {
  return text === undefined ? undefined : text === "" ? NaN : Number(text);
}

/** A link of version 0.1.0 has no `end`, so its last field may be only the start of one. */
function doubtAbout(fields: Readonly<Record<string, string>>): string | undefined {
  if (fields.input === undefined) {
    return "This link has no input, so it may have been cut short. Check the end of the program.";
  }
  if (Object.keys(fields).at(-1) !== "gasLimit") return undefined;
  return `This link ends with a gas limit of ${fields.gasLimit!}. If it was cut short, digits are missing.`;
}
