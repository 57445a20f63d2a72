/** Edits of a genome. None knows any ISA, and most of what they make does not run. */
import { copyOf, Mark, statementsOf } from "#check/generate/draft";
import type { Draft, Statement } from "#check/generate/draft";
import { randomInput } from "#check/generate/inputs";
import { StatementMaker } from "#check/generate/statements";
import type { Breeder } from "./breeder.ts";
import { enlargement } from "./enlarge.ts";
import { coreOf, withBody, type Genome } from "./genome.ts";

/** `mate` is another genome, from which something may be taken. */
type Mutation = (genome: Genome, breeder: Breeder, mate: Genome) => Genome;

const MAX_STATEMENTS = 150;

const statementsIn = (genome: Genome): Statement[] => statementsOf(coreOf(genome));

function makerFor(genome: Genome, { findings, dice }: Breeder): StatementMaker {
  const maker = new StatementMaker(findings.survey.vocabulary, dice);
  maker.remember(statementsIn(genome));
  return maker;
}

/** Edits the body, or less often what comes before it, at some place. */
function edited(
  genome: Genome,
  { dice }: Breeder,
  edit: (part: Draft, at: number) => Draft,
): Genome {
  const name = dice.oneIn(3) ? "before" : "body";
  const part = genome[name];
  return { ...genome, [name]: edit(part, dice.int(0, Math.max(0, part.length - dice.int(0, 1)))) };
}

function withStatements(genome: Genome, change: (statement: Statement) => Statement): Genome {
  const all = (part: Draft): Draft =>
    part.map((item) => (item instanceof Mark ? item : change(item)));
  return {
    ...genome,
    before: all(genome.before),
    body: all(genome.body),
    after: all(genome.after),
  };
}

const insert: Mutation = (genome, breeder) => {
  const { dice, findings } = breeder;
  const goal = dice.pick(findings.survey.vocabulary.instructions);
  const recipes = findings.recipes.get(goal);
  const maker = makerFor(genome, breeder);
  const added = recipes && dice.oneIn(3) ? dice.pick(recipes) : findings.survey.aim(maker, goal);
  return edited(genome, breeder, (part, at) => part.toSpliced(at, 0, ...added));
};

const remove: Mutation = (genome, breeder) =>
  edited(genome, breeder, (part, at) =>
    part.toSpliced(at, breeder.dice.oneIn(2) ? 1 : breeder.dice.int(1, 1 + (part.length >> 1))),
  );

/** Another instruction, on the same operands as far as they fit. */
const substitute: Mutation = (genome, breeder) =>
  edited(genome, breeder, (part, at) => {
    const old = part[at];
    if (!old?.definition) return part;
    const all = breeder.findings.survey.vocabulary.instructions;
    const alike = all.filter(({ operands }) => operands[0] === old.definition.operands[0]);
    const other = breeder.dice.pick(alike.length > 1 && !breeder.dice.oneIn(4) ? alike : all);
    return part.with(at, makerFor(genome, breeder).matching(other, old));
  });

/** A new value for an operand, in one statement or wherever the old value stands. */
const redraw: Mutation = (genome, breeder) => {
  const { dice } = breeder;
  const chosen = dice.pick(statementsIn(genome));
  const i = dice.int(0, chosen.operands.length - 1);
  const [old, value] = [chosen, makerFor(genome, breeder).make(chosen.definition)].map(
    ({ operands }) => operands[i],
  );
  const everywhere = dice.oneIn(2);
  return withStatements(genome, (statement) => {
    if (statement !== chosen && !everywhere) return statement;
    const operands = statement.operands.map((each, j) =>
      each === old && statement.definition.operands[j]!.form === chosen.definition.operands[i]?.form
        ? value
        : each,
    );
    return { ...statement, operands };
  });
};

export const enlargeOperand: Mutation = (genome, { dice }) => {
  const statements = statementsIn(genome);
  const sized = statements.filter(({ definition }) => Object.keys(definition.counters).length > 0);
  const chosen = dice.pick(sized.length > 0 && dice.oneIn(2) ? sized : statements);
  const i = Math.max(
    dice.int(0, chosen.operands.length - 1),
    dice.int(0, chosen.operands.length - 1),
  );
  const enlarge = enlargement(chosen.operands[i], dice);
  const alone = dice.oneIn(3);
  return withStatements(genome, (statement) =>
    statement === chosen || (!alone && statement.definition === chosen.definition)
      ? { ...statement, operands: statement.operands.map((v, j) => (j === i ? enlarge(v) : v)) }
      : statement,
  );
};

export const enlargeInput: Mutation = (genome, { dice }) => ({
  ...genome,
  input: enlargement(genome.input, dice)(genome.input),
});

const otherInput: Mutation = (genome, { isa, dice, hints }, mate) => ({
  ...genome,
  input: dice.oneIn(3) ? randomInput(isa, dice, hints) : mate.input,
});

/** Repeats a few statements in place of the body, often without what stands around them. */
const focus: Mutation = (genome, { dice, findings }) => {
  const from = dice.int(0, genome.before.length + genome.body.length - 1);
  const focused = withBody(genome, from, from + dice.pick([1, 1, 2, 3, 4]));
  const after = dice.oneIn(4) ? focused.after : findings.survey.frame.tail;
  const before = dice.oneIn(3) ? findings.survey.frame.head : focused.before;
  return { ...focused, before, after, times: dice.oneIn(4) ? 2 : Infinity };
};

const repeat: Mutation = (genome, { dice }) => ({ ...genome, times: dice.pick([1, 4, Infinity]) });

/** Jumps from the end of the body back to its start, until the step limit. */
const loop: Mutation = (genome, breeder) =>
  genome.ring ? { ...genome, ring: undefined } : (breeder.looped(genome) ?? genome);

const cross: Mutation = (genome, breeder, mate) =>
  breeder.dice.oneIn(2)
    ? { ...genome, body: copyOf(mate.body), times: mate.times }
    : edited(genome, breeder, (part, at) => part.toSpliced(at, 0, ...copyOf(mate.body)));

/** Each as often as it should be drawn. */
const MUTATIONS = [
  ...[insert, insert, remove, remove, remove, substitute, substitute, substitute, redraw, redraw],
  ...[enlargeOperand, enlargeOperand, enlargeOperand, enlargeInput, enlargeInput, otherInput],
  ...[focus, focus, focus, repeat, repeat, loop, cross],
];

/** One edit or a few; the caller bounds `times`. Undefined if it would be empty or too long. */
export function mutated(genome: Genome, breeder: Breeder, mate: Genome): Genome | undefined {
  do {
    genome = breeder.dice.pick(MUTATIONS)(genome, breeder, mate);
    const { length } = statementsOf(genome.body);
    if (length === 0 || statementsIn(genome).length > MAX_STATEMENTS) return undefined;
  } while (breeder.dice.oneIn(3));
  return genome;
}
