import { closureBackend } from "../backends/closure.ts";
import { jitBackend } from "../backends/jit/jit.ts";
import type { Backend, Engine } from "../interfaces/backend.ts";
import type { Access, Code, Operation } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import { changesNesting } from "./nesting.ts";
import type { Stops } from "./stops.ts";

/** Every engine leaves to `step` an operation that reads this. */
const THE_MACHINE: Access = { kind: "machine", storage: 0, index: 0, value: undefined };
/** Code is interpreted until it has taken this many steps for each of its instructions. */
const HOT = 200;

/**
 * The debugger's backend. It runs at full speed, but leaves to `step` each call and return, and each
 * instruction that the present `stops` concern, so that the debugger sees just those.
 */
export function steppingBackend(stops: () => Stops | undefined): Backend {
  return {
    kind: "backend",
    name: "stepping",
    doc: "Leaves to the debugger what it must see.",
    optimised: true,
    // So every value stays in the storage that the ISA declares.
    specialised: false,
    compile(code) {
      let plain: Engine | undefined;
      let search: { key: string; engine: Engine } | undefined;
      const engineFor = (frame: Frame, wanted: Stops | undefined): Engine => {
        plain ??= leaving(code, changesNesting(code));
        if (!wanted) return plain;
        if (search?.key !== wanted.key) {
          const [program, nests] = [frame.program, changesNesting(code)];
          const isConcerned = (each: Operation): boolean => wanted.concerns(program, each);
          const engine = code.operations.some(isConcerned)
            ? leaving(code, (each) => nests(each) || isConcerned(each))
            : plain;
          search = { key: wanted.key, engine };
        }
        return search.engine;
      };
      return {
        resumable: true,
        run(frame) {
          engineFor(frame, stops()).run(frame);
        },
      };
    },
  };
}

function leaving(whole: Code, isLeft: (operation: Operation) => boolean): Engine {
  const operations = whole.operations.map((each) =>
    isLeft(each) ? { ...each, reads: [...each.reads, THE_MACHINE] } : each,
  );
  const code = { ...whole, operations };
  let engine = closureBackend.compile(code) as Engine;
  let stepsToGo = HOT * operations.length;
  return {
    run(frame) {
      if (stepsToGo === Infinity) {
        engine.run(frame);
        return;
      }
      const { meter } = frame;
      const { steps, stepLimit } = meter;
      meter.stepLimit = Math.min(stepLimit, steps + stepsToGo);
      try {
        engine.run(frame);
      } finally {
        meter.stepLimit = stepLimit;
      }
      stepsToGo -= meter.steps - steps + 1;
      if (stepsToGo > 0) return;
      const compiled = jitBackend.compile(code);
      if ("run" in compiled) engine = compiled;
      stepsToGo = Infinity;
    },
  };
}
