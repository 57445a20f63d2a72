import { decode, defineIsa, op, prepare, trap, variantOf } from "#core";
import type { Backend, Definition, Instruction, Isa, Op, Program, Report, RunOptions } from "#core";
import { describeDifference, firstDifference } from "../difference.ts";
import {
  checked,
  fairLimits,
  probe,
  STILL,
  tracer,
  unlessRefused,
  type Sample,
} from "../generate/probe.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { differsFromOracle } from "./backends.ts";
import { exhibitOf, mapped, type Claim, type Law } from "./law.ts";

const SIGN = "Overridden";
/** Making a variant and compiling for it costs more than the other laws do, so some runs skip it. */
const ODDS = 3;

/** The ways in which an author may change one instruction, each so that it traps `SIGN`. */
const CHANGES = {
  "overrides the `run` of": (isa, old) =>
    variantOf(isa, { id: "variant", instructions: { [old.name]: { ...old, run: signal } } }),
  "spreads the ISA, with another `run` for": (isa, old) =>
    defineIsa({
      ...isa,
      id: "variant",
      instructions: { ...isa.instructions, [old.name]: { ...old, run: signal } },
    }),
  "overrides all the effects of": (isa, old) =>
    variantOf(isa, { id: "variant", instructions: { [old.name]: bare(old) } }),
} satisfies Record<string, (isa: Isa, old: Definition) => Isa>;

type Change = keyof typeof CHANGES;

function signal(): never {
  return trap(SIGN);
}

/** The same encoding, and the same flow so that a verifier finds the same structure. */
function bare(old: Definition): Op {
  return { ...old, ...op({ code: old.code, doc: old.doc, run: signal }), flow: old.flow };
}

export const variants: Law = {
  doc: "In a variant of the ISA, every backend runs the instruction that the variant overrides.",
  *claims({ isa, backends, dice, grown }) {
    const { trace, program } = grown().run;
    const ran = [...new Set(trace)].filter((each) => program.instructions.includes(each));
    if (ran.length === 0 || !dice.oneIn(ODDS)) return;
    const { definition } = dice.pick(ran);
    const change = dice.pick(Object.keys(CHANGES) as Change[]);
    const variant = variantFor(isa, definition, change);
    for (const backend of variant ? backends : []) {
      yield obeys({ isa, variant: variant!, name: definition.name, change, backend }, grown());
    }
  },
};

/** Undefined if the ISA's rules forbid such an instruction. */
function variantFor(isa: Isa, definition: Definition, change: Change): Isa | undefined {
  try {
    return CHANGES[change](isa, definition);
  } catch {
    return undefined;
  }
}

interface Setting {
  readonly isa: Isa;
  readonly variant: Isa;
  /** Of the instruction that is overridden. */
  readonly name: string;
  readonly change: Change;
  readonly backend: Backend;
}

function obeys(setting: Setting, sample: Sample): Claim {
  const { isa, variant, name, change, backend } = setting;
  const optionsFor = (each: Isa): RunOptions => ({
    input: checked(each, sample.input),
    limits: fairLimits(isa),
    io: STILL,
  });
  const reportOf = (program: Program, chosen: Backend | string): Report => ({
    ...prepare(program, { backend: chosen }).run(optionsFor(program.isa)),
    backend: "",
  });
  const faultIn = (program: Program, latest: number): string | undefined => {
    const expected = reportOf(program, "reference");
    // It may trap sooner, as an instruction with other effects is priced and checked differently.
    if (expected.status === "halted" || expected.steps > latest) {
      return `reference runs the old ${name} at step ${latest}`;
    }
    const difference = firstDifference(expected, reportOf(program, backend));
    return difference && describeDifference(difference, ["reference", backend.name]);
  };
  return {
    backend: backend.name,
    test() {
      const run = probe(isa, sample);
      if (!run || run.report.trap?.code === "OutOfGas") return undefined;
      const trace: Instruction[] = [];
      const units: (string | undefined)[] = [];
      const { steps } = reportOf(
        run.program,
        tracer(trace, (frame) => units.push(frame.name)),
      );
      const first = trace.findIndex(({ definition }) => definition.name === name);
      // A caller may catch the trap.
      if (first < 0 || first >= steps || units[first] !== undefined) return undefined;
      const fault = unlessRefused(() => faultIn(decode(variant, run.program.bytes), first + 1));
      // What is wrong in the ISA itself is for the `backends` law to report.
      if (fault && differsFromOracle(run.program, backend, optionsFor(isa))) return undefined;
      return fault && `in a variant that ${change} ${name}, so that it traps: ${fault}`;
    },
    smaller: () => mapped(smallerSamples(sample), (smaller) => obeys(setting, smaller)),
    exhibit: () => ({ ...exhibitOf(isa, sample), limits: fairLimits(isa) }),
  };
}
