/** The shape of an ISA's input, written from its schema much as TypeScript would. */
import type { core, ZodPipe, ZodType } from "zod";
import type { Isa } from "#core";

type Schema = core.JSONSchema.JSONSchema;

const WIDTH = 44;
const MAX_DEPTH = 6;

/** Undefined if the ISA takes no input, or its schema cannot be read. */
export function inputFormOf({ input }: Isa): string | undefined {
  try {
    const form = input && formOf(schemaOf(input), 0);
    return form === "{}" ? undefined : form;
  } catch {
    return undefined;
  }
}

/** Of a pipe that starts by taking anything, the later stage says more. */
function schemaOf(type: ZodType): Schema {
  const { def } = type as Partial<ZodPipe<ZodType, ZodType>>;
  if (def?.type === "pipe" && def.in.def.type === "unknown") return schemaOf(def.out);
  return type.toJSONSchema({ io: "input", unrepresentable: "any" });
}

function formOf(schema: Schema | boolean | undefined, depth: number): string {
  if (typeof schema !== "object") return "any";
  if (schema.$ref !== undefined || depth > MAX_DEPTH) return "…";
  const choices =
    (schema.anyOf ?? schema.oneOf)?.map((each) => formOf(each, depth)) ??
    (schema.const === undefined ? schema.enum : [schema.const])?.map((each) =>
      JSON.stringify(each),
    );
  if (choices) return [...new Set(choices)].join(" | ");
  if (schema.type === "object") return objectForm(schema, depth + 1);
  if (schema.type !== "array") return String(schema.type ?? "any");
  const items = schema.prefixItems ?? [schema.items ?? true].flat();
  const forms = items.map((item) => formOf(item, depth + 1));
  return `[${forms.join(", ")}${schema.prefixItems ? "" : ", …"}]`;
}

function objectForm(schema: Schema, depth: number): string {
  const { properties = {}, required = [], additionalProperties: others } = schema;
  const members = Object.entries(properties).map(([key, member]) => ({
    text: `${JSON.stringify(key)}${required.includes(key) ? "" : "?"}: ${formOf(member, depth)}`,
    doc: typeof member === "object" ? member.description : undefined,
  }));
  if (others) members.push({ text: `KEY: ${formOf(others, depth)}`, doc: undefined });
  const short = members.map(({ text }) => text).join(", ");
  const fits = short.length <= WIDTH && !short.includes("\n") && !members.some(({ doc }) => doc);
  if (fits) return short ? `{ ${short} }` : "{}";
  const lines = members.flatMap(({ text, doc }) => [...(doc ? [`// ${doc}`] : []), `${text},`]);
  return `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}
