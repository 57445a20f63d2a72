/** A typed function as a function of plain values, at the speed of one that was written by hand. */
import { meaningOfFunction, onPlainValues, type TypedFunction } from "../../meaning/function.ts";
import { formOf } from "./forms.ts";
import { Packer } from "./held.ts";
import { forbidden, Script } from "./script.ts";

/** Its arguments are taken on trust: each must be a value of its type, as storage holds it. */
export function compileFunction(typed: TypedFunction): (...values: never[]) => unknown {
  const slow = onPlainValues(typed);
  if (forbidden()) return slow;
  const { parameters, returns } = typed;
  const meaning = meaningOfFunction(typed);
  const script = new Script();
  const packer = new Packer(script);
  const { printer } = packer;
  const names = parameters.map((_, i) => `p${i}`);
  const leaves = parameters.map((type, i) => {
    if (type === "boolean") return printer.leaf(1, names[i]!, "boolean");
    const field = type.fields[0]!;
    const isNarrow = formOf(field) === "int";
    if (isNarrow) return packer.fieldsOf({ kind: "plain", text: names[i]! }, type)[0]!;
    return printer.leaf(field.sort, names[i]!, formOf(field));
  });
  const copy = printer.terms.substitution(({ value }) => leaves[value as number]!);
  const [traps, result] = [copy(meaning.traps), copy(meaning.result)];

  if (traps.known !== 0n) {
    // The function itself raises the trap, with its message.
    printer.prepare([traps], [result]);
    script.line(
      `if (${printer.condition(traps)}) return ${script.constant(slow, "run")}(${names.join(", ")});`,
    );
  }
  printer.prepare([result]);
  const text =
    returns === "boolean"
      ? printer.condition(result)
      : packer.plainOf({ kind: "fields", type: returns, fields: [result] });
  script.line(`return ${text};`);
  return (script.compiler(`compiled(${names.join(", ")})`)() ?? slow) as (
    ...values: never[]
  ) => unknown;
}
