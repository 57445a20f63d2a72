import type { MachineProgram } from "#check/equiv/contender";
import type { EquivProgram } from "#check/equiv/match";
import { CORE_TRAPS, didYouMean, quote, Rejection, type Term } from "#core";
import { byConvention } from "./by-convention.ts";
import { byPlaces } from "./by-places.ts";
import { Logic, partsOf } from "./logic.ts";
import { familyOf, type Counterexample, type ProveOptions, type Question } from "./question.ts";
import { scriptFor } from "./smt.ts";
import { deadlineOf, solve, withSolver } from "./solver.ts";

/** Two programs that are to agree, or one that is never to meet a trap. */
export type Claim =
  | { readonly first: EquivProgram; readonly second: EquivProgram }
  | { readonly program: MachineProgram; readonly never: string };

export interface Proof {
  /** The version of this format. */
  readonly format: 1;
  readonly verdict: "proved" | "differs" | "unknown";
  /** Why it is unknown. */
  readonly cause?: string;
  /** Set if it is proved only because no run gets as far as an answer. */
  readonly warning?: string;
  /** An input on which the claim fails. It has been replayed on `reference`. */
  readonly counterexample?: Counterexample;
}

const EMPTY =
  "it says little, since no input that is allowed makes the programs halt with their results";
const UNROLL = 64;
/** The traps of a run's limits. A proof is about a machine that has none. */
const LIMITS = ["OutOfGas", "StepLimit", "OutOfMemory", "StackLimit", "CallDepth"];

interface Posed {
  readonly logic: Logic;
  readonly question: Question;
  /** That the claim fails on a run that was followed to its end. */
  readonly fails: Term;
  /** That some run was not. */
  readonly isCut: Term;
}

function pose(claim: Claim, options: ProveOptions, deadline: number): Posed {
  const programs = "never" in claim ? [claim.program] : [claim.first, claim.second];
  if ("never" in claim) checkTrap(claim.program, claim.never);
  const logic = new Logic();
  const setting = { ...options, logic, programs, unroll: options.unroll ?? UNROLL, deadline };
  const machines = programs.filter((each): each is MachineProgram => "isa" in each);
  const isDirect = machines.length === programs.length && !options.signature;
  if (isDirect && new Set(machines.map(({ isa }) => familyOf(isa))).size > 1) {
    const message = "programs of two ISAs are compared by their inputs and results";
    throw new Rejection([{ message, hint: 'name those with a signature, such as "a, b -> sum"' }]);
  }
  const question = isDirect ? byPlaces(machines, setting) : byConvention(setting);
  const { assumed, outcomes } = question;
  const cut = logic.any(outcomes.map(({ isCut }) => isCut));
  const wrong = "never" in claim ? outcomes[0]!.traps(claim.never) : question.differ();
  return {
    logic,
    question,
    fails: logic.all([assumed, logic.not(cut), wrong]),
    isCut: logic.all([assumed, cut]),
  };
}

function checkTrap({ isa }: MachineProgram, code: string): void {
  if (LIMITS.includes(code))
    throw new Rejection(`${code} depends on a run's limits, which a proof leaves out`);
  const codes = [
    ...Object.keys({ ...isa.traps, ...CORE_TRAPS }),
    "StackUnderflow",
    "InvalidJump",
    "AccessFault",
  ];
  if (codes.includes(code)) return;
  const hint = didYouMean(code, codes) ?? `it has ${Object.keys(isa.traps ?? {}).join(", ")}`;
  throw new Rejection([{ message: `${isa.id} has no trap ${quote(code)}`, hint }]);
}

/** Decides a claim for every value of the unknowns. Throws a `Rejection` if it cannot be posed. */
export function prove(claim: Claim, options: ProveOptions = {}): Promise<Proof> {
  return withSolver(async () => {
    const deadline = deadlineOf(options);
    const { logic, question, fails, isCut } = pose(claim, options, deadline);
    const { unknowns, outcomes } = question;
    const ask = (goal: Term): ReturnType<typeof solve> =>
      solve(goal, unknowns, deadline, options.solver);
    const unknown = (cause: string): Proof => ({ format: 1, verdict: "unknown", cause });

    const failure = await ask(fails);
    if (failure !== "impossible") {
      if ("unknown" in failure) return unknown(failure.unknown);
      const { differs, ...counterexample } = question.replay(failure);
      const isReal =
        "never" in claim ? counterexample.observed[0]!.ending === claim.never : differs;
      if (isReal) return { format: 1, verdict: "differs", counterexample };
      return unknown(
        `the solver's input ${JSON.stringify(counterexample.given)} shows nothing on reference`,
      );
    }
    const cut = await ask(isCut);
    if (cut === "impossible") {
      const matters = logic.all([
        question.assumed,
        "never" in claim ? logic.yes : question.answers(),
      ]);
      const isEmpty = (await ask(matters)) === "impossible";
      return { format: 1, verdict: "proved", ...(isEmpty && { warning: EMPTY }) };
    }
    const cuts = outcomes.flatMap(({ endings }) =>
      endings.flatMap((ending) => ("cut" in ending ? ending : [])),
    );
    if ("unknown" in cut) return unknown(Date.now() >= deadline ? cut.unknown : cuts[0]!.cut);
    const copy = logic.substitution((term) => logic.constant(term.sort, cut.get(term)));
    partsOf(cuts.map(({ when }) => when)).forEach(copy);
    return unknown((cuts.find(({ when }) => copy(when) === logic.yes) ?? cuts[0]!).cut);
  });
}

/** The claim as SMT-LIB. It is proved if a solver says `unsat`. */
export function smtOf(claim: Claim, options: ProveOptions = {}): string {
  const { logic, question, fails, isCut } = pose(claim, options, deadlineOf(options));
  return `${scriptFor(logic.any([fails, isCut]), question.unknowns)}(check-sat)\n`;
}
