import type { Isa } from "#core";
import { KEYWORDS } from "#weft";
import type { Catalogue, Language } from "../protocol.ts";
import { onDemandIn, type Available } from "./plugins.ts";

export function catalogueOf({ plugins, own, problem }: Available): Catalogue {
  const { isas } = plugins;
  const words = KEYWORDS.map((name) => ({ name }));
  const languagesOf = (isa: Isa): Language[] => {
    const frontEnds = Object.entries(isa.languages ?? {}).filter(
      ([, { preferredIsa = isa.id }]) => preferredIsa === isa.id || own.includes(isa),
    );
    return [
      isa,
      ...frontEnds.map(([id, { extension }]) => ({ id: `${isa.id}/${id}`, extension })),
    ].map(({ id, extension }) => ({ id, extension, fromPlugin: own.includes(isa) }));
  };
  const variants = isas.filter(({ variantOf }) => variantOf !== undefined);
  return {
    languages: [
      ...isas.filter((isa) => !variants.includes(isa)).flatMap(languagesOf),
      ...onDemandIn(plugins).map(({ id, extension }) => ({ id, extension })),
      ...variants.flatMap(languagesOf),
    ],
    weft: { comments: ["//"], labels: false, words, spellings: [] },
    canGenerateCode: canGenerateCode(),
    problem,
  };
}

function canGenerateCode(): boolean {
  try {
    return (0, eval)("true") === true;
  } catch {
    return false;
  }
}
