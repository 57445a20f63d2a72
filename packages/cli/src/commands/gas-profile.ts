import { profileSection } from "#bench/gas/profile";
import { tallyOf } from "#bench/gas/tally";
import { gasModelsOf, Rejection, type Io } from "#core";
import { readLine, readRaw } from "../io/stdin.ts";
import { openGasModels } from "../lab/models.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { openProgram } from "../open.ts";
import { limitsFrom, USUAL_STEP_LIMIT, type MachineOptions } from "../options.ts";

export interface ProfileOptions extends Omit<MachineOptions, "gasModel">, LabCommandOptions {
  readonly gasModel?: readonly string[];
  readonly top?: number;
}

const TOP = 20;

export async function profile(file: string, options: ProfileOptions): Promise<number> {
  const { stepLimit = USUAL_STEP_LIMIT, top = TOP } = options;
  const { plugins, isa, program, input } = await openProgram(file, options);
  // A gas limit is in one model's units.
  const usual =
    options.gasLimit === undefined ? gasModelsOf(isa).map(({ name }) => name) : ["default"];
  const models = openGasModels(plugins, isa, [...new Set(options.gasModel ?? usual)]);
  const limits = models.map((model) => limitsFrom({ ...options, stepLimit }, model));
  return inLab("gas profile", plugins, options, (_lab, show) => {
    const nextIo = repeatedInput();
    const runs = models.map((model, i) => {
      const tally = tallyOf(program, { input, limits: limits[i], io: nextIo(), gasModel: model });
      if (tally.report.status === "rejected") throw new Rejection(tally.report.diagnostics ?? []);
      return { model, tally };
    });
    show([profileSection(program, runs, top || Infinity)]);
    return Promise.resolve(runs.every(({ tally }) => tally.report.status === "halted") ? 0 : 1);
  });
}

/** Each `Io` that it gives reads standard input from its start. */
function repeatedInput(): () => Io {
  const [lines, chunks]: [(string | undefined)[], Uint8Array[]] = [[], []];
  return () => {
    let [line, chunk, offset] = [0, 0, 0];
    return {
      readLine() {
        if (line === lines.length) lines.push(readLine());
        return lines[line++];
      },
      read(most) {
        if (offset === chunks[chunk]?.length) [chunk, offset] = [chunk + 1, 0];
        const bytes = (chunks[chunk] ??= readRaw(most).slice()).subarray(offset, offset + most);
        offset += bytes.length;
        return bytes;
      },
    };
  };
}
