import { grammarOf } from "../assembler/grammar.ts";
import { opcodesOf } from "../codec/opcodes.ts";
import { checkIsa } from "../describe/mistakes.ts";
import { behaviour } from "../describe/op.ts";
import type { Description } from "../interfaces/description.ts";
import type { Definition, Form } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { KeyedOf } from "../interfaces/storage.ts";
import { withTiedPasses } from "./inherit.ts";

/** Checks a description. A mistake in it is thrown here, with the instruction's name. */
export function defineIsa<Input = unknown, Context = undefined, Facts = undefined>(
  description: Description<Input, Context, Facts>,
): Isa<Input, Context, Facts> {
  const { id } = description;
  if (!/^[a-z][a-z\d-]*$/.test(id)) {
    throw new Error(`ISA id "${id}" must be lower-case letters, digits and dashes`);
  }
  const isa: Isa<Input, Context, Facts> = withTiedPasses({
    ...description,
    ...divided(description),
    kind: "isa",
    extension: description.extension ?? `.${id}`,
    instructions: define(description.instructions, false),
    declarations: define(description.declarations ?? {}, true),
  });
  checkIsa(isa);
  // Building these finds opcodes and spellings that clash.
  opcodesOf(isa);
  grammarOf(isa);
  return isa;
}

/**
 * An ISA like `base`. The given instructions replace or join its own; other keys replace its. The
 * fast paths of `base` are not used for a program that has one of those instructions.
 */
export function variantOf<Input, Context, Facts>(
  base: Isa<Input, Context, Facts>,
  changes: Partial<Description<Input, Context, Facts>> & { readonly id: string },
): Isa<Input, Context, Facts> {
  const instructions = { ...base.instructions, ...changes.instructions };
  const description = { ...base, variantOf: base.id, ...changes, instructions };
  return defineIsa(description);
}

/** Keyed storage is the run's and the rest is a frame's, so the core keeps them apart. */
function divided(description: Description & Pick<Isa, "keyed">): Pick<Isa, "storage" | "keyed"> {
  const entries = Object.entries(Object(description.storage) as Record<string, KeyedOf | null>);
  const keyed = entries.filter(([, storage]) => storage?.kind === "keyed");
  if (keyed.length === 0) return { storage: description.storage as Isa["storage"] };
  const rest = entries.filter((entry) => !keyed.includes(entry));
  return {
    storage: Object.fromEntries<unknown>(rest) as Isa["storage"],
    keyed: { ...description.keyed, ...(Object.fromEntries(keyed) as Isa["keyed"]) },
  };
}

const REQUIRED = { code: undefined, doc: undefined };

function define(
  forms: Readonly<Record<string, Form>>,
  isDeclaration: boolean,
): Record<string, Definition> {
  const named = Object.entries(forms).map(([name, form]): [string, Definition] => {
    const { reads, writes, flow, counters, run } = behaviour({});
    const own = { name, operands: form.operands ?? [], isDeclaration };
    // Spreading would give each its own hidden class in V8, which slows every pass over a program.
    const defaults = Object.assign({ reads, writes, flow, counters, run }, REQUIRED, own);
    return [name, Object.assign(defaults, form, own)];
  });
  return Object.fromEntries(named);
}
