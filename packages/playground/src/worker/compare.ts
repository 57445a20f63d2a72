import type { Plugins } from "#check/plugins";
import { gasModelFor, vocabularyOf, type Diagnostic, type Isa } from "#core";
import { compare, formatValue, parseInputs, parseWeft } from "#weft";
import type { Compared, Compiled, Values, WeftMachine, WeftProgram } from "#weft";
import { STEP_LIMITS, type ComparedMachine, type Comparison, type Work } from "../protocol.ts";
import { blame, problemsIn, problemsOf, readInput } from "./open.ts";

export function compareWork(plugins: Plugins, work: Work): Comparison {
  try {
    const json = readInput(work);
    const program = parseWeft(work.source);
    const inputs = inputsOf(program, json);
    const machines = machinesOf(plugins);
    const compared = compare(program, inputs, machines, { stepLimit: STEP_LIMITS[0] });
    const { evaluation } = compared;
    const isDefined = evaluation.status === "defined";
    const faults: Diagnostic[] = isDefined ? [] : [evaluation];
    return {
      problems: problemsOf([...program.warnings, ...faults]),
      results: Object.entries(isDefined ? evaluation.results : {}).map(
        ([name, value]) => [name, formatValue(value)] as const,
      ),
      machines: compared.machines.map((row, i) => summaryOf(row, machines[i]!.isa, inputs)),
    };
  } catch (error) {
    return { problems: problemsIn(error), results: [], machines: [] };
  }
}

function inputsOf(program: WeftProgram, json: unknown): Values {
  try {
    return parseInputs(program, json);
  } catch (error) {
    return blame("input", error);
  }
}

/** A variant would only repeat its base's column. */
function machinesOf(plugins: Plugins): WeftMachine[] {
  return plugins.weftMachines.filter(({ isa }) => isa.variantOf === undefined);
}

function summaryOf(row: Compared["machines"][number], isa: Isa, inputs: Values): ComparedMachine {
  const { status, reason } = row;
  if (status === "refused") {
    const place = row.line === undefined ? "" : `Line ${row.line}: `;
    return { isa: isa.id, status, reason: place + row.reason };
  }
  const { code, bytes, report } = row;
  const steps = report?.steps ?? 0;
  return {
    isa: isa.id,
    status,
    reason,
    bytes,
    ...(report && { steps, gas: report.gas / (gasModelFor(isa).scale ?? 1) }),
    listing: joined(code, isa),
    work: {
      source: code.main.text,
      input: JSON.stringify(code.input(inputs), undefined, 2),
      stepLimit: STEP_LIMITS.find((limit) => limit >= steps) ?? STEP_LIMITS.at(-1),
    },
  };
}

function joined({ main, units }: Compiled, isa: Isa): ComparedMachine["listing"] {
  const [comment = "//"] = isa.syntax?.comments ?? [];
  return {
    text: main.text + units.map(({ name, text }) => `\n${comment} unit ${name}\n${text}`).join(""),
    vocabulary: vocabularyOf(isa),
    weftLines: [
      ...main.weftLines,
      ...units.flatMap((unit) => [undefined, undefined, ...unit.weftLines]),
    ],
  };
}
