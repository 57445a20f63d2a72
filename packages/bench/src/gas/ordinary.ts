/** Random programs that nothing has selected for their time. */
import { Rejection } from "#core";
import { workOf, type Breeder, type Specimen } from "./breeder.ts";
import { draftOfGenome, withBody, within } from "./genome.ts";
import { enlargeInput, enlargeOperand } from "./mutations.ts";

const EDITS = 16;
const STEPS = { least: 20, most: 1500 };
/** The most statements in all the copies of a body. */
const MAX_UNROLLED = 256;
const TRIES = { programs: 200, bodies: 4, enlargements: 8 };
/** Of steps and counters together. With more, R² would rest on the two or three longest programs. */
export const MAX_WORK = 2 ** 16;

/** A program that is long enough to time. With `large`, its data is larger where it can be. */
export function ordinary(breeder: Breeder, large: boolean): Specimen {
  const steps = STEPS.least * (STEPS.most / STEPS.least) ** (breeder.dice.int(0, 100) / 100);
  for (let tries = 0; tries < TRIES.programs; tries++) {
    const short = breeder.random(EDITS);
    if (!short) continue;
    const long = lengthened(breeder, large ? enlarged(breeder, short) : short, steps);
    if (long.steps >= STEPS.least / (tries + 1)) return long;
  }
  throw new Rejection(`no random program for ${breeder.isa.id} runs an instruction and halts`);
}

function enlarged(breeder: Breeder, specimen: Specimen): Specimen {
  for (let tries = 0; tries < TRIES.enlargements; tries++) {
    const { genome } = specimen;
    const enlarge = tries % 2 === 0 ? enlargeInput : enlargeOperand;
    const larger = breeder.raise(enlarge(genome, breeder, genome), MAX_WORK);
    if (larger?.halts && workOf(larger) > 2 * workOf(specimen)) return larger;
  }
  return specimen;
}

/** Repeats all of a program, or if it will not bear that a third of it, to reach about `steps`. */
function lengthened(breeder: Breeder, specimen: Specimen, steps: number): Specimen {
  let { genome } = specimen;
  const { length } = draftOfGenome(genome);
  const third = Math.ceil(length / 3);
  const most = Math.floor(MAX_WORK / workOf(specimen));
  for (let tries = 0; tries < TRIES.bodies && specimen.steps < steps && most > 1; tries++) {
    const each = (breeder.raise({ ...genome, times: 2 }, MAX_WORK)?.steps ?? 0) - specimen.steps;
    const times = Math.min(1 + Math.ceil((steps - specimen.steps) / each), most);
    const longer = each > 0 && breeder.raise(within({ ...genome, times }, MAX_UNROLLED), MAX_WORK);
    if (longer && longer.halts) return longer;
    const from = breeder.dice.int(0, length - third);
    genome = withBody(genome, from, from + third);
  }
  return specimen;
}
