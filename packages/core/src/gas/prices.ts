import { grammarOf, mnemonicOf } from "../assembler/grammar.ts";
import type { GasModel, Price } from "../interfaces/gas.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { MAX_ERRORS, quote } from "../text/diagnostic.ts";
import { locate, type Path } from "../text/json.ts";
import { didYouMean } from "../text/suggest.ts";

export interface ModelFault {
  readonly path: Path;
  readonly message: string;
  readonly hint?: string;
}

/** The names of all the counters that an ISA's instructions publish. */
export function countersOf(isa: Isa): string[] {
  return [...new Set(Object.values(isa.instructions).flatMap((op) => Object.keys(op.counters)))];
}

/** A model's own prices, by instruction. Throws a `Rejection` if it names what the ISA lacks. */
export function pricesIn(isa: Isa, model: GasModel): Map<Definition, Price> {
  if (model.isa !== undefined && ![isa.id, isa.variantOf].includes(model.isa.toLowerCase())) {
    const message = `it is for ${quote(model.isa)}, not for ${isa.id}`;
    refuseModel(model, [{ path: ["isa"], message }]);
  }
  const faults: ModelFault[] = [];
  const checkNames = (given: object, path: Path, lack: string, known: string[]): void => {
    for (const name of Object.keys(given).filter((key) => !known.includes(key))) {
      if (faults.length > MAX_ERRORS) break;
      const kind = path[0] === "parameters" ? "parameter" : "counter";
      const hint = didYouMean(name, known) ?? `its ${kind}s are: ${known.join(", ") || "none"}`;
      faults.push({ path: [...path, name], message: `${lack} ${kind} ${quote(name)}`, hint });
    }
  };
  const isaLacks = `${isa.id} has no`;
  checkNames(model.parameters ?? {}, ["parameters"], isaLacks, Object.keys(isa.parameters ?? {}));
  checkNames(model.default?.weights ?? {}, ["default", "weights"], isaLacks, countersOf(isa));

  const prices = new Map<Definition, Price>();
  const shared = new Map<Definition, Price>();
  for (const [name, price] of Object.entries(model.instructions ?? {})) {
    if (faults.length > MAX_ERRORS) break;
    const [path, definition] = [["instructions", name], grammarOf(isa).definition(name)];
    if (!definition) {
      const hint = didYouMean(name, Object.keys(isa.instructions));
      faults.push({ path, message: `${isaLacks} instruction ${quote(name)}`, hint });
      continue;
    }
    // A mnemonic's price is that of each of its forms which has none of its own.
    const isMnemonic = !name.includes(" ") && mnemonicOf(definition) !== definition.name;
    const [table, priced] = isMnemonic
      ? [shared, grammarOf(isa).formsOf(name)!]
      : [prices, [definition]];
    const owner = isMnemonic ? mnemonicOf(definition) : definition.name;
    if (table.has(definition)) faults.push({ path, message: `${owner} has two prices` });
    const counters = [...new Set(priced.flatMap((each) => Object.keys(each.counters)))];
    checkNames(price.weights ?? {}, [...path, "weights"], `${owner} has no`, counters);
    for (const each of priced) table.set(each, price);
  }
  refuseModel(model, faults);
  return new Map([...shared, ...prices]);
}

/** Throws a `Rejection` if there are faults, with their places if the model came from a file. */
export function refuseModel(model: GasModel, faults: readonly ModelFault[]): void {
  if (faults.length === 0) return;
  const paths = faults.map(({ path }) => path);
  const { diagnostics, spans } = locate(model, paths);
  faults.forEach(({ message, hint }, i) => {
    diagnostics.error(`gas model ${quote(model.name)}: ${message}`, spans[i], hint);
  });
  diagnostics.check();
}
