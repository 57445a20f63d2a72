import type { Isa } from "../../interfaces/isa.ts";
import { BLOCKS } from "./blocks.ts";
import { DATA } from "./data.ts";
import type { Directives } from "./directive.ts";
import { NAMES } from "./names.ts";
import { PLACING, PLACING_IN_MEMORY } from "./placing.ts";

/** The directives that the core gives an ISA, besides `.bytes`. */
export function directivesOf({ syntax, fetchesFrom }: Isa): Directives {
  return {
    ...(fetchesFrom && PLACING_IN_MEMORY),
    ...(syntax?.dialect && { ...DATA, ...PLACING, ...NAMES, ...BLOCKS }),
  };
}
