/** A program in a form that can be bred. */
import { copyOf, statementsOf, type Draft, type Statement } from "#check/generate/draft";
import { plus } from "./resize.ts";

/**
 * The body is written out `times` times, so one edit changes most of a long run, even on an ISA
 * without loops.
 */
export interface Genome {
  readonly before: Draft;
  readonly body: Draft;
  readonly after: Draft;
  readonly times: number;
  /** As JSON. */
  readonly input: unknown;
  readonly crowd?: Crowd;
  /** The start and the end of an endless loop, which go round all the copies of the body. */
  readonly ring?: Draft;
  /** A text in the input that holds a code unit. The program itself takes its place, and so recurs. */
  readonly callee?: string;
  /** Whether it runs under the lowest memory limit that it can. */
  readonly tight?: boolean;
  /** Its step limit, if it is to run for longer than most. */
  readonly steps?: number;
}

/** Copies of a statement in which one operand counts up, so that many registers or keys are in use. */
export interface Crowd {
  readonly statement: Statement;
  readonly operand: number;
  readonly copies: number;
  /** Which side of the body it stands on. */
  readonly side: "before" | "after";
}

/** Some statements, and how many copies of them follow one another. */
export type Passage = readonly [statements: Draft, copies: number];

export function passagesOf({ before, body, after, times, crowd, ring = [] }: Genome): Passage[] {
  const crowdOn = (side: Crowd["side"]): Passage[] =>
    crowd?.side === side ? [[[crowd.statement], crowd.copies]] : [];
  const [head, back] = [ring.slice(0, 1), ring.slice(1)];
  const middle: Passage[] = [
    [head, 1],
    [body, times],
    [back, 1],
  ];
  return [[before, 1], ...crowdOn("before"), ...middle, ...crowdOn("after"), [after, 1]];
}

export function draftOfGenome({ before, body, after, times, crowd, ring = [] }: Genome): Draft {
  const copies = Array.from({ length: times - 1 }, () => copyOf(body)).flat();
  const crowdOn = (side: Crowd["side"]): Draft => (crowd?.side === side ? membersOf(crowd) : []);
  const middle = [...ring.slice(0, 1), ...body, ...copies, ...ring.slice(1)];
  return [...before, ...crowdOn("before"), ...middle, ...crowdOn("after"), ...after];
}

function membersOf({ statement, operand, copies }: Crowd): Statement[] {
  return Array.from({ length: copies }, (_, i) => ({
    ...statement,
    operands: statement.operands.with(operand, plus(statement.operands[operand], i)),
  }));
}

/** Each statement once, without the crowd and the ring. */
export function coreOf({ before, body, after }: Genome): Draft {
  return [...before, ...body, ...after];
}

/** With no more copies of the body than make about `most` statements. */
export function within(genome: Genome, most: number): Genome {
  const times = Math.ceil(most / Math.max(1, statementsOf(genome.body).length));
  return { ...genome, times: Math.min(genome.times, times) };
}

/** The same statements, with another stretch of them as the body. */
export function withBody(genome: Genome, from: number, to: number): Genome {
  const all = coreOf(genome);
  return { ...genome, before: all.slice(0, from), body: all.slice(from, to), after: all.slice(to) };
}
