import type { Isa } from "#core";
import { evm as described } from "./evm.ts";

export const evm: Isa = described;
