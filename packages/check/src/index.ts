// Case files
export { formatCase, parseCases, type Case } from "./cases/format.ts";
export { failuresOf, runCases, type CaseOptions, type CaseResult } from "./cases/run.ts";
export { writeSuite, type Suite, type SuiteOptions } from "./suite/suite.ts";
export { Plugins, type PluginsAddress } from "./plugins.ts";

// Campaigns
export { checkAgainst, type AgainstReport } from "./against/against.ts";
export type { Divergence } from "./against/batch.ts";
export { assertLaws, check } from "./campaign/check.ts";
export type { CheckOptions, CheckReport, Coverage } from "./campaign/check.ts";
export type { Failure } from "./campaign/examine.ts";
export type { CampaignOptions } from "./campaign/schedule.ts";
export type { LawName } from "./laws/index.ts";

// Other implementations
export { checkImplementation } from "./implementation/implementation.ts";
export type { ImplementationReport } from "./implementation/implementation.ts";
export type { Answer, Implementation, Question } from "./implementation/protocol.ts";

// Random programs
export { programs } from "./generate/arbitrary.ts";
export type { Dice } from "./generate/dice.ts";
export { randomProgram, type RandomProgram } from "./generate/generator.ts";
export { hintsFor, type Hints } from "./generate/hints.ts";

// Two programs
export { equiv, type EquivOptions, type EquivReport } from "./equiv/equiv.ts";
export { parseSignature, type EquivProgram } from "./equiv/match.ts";
