export { proveInstructions, type InstructionProof } from "./instructions.ts";
export { prove, smtOf, type Claim, type Proof } from "./prove.ts";
export type { Counterexample, ProveOptions } from "./question.ts";
export type { SolverOptions } from "./solver.ts";
