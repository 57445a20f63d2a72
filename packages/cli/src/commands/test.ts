import { parseCases } from "#check/cases/format";
import { runCases } from "#check/cases/run";
import { formatGas, gasModelsOf, Rejection } from "#core";
import { nameOf, readText } from "../io/files.ts";
import { harmless, note, print } from "../io/terminal.ts";
import type { PluginOptions } from "../options.ts";
import { loadIsas, loadPlugins } from "../plugins/load.ts";

export interface TestOptions extends PluginOptions {
  readonly backend?: string;
  readonly stepLimit?: number;
  readonly json?: boolean;
}

export async function test(files: readonly string[], options: TestOptions): Promise<number> {
  const { backend = null, stepLimit, json } = options;
  const cases = files.flatMap((file) => parseCases(readText(file), nameOf(file)));
  if (cases.length === 0)
    throw new Rejection(`there are no cases in ${files.map(nameOf).join(", ")}`);
  const ids = [...new Set(cases.flatMap(({ isa }) => isa))];
  const needsGenerators = cases.some(({ language }) => language === "weft");
  const plugins = await (needsGenerators
    ? loadPlugins(options.plugin)
    : loadIsas(ids, options.plugin));
  // A wrong name should stop the run before it starts, not in the middle.
  for (const isa of ids.map((id) => plugins.isa(id))) {
    if (backend !== null && backend !== "all") plugins.backend(isa, backend);
  }

  let [passed, failed] = [0, 0];
  for (const each of cases) {
    for await (const { faults, ...result } of runCases([each], plugins, { backend, stepLimit })) {
      const title = `${result.name} (${result.isa}, ${result.backend})`;
      const { status, trap, steps, gas } = result.report;
      if (result.passed) passed++;
      else failed++;
      if (json) print(`${JSON.stringify({ ...result, ...(!result.passed && { faults }) })}\n`);
      else if (!result.passed)
        print([`FAIL ${title}`, ...faults].map(harmless).join("\n  ") + "\n");
      else if (!each.expect) {
        const { gasModel } = each;
        const model =
          typeof gasModel === "object"
            ? gasModel
            : gasModelsOf(plugins.isa(result.isa)).find(
                ({ name }) => name === (gasModel ?? "default"),
              );
        print(
          `${harmless(title)}: ${trap?.code ?? status}, ${steps} steps, ${formatGas(gas, model)}\n`,
        );
      }
    }
  }
  const summary = `${passed} passed, ${failed} failed`;
  if (json) note(summary);
  else print(`${summary}\n`);
  return failed > 0 ? 1 : 0;
}
