import { profileSection } from "#bench/gas/profile";
import { tallyOf } from "#bench/gas/tally";
import { gasModelsOf, Rejection, tariffOf } from "#core";
import { readLine } from "../io/stdin.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { openGasModel, openProgram } from "../open.ts";
import { USUAL_STEP_LIMIT, type ProgramOptions } from "../options.ts";

export interface ProfileOptions extends ProgramOptions, LabCommandOptions {
  readonly gasModel?: readonly string[];
  readonly stepLimit?: number;
  readonly top?: number;
}

const TOP = 20;

export async function profile(file: string, options: ProfileOptions): Promise<number> {
  const { stepLimit = USUAL_STEP_LIMIT, top = TOP } = options;
  const { plugins, isa, program, input } = await openProgram(file, options);
  const choices = options.gasModel ?? gasModelsOf(isa).map(({ name }) => name);
  const opened = [...new Set(choices)].map((choice) => {
    const model = openGasModel(plugins, isa, choice);
    tariffOf(isa, model);
    return { choice, model };
  });
  // Two calibrations have one name, so then their files tell them apart.
  const models = opened.map(({ choice, model }) => {
    const namesakes = opened.filter((other) => other.model.name === model.name);
    return namesakes.length > 1 ? { ...model, name: choice } : model;
  });
  return inLab("gas profile", plugins, options, (_lab, show) => {
    const tally = tallyOf(program, { input, limits: { steps: stepLimit }, io: { readLine } });
    const { status, diagnostics = [] } = tally.report;
    if (status === "rejected") throw new Rejection(diagnostics);
    show([profileSection(program, tally, models, top || Infinity)]);
    return Promise.resolve(status === "halted" ? 0 : 1);
  });
}
