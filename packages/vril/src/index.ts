import type { Isa } from "#core";
import { createVril as create, vril as standard, type VrilOptions } from "./isa.ts";

export type { Extension } from "./host/foreign.ts";
export { hostFunction, type HostArray, type HostFunction } from "./host/functions.ts";
export type { Input, Variable } from "./host/variables.ts";
export type { VrilOptions };
export type { Scalar, Value, ValueType } from "./values/types.ts";

// The types of an ISA's context and of its verifier's facts are left out: they are free to change.
export const vril: Isa = standard;

/** VRIL with a host of your own. */
export const createVril: (options?: VrilOptions) => Isa = create;
