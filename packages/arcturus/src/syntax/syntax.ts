import { Problem, quote, type Macro, type Syntax } from "#core";
import { isName, parseWhole, toDouble, typeOf, type Value } from "../values.ts";
import { COMPARISONS, parseConstant } from "./operands.ts";

/** `PUSH` of a constant that `convert` accepts. */
function typedPush(form: string, convert: (value: Value) => Value | undefined): Macro {
  const macro: Macro = (words, assembler) => {
    const value = words.take(form, (word) => {
      const constant = parseConstant(word);
      return constant === undefined ? undefined : convert(constant);
    });
    assembler.emit("PUSH", [value]);
  };
  return Object.assign(macro, { doc: `PUSH, of ${form} and nothing else.` });
}

const only = (type: string) => (value: Value) => (typeOf(value) === type ? value : undefined);
const pushQuoted = typedPush("a quoted string", only("string"));

/** The specification's table of opcodes lists the comparisons, but they are only operands. */
function bareComparison(word: string): Macro | undefined {
  const name = word.toUpperCase();
  if (!Object.hasOwn(COMPARISONS, name)) return undefined;
  return () => {
    const hint = `write \`COMPARE ${name}\``;
    throw new Problem(`${quote(word)} is an operand of COMPARE, not an instruction`, { hint });
  };
}

export const syntax: Syntax = {
  comments: [";"],
  separators: "",
  labels: false,
  integer: parseWhole,
  aliases: { LOAD_INT: "LOAD", LOAD_STR: "LOAD", LOAD_BOOL: "LOAD", LOAD_DEC: "LOAD" },
  fallback: bareComparison,
  macros: {
    PUSH: (words, assembler) => {
      assembler.emit(isName(words.peek()?.text ?? "") ? "LOAD" : "PUSH");
    },
    PUSH_INT: typedPush("an int of 64 bits", only("int")),
    PUSH_BOOL: typedPush("true or false", only("bool")),
    PUSH_DEC: typedPush("an int of 64 bits or a finite float", (value) =>
      typeof value === "string" || typeof value === "boolean"
        ? undefined
        : { float: toDouble(value) },
    ),
    PUSH_STR: Object.assign<Macro, object>(
      (words, assembler) => {
        if (words.peek()?.text.startsWith('"') ?? true) pushQuoted(words, assembler);
        else assembler.emit("PUSH", [words.rest().join(" ")]);
      },
      { doc: "PUSH, of a quoted string or of the rest of the line." },
    ),
  },
};
