import type { Plugins } from "#check/plugins";
import { formatDiagnostic, run } from "#core";
import type { GasModel, Limits, Program, Report } from "#core";
import { note } from "./io/terminal.ts";

/** What a run was given. */
export interface Setting {
  readonly plugins: Plugins;
  readonly json: unknown;
  readonly store: string | undefined;
  readonly gasModel: GasModel;
  readonly limits: Partial<Limits>;
}

/** A trial may go this far past the trap. Advice is not worth a long wait. */
const EXTRA_STEPS = 1_000_000;
const EXTRA_GAS = 2_000_000_000;

/** Shows what the ISA has to say about a run that trapped. */
export async function noteAdvice(
  program: Program,
  { trap, steps, gas }: Pick<Report, "trap" | "steps" | "gas">,
  { plugins, json, store, gasModel, limits }: Setting,
): Promise<void> {
  if (!trap || !program.isa.advise) return;
  const { withCopyOf } = await import("./store/run-on-store.ts");
  const retry = (id: string): Report => {
    const isa = plugins.isa(id);
    const extraGas = EXTRA_GAS * (gasModel.scale ?? 1);
    return run(isa, program.bytes, {
      input: store === undefined ? json : withCopyOf(store, isa, json),
      gasModel,
      limits: {
        ...limits,
        steps: Math.min(limits.steps ?? Infinity, 2 * steps + EXTRA_STEPS),
        gas: Math.min(limits.gas ?? Number.MAX_SAFE_INTEGER, 2 * gas + extraGas),
      },
      state: false,
    });
  };
  const advice = program.isa.advise(program, trap, retry);
  if (advice) note(formatDiagnostic(advice, "note"));
}
