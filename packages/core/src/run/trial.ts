/**
 * An ISA's own backend may compile whole programs, and run them only from their start. So the default
 * first tries a run in the interpreter. If that proves long, it is dropped and made again on the backend.
 * Nothing of a dropped run is seen: its output is held back, and it ends before its first host call.
 */
import type { Execution } from "../runtime/execution.ts";
import type { Io } from "../state/host.ts";
import { Journal } from "../state/journal.ts";

/** A run of this many steps always ends in the interpreter, and one of this many never does. */
const [LEAST_STEPS, MOST_STEPS] = [256, 2 ** 16];
/** About what compiling takes, in milliseconds. */
const COMPILING = { program: 1, instruction: 0.01 };

class Ended extends Error {}

class NoCalls extends Journal {
  wasAsked = false;

  override call(): never {
    this.wasAsked = true;
    throw new Ended();
  }
}

/** The trials of one program, which together may take as long as compiling it would. */
export class Trials {
  #timeLeft: number;

  constructor(instructions: number) {
    this.#timeLeft = COMPILING.program + COMPILING.instruction * instructions;
  }

  /** A run that has ended, and whose output has been passed on; or undefined. */
  attempt(io: Io, start: (io: Io, journal: Journal) => Execution): Execution | undefined {
    if (this.#timeLeft <= 0) return undefined;
    const held: (() => void)[] = [];
    const holding: Io = {
      write: (text) => held.push(() => io.write?.(text)),
      ...(io.writeBytes && {
        writeBytes: (bytes, descriptor) => {
          const copy = bytes.slice();
          held.push(() => {
            io.writeBytes!(copy, descriptor);
          });
        },
      }),
    };
    const journal = new NoCalls([]);
    const began = performance.now();
    let execution: Execution | undefined;
    try {
      execution = start(holding, journal);
      for (
        let steps = LEAST_STEPS;
        steps <= MOST_STEPS && execution.status === "running";
        steps *= 2
      ) {
        execution.advance(steps);
        if (performance.now() - began > this.#timeLeft) break;
      }
    } catch (error) {
      if (!journal.wasAsked) throw error;
    }
    this.#timeLeft -= performance.now() - began;
    if (execution && execution.status !== "running" && !journal.wasAsked) {
      for (const pass of held) pass();
      return execution;
    }
    execution?.abandon();
    this.#timeLeft = 0;
    return undefined;
  }
}
