/** A guest's value on its way through generated code: plain, as storage holds it, or as fields. */
import type { Term } from "../../values/term.ts";
import type { Field, ValueType } from "../../values/type.ts";
import { asForm, asNumber, asSignedInt, cut, formOf, type Js } from "./forms.ts";
import type { Script } from "./script.ts";
import { TermPrinter } from "./term-printer.ts";

export type Held =
  | { readonly kind: "known"; readonly value: unknown }
  /** With `mayChange`, the expression reads a variable that a later instruction may assign. */
  | { readonly kind: "plain"; readonly text: string; readonly mayChange?: boolean }
  | { readonly kind: "fields"; readonly type: ValueType; readonly fields: readonly Term[] };

export const plain = (text: string): Held => ({ kind: "plain", text });

/** Writes the code that takes a value from one of those forms to another. */
export class Packer {
  readonly script: Script;
  readonly printer: TermPrinter;

  constructor(script: Script) {
    this.script = script;
    this.printer = new TermPrinter(script);
  }

  /** An expression for the value as storage holds it. */
  plainOf(held: Held): string {
    if (held.kind === "plain") return held.text;
    if (held.kind === "known") return this.script.constant(held.value);
    const { type, fields } = held;
    const isConstant = fields.every(({ op }) => op === "constant");
    const joined = isConstant ? type.join(fields.map(({ value }) => value)) : undefined;
    // An object is made afresh each time, as `step` makes it.
    if (isConstant && Object(joined) !== joined) return this.script.constant(joined);

    const texts = type.fields.map((field, i) => plainField(field, this.printer.print(fields[i]!)));
    if (!type.mapping) return texts[0]!;
    const members = type.fields.map(({ name }, i) => `${keyOf(name)}: ${texts[i]!}`);
    return `${this.script.constant(type.mapping, "mapping")}.pack({ ${members.join(", ")} })`;
  }

  fieldsOf(held: Held, type: ValueType): readonly Term[] {
    const { printer, script } = this;
    if (held.kind === "fields" && held.type.layout === type.layout) return held.fields;
    if (held.kind === "known") {
      return type
        .split(held.value)
        .map((content, i) => printer.terms.constant(type.fields[i]!.sort, content));
    }
    const text = this.plainOf(held);
    if (!type.mapping) {
      const [field] = type.fields as [Field];
      const mayChange = held.kind === "fields" || held.mayChange;
      const rounded = type.name === "float32" ? `Math.fround(${text})` : text;
      return [
        printer.leaf(field.sort, this.#fieldFrom(field, rounded), formOf(field), { mayChange }),
      ];
    }
    const unpacked = script.hold(`${script.constant(type.mapping, "mapping")}.unpack(${text})`);
    return type.fields.map((field) => {
      const key = keyOf(field.name);
      const member = key === field.name ? `${unpacked}.${key}` : `${unpacked}[${key}]`;
      // `unpack` may leave a field out. Cutting undefined to a width gives 0.
      return printer.leaf(
        field.sort,
        this.#fieldFrom(field, field.sort === "float" ? `${member} ?? 0` : member),
        formOf(field),
      );
    });
  }

  /** A hook may have stored any integer, so it is cut to the width as `run` would find it. */
  #fieldFrom({ sort, signed }: Field, text: string): string {
    if (typeof sort !== "number") return text;
    if (sort <= 32) return cut(text, sort);
    return `BigInt.${signed ? "asIntN" : "asUintN"}(${sort}, ${this.script.constant(toBigInt, "toBigInt")}(${text}))`;
  }

  /** The same value, in expressions that keep it whatever is assigned later. */
  fixed(held: Held): Held {
    if (held.kind === "fields")
      return { ...held, fields: held.fields.map((term) => this.printer.fixed(term)) };
    return held.kind === "plain" && held.mayChange ? plain(this.script.hold(held.text)) : held;
  }

  /** An expression for each field, in the form in which a variable keeps it. */
  textsOf(held: Held, type: ValueType): string[] {
    return this.fieldsOf(held, type).map((term, i) =>
      asForm(this.printer.print(term), formOf(type.fields[i]!)),
    );
  }
}

/** What the form of a field makes of one of `ValueType.split`'s contents. */
export function inFormOf(field: Field, content: unknown): unknown {
  const form = formOf(field);
  if (form === "int") return Number(BigInt.asIntN(32, content as bigint));
  return form === "signed" ? BigInt.asIntN(field.sort as number, content as bigint) : content;
}

function keyOf(name: string): string {
  return /^[A-Za-z]\w*$/.test(name) ? name : JSON.stringify(name);
}

function plainField(field: Field, js: Js): string {
  if (formOf(field) !== "int") return asForm(js, formOf(field));
  return field.signed ? asSignedInt(js) : asNumber(js);
}

/** `BigInt(value)` is a slow call in V8, even for what is a BigInt already. */
export function toBigInt(value: number | bigint | undefined): bigint {
  return typeof value === "bigint" ? value : BigInt(value ?? 0);
}
