import { formatGas, gasModelFor, Rejection, type GasModel } from "#core";
import { harmless, print } from "../io/terminal.ts";
import { openGasModel, openProgram } from "../open.ts";
import type { ProgramOptions } from "../options.ts";

export interface BoundOptions extends ProgramOptions {
  readonly gasModel?: string;
  readonly json?: boolean;
}

export async function bound(file: string, options: BoundOptions): Promise<number> {
  const { plugins, isa, program, input } = await openProgram(file, options);
  const model = openGasModel(plugins, isa, options.gasModel);
  const most = (gasModel: GasModel): number => {
    if (isa.bound) return isa.bound(program, { input, gasModel });
    const hint = "`vmloom gas profile` shows the gas of one run";
    throw new Rejection([
      { message: `${isa.id} cannot bound a program's gas before it runs`, hint },
    ]);
  };
  const [gas, steps] = [most(model), most(gasModelFor(isa, "unit"))];
  if (options.json) {
    // JSON writes Infinity as null.
    print(`${JSON.stringify({ gas, steps, gasModel: model.name })}\n`);
    return 0;
  }
  const amount = (n: number, format: (n: number) => string): string =>
    n === Infinity ? `possibly ${format(2 ** 53)} or more` : `at most ${format(n)}`;
  const [inGas, inSteps] = [
    amount(gas, (n) => formatGas(n, model)),
    amount(steps, (n) => `${n} steps`),
  ];
  print(`${harmless(`${inGas} (model ${model.name}); ${inSteps}`)}\n`);
  return 0;
}
