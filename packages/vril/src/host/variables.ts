/** The host's variables: from the input into cells, and from cells into the final state. */
import * as z from "zod";
import { didYouMean, quote, Rejection, type Diagnostic, type StateRoom } from "#core";
import { standardVariables, whyWithheld } from "../library/index.ts";
import type { Machine } from "../machine/machine.ts";
import type { Names } from "../program/listing.ts";
import { parseBoolText, parseFloatText, parseIntText, toText } from "../values/text.ts";
import {
  countOf,
  typeOf,
  VALUE_TYPES,
  WIDTH,
  type Scalar,
  type Value,
  type ValueType,
} from "../values/types.ts";

/** An element, as JSON or JavaScript gives it. Any type may be given as its text. */
type Given = string | number | boolean | bigint;

/** A bare scalar or list has the type that the program first uses it as. */
export type Variable =
  | Given
  | readonly Given[]
  | {
      readonly type: ValueType;
      /** By default, that of a list of the values. */
      readonly shape?: readonly number[];
      readonly values: readonly Given[];
    };

export interface Input {
  /** By name, without the leading underscore. */
  readonly variables?: Readonly<Record<string, Variable>>;
}

export function inputSchema(): z.ZodType<Input> {
  const given = z.union(
    [z.string(), z.number(), z.boolean(), z.bigint()],
    "expected a number, a bool or a string",
  );
  const full = z.strictObject({
    type: z.enum(VALUE_TYPES),
    shape: z.array(z.int().nonnegative()).optional(),
    values: z.array(given),
  });
  const variables = z.record(z.string(), z.union([full, given, z.array(given)]));
  return z.strictObject({ variables: variables.optional() });
}

/** The value of each variable that the program imports, by its cell. Throws a `Rejection`. */
export function importedValues(
  names: Names,
  variables: Input["variables"] = {},
): Map<number, Value> {
  const values = new Map<number, Value>();
  names.cells.forEach(({ name: spelled, imported, usedAs }, cell) => {
    if (!imported) return;
    const name = spelled.slice(1);
    const standard = standardVariables.get(name);
    if (Object.hasOwn(variables, name))
      values.set(cell, valueOf(name, variables[name]!, usedAs, imported.at));
    else if (standard !== undefined)
      values.set(cell, { type: typeOf(standard), shape: [], values: [standard] });
    else {
      const example = `give it a value in the input: {"variables": {${JSON.stringify(name)}: 1}}`;
      const known = [...Object.keys(variables), ...standardVariables.keys()];
      const hint = didYouMean(name, known) ?? example;
      const reason = whyWithheld(spelled);
      const message = `the host has no variable ${quote(name)}${reason ? `: ${reason}` : ""}`;
      throw new Rejection([{ message, hint, ...imported.at }]);
    }
  });
  return values;
}

/** A warning that names the variables of an input which the program does not import. */
export function unusedVariables(
  { cells }: Names,
  { variables = {} }: Input,
  importedCells: Iterable<number>,
): Diagnostic[] {
  const imported = new Set(Array.from(importedCells, (cell) => cells[cell]!.name.slice(1)));
  const [first, ...others] = Object.keys(variables).filter((name) => !imported.has(name));
  if (first === undefined) return [];
  const more = others.length > 0 ? `, or ${others.length} more of its variables` : "";
  const message = `the program does not import the input's ${quote(first)}${more}`;
  return [{ severity: "warning", message }];
}

function valueOf(
  name: string,
  variable: Variable,
  usedAs: ValueType | undefined,
  at?: Omit<Diagnostic, "message">,
): Value {
  const full: Partial<Value> & { values: readonly Given[] } =
    typeof variable !== "object"
      ? { shape: [], values: [variable] }
      : "type" in variable
        ? variable
        : { values: variable };
  const { values, shape = [values.length], type = usedAs ?? guessType(values) } = full;
  const refuse = (problem: string): never => {
    throw new Rejection([{ message: `the variable ${quote(name)} ${problem}`, ...at }]);
  };
  if (values.length !== countOf(shape)) {
    refuse(`has ${values.length} values, but its shape needs ${countOf(shape)}`);
  }
  const convert = (given: Given): Scalar => {
    if (type === "int" && typeof given === "number" && Math.abs(given) >= 2 ** 53) {
      refuse(`has ${given}, which may have been rounded; give it as a string or a bigint`);
    }
    const text = Object.is(given, -0) ? "-0" : String(given);
    return PARSERS[type](text) ?? refuse(`has ${quote(text)}, which is not of type ${type}`);
  };
  return { type, shape, values: values.map(convert) };
}

const PARSERS = { int: parseIntText, float: parseFloatText, bool: parseBoolText, string: String };

function guessType(values: readonly Given[]): ValueType {
  if (values.some((value) => typeof value === "string")) return "string";
  if (values.some((value) => typeof value === "boolean")) return "bool";
  return values.every((value) => Number.isInteger(Number(value))) ? "int" : "float";
}

/** `elementAt` is asked only for as many elements as the state has room for. */
function json(
  { type, shape }: Omit<Value, "values">,
  length: number,
  elementAt: (index: number) => Scalar,
  room: StateRoom,
): unknown {
  const lengths = room.list(shape.length, (i) => shape[i]!);
  let isCut = lengths.length < shape.length;
  const values = room.list(length, (i) => {
    const whole = toText(elementAt(i));
    const text = room.text(whole);
    isCut ||= text.length < whole.length;
    return text;
  });
  isCut ||= values.length < countOf(shape);
  return { type, shape: lengths, values, ...(isCut && { truncated: true }) };
}

/** The result and the variables that the host gave, each element as a cast to string gives it. */
export function stateOf(
  { result, exitStatus, shown, cells, memory }: Machine,
  room: StateRoom,
): Record<string, unknown> {
  const ended = result && json(result, result.values.length, (i) => result.values[i]!, room);
  const variables = shown
    .map((index) => cells[index]!)
    .map(({ name, target: { type, shape, count, address } }) => {
      if (type === undefined) return [name.slice(1), null] as const;
      const elementAt = (i: number): Scalar => memory.read(type, address + i * WIDTH[type]);
      return [name.slice(1), json({ type, shape }, count, elementAt, room)] as const;
    });
  return {
    ...(result && { result: ended }),
    ...(exitStatus !== undefined && { exitStatus: toText(exitStatus) }),
    ...(variables.length > 0 && { variables: Object.fromEntries(variables) }),
  };
}
