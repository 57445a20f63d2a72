import { gasModelsOf, vocabularyOf, type GasModel } from "#core";
import type { GasUnit, LanguageInfo } from "../protocol.ts";
import { inputFormOf } from "./input-form.ts";
import type { Target } from "./open.ts";

export function languageInfoOf(target: Target): LanguageInfo {
  const { plugins, isa, frontEnd } = target;
  const { doc = "", extension } = (frontEnd && isa.languages?.[frontEnd]) || isa;
  return {
    isa: isa.id,
    doc,
    extension,
    vocabulary: vocabularyOf(isa, frontEnd),
    gasModels: gasUnitsOf(target),
    backends: plugins.backends(isa).map(({ name }) => name),
    wordSize: isa.encoding?.opcodeBytes ?? 1,
    inputForm: inputFormOf(isa),
  };
}

function gasUnitsOf({ plugins, isa }: Target): GasUnit[] {
  const added = plugins.exports.filter((value): value is GasModel => {
    const model = value as Partial<GasModel> | null;
    return model?.format !== undefined && [undefined, isa.id, isa.variantOf].includes(model.isa);
  });
  const names = new Set([...gasModelsOf(isa), ...added].map(({ name }) => name));
  return Array.from(names, (name) => {
    const { doc, unit, scale, baseUnit } = plugins.gasModel(isa, name);
    return { name, doc, unit, scale, baseUnit };
  });
}
