import {
  assemble,
  Diagnostics,
  formatDiagnostic,
  Problem,
  Rejection,
  Scanner,
  sourceOf,
} from "#core";
import type { Source } from "#core";
import { formatAmount, parseAmount, parseInteger } from "../numbers/amount.ts";
import { vil } from "../vil.ts";

/** A value that fits only one kind of operand. `devil.id`, `devil.label` and `devil.amount` make it. */
export class TypedOperand<Kind extends "id" | "label" | "amount" = "id" | "label" | "amount"> {
  readonly kind: Kind;
  readonly #text: string;

  constructor(kind: Kind, text: string) {
    this.kind = kind;
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

/** A bare whole number fits any operand but a register, and means what its digits would. */
export type Interpolated = TypedOperand | number | bigint;

const FILE = "devil";
const WORDS = { skip: /[\s,]+|\/\/.*/, word: /(?:[^\s,/]|\/(?!\/))+/ };

const placeholder = (index: number): string => `\${${index}}`;

/**
 * Assembles a template to bytecode, for either ISA. Values never join the text: each becomes a
 * constant, so it is one operand or an error. Throws a `Rejection`.
 */
export function devil(strings: TemplateStringsArray, ...values: Interpolated[]): Uint8Array {
  // JavaScript gives no cooked text for a part with a bad escape, as in a comment's `C:\users`.
  const parts = strings.raw.map((raw, i) => strings[i] ?? raw);
  const text = parts.reduce((all, part, i) => all + placeholder(i - 1) + part);
  const byName = new Map(values.map((value, i) => [placeholder(i), value]));
  const amounts = checkKinds(sourceOf(text, FILE), byName);
  const constants = Object.fromEntries([...byName].map(([name, value]) => [name, String(value)]));
  // A value's unit is settled by now, and a point says so to the assembler.
  for (const name of amounts)
    if (/^\d+$/.test(constants[name]!)) constants[name] = `${constants[name]!}.0`;
  const { bytes, warnings } = assemble(vil, text, { file: FILE, constants });
  // Bytecode cannot carry them.
  for (const warning of warnings) console.warn(formatDiagnostic(warning));
  return bytes;
}

devil.id = (value: number | bigint | string): TypedOperand<"id"> => checked("id", value);
devil.label = (value: number | bigint | string): TypedOperand<"label"> => checked("label", value);
/** In whole units. Give a fraction as a string, which a float's rounding cannot reach. */
devil.amount = (value: number | string): TypedOperand<"amount"> => checked("amount", value);
/** An amount from its count of 10^-18, as a contract keeps it. */
devil.units = (count: bigint): TypedOperand<"amount"> =>
  checked("amount", count < 0n ? count : formatAmount(count));

function checked<Kind extends TypedOperand["kind"]>(
  kind: Kind,
  value: number | bigint | string,
): TypedOperand<Kind> {
  if (typeof value === "number" && !Number.isSafeInteger(value))
    throw new Rejection(inexact(value));
  const diagnostics = new Diagnostics();
  diagnostics.attempt(() => (kind === "amount" ? parseAmount : parseInteger)(String(value)));
  diagnostics.check();
  return new TypedOperand(kind, String(value));
}

function inexact(value: number): string {
  return `the number ${value} may have been rounded; give it as a string, as in devil.amount("0.1")`;
}

/** Checks each value against the operand that it stands in for, and names those that are amounts. */
function checkKinds(source: Source, values: ReadonlyMap<string, unknown>): string[] {
  const diagnostics = new Diagnostics(source);
  const amounts: string[] = [];
  let expected: string[] = [];
  for (
    const scanner = new Scanner(source, WORDS, { tokens: Infinity, tokenLength: Infinity });
    !scanner.done;
  ) {
    const word = scanner.next();
    const operand = expected.shift();
    if (operand === undefined) {
      expected = vil.instructions[word.text.toUpperCase()]?.operands.map(({ name }) => name) ?? [];
    } else if (values.has(word.text)) {
      if (operand === "amount") amounts.push(word.text);
      diagnostics.attempt(() => {
        checkKind(values.get(word.text), operand);
      }, word);
    }
  }
  diagnostics.check();
  return amounts;
}

function checkKind(value: unknown, operand: string): void {
  if (value instanceof TypedOperand) {
    const { kind } = value as TypedOperand;
    if (kind !== operand)
      throw new Problem(`this value's kind is ${kind}, but the operand is ${operand}`);
  } else if (typeof value === "number") {
    if (!Number.isSafeInteger(value)) throw new Problem(inexact(value));
  } else if (typeof value !== "bigint") {
    const hint = "wrap it in devil.id, devil.label or devil.amount";
    throw new Problem(`a value of type ${typeof value} cannot be interpolated`, { hint });
  } else if (operand === "amount") {
    const hint = "use devil.units for a count of 10^-18, or devil.amount for whole units";
    throw new Problem("a bigint is ambiguous as an amount", { hint });
  }
}
