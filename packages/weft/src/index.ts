// The language.
export {
  MAX_GENERATED_SIZE,
  MAX_INT,
  MAX_PROGRAM_DEPTH,
  MAX_PROGRAM_SIZE,
  MAX_VECTOR_LENGTH,
} from "./limits.ts";
export { parseWeft } from "./semantics/checker.ts";
export { evaluate, type Evaluation } from "./semantics/evaluator.ts";
export { isVector, lengthOf, vectorType } from "./semantics/program.ts";
export type {
  Arithmetic,
  Comparison,
  Expression,
  FlatProgram,
  Signature,
  Statement,
  Type,
  Variable,
  WeftProgram,
} from "./semantics/program.ts";
export { formatValue, parseInputs, sameValues, valuesToJson } from "./semantics/values.ts";
export type { Value, Values } from "./semantics/values.ts";
export { KEYWORDS } from "./syntax/tokens.ts";

// Running programs on machines.
export {
  compare,
  type Compared,
  type CompareOptions,
  type MachineRun,
  type WeftMachine,
} from "./compare.ts";
export { compileWeft, machineInput, machineResults, parseWord } from "./codegen/target.ts";
export type { Compiled, MachineInput, Refused, RunOutcome, WeftTarget } from "./codegen/target.ts";
export { randomInputs } from "./random/draws.ts";
export { randomWeft, type RandomWeft } from "./random/program.ts";

// Writing a generator.
export { type JumpMachine, writeWithJumps } from "./codegen/jumps.ts";
export { type Listing, ListingWriter } from "./codegen/listing.ts";
export type { WeftPort, WeftPorts } from "./codegen/ports.ts";
export { Names } from "./codegen/names.ts";
export { type GeneratedCode, splitResults, type Words } from "./codegen/target.ts";
export { toBranches } from "./lowering/branches.ts";
export * as build from "./lowering/build.ts";
export { type Lifetimes, lifetimesOf } from "./lowering/lifetimes.ts";
export { checkGeneratedSize } from "./lowering/rewriter.ts";
export { scalarise } from "./lowering/scalarise.ts";
export { constantOf, isAtom, readsIn, readsOf, writesIn } from "./lowering/walk.ts";
