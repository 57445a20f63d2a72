import { Lab } from "#bench/harness/lab";
import { BenchFailure } from "#bench/harness/subject-process";
import { pathsOf, prepareToSave, saveResults, toJson } from "#bench/report/files";
import { resultsOf } from "#bench/report/results";
import type { Section } from "#bench/report/section";
import { conditionsToText, progressLine, sectionToText } from "#bench/report/terminal";
import type { Plugins } from "#check/plugins";
import { Rejection } from "#core";
import { checkOutput } from "../io/files.ts";
import { targetOf } from "../io/paths.ts";
import { harmless, note, noteDiagnostics, print } from "../io/terminal.ts";
import type { LabCommandOptions } from "./options.ts";

const MAX_PROCESSES = 100;

/** Does a command's measuring, shows each section as it comes, and gives the exit code. */
export type LabWork = (
  lab: Lab,
  show: (sections: readonly Section[]) => void,
  /** The results' path without its extension, for files that go beside them. */
  stem: string,
) => Promise<number>;

/** Sets up a lab, and saves what `work` shows: even the part before a failure. */
export async function inLab(
  name: string,
  plugins: Plugins,
  options: LabCommandOptions & { readonly save?: string },
  work: LabWork,
): Promise<number> {
  const { quick, seed, processes = 1, json } = options;
  if (processes < 1 || processes > MAX_PROCESSES) {
    throw new Rejection(`--processes takes a number from 1 to ${MAX_PROCESSES}`);
  }
  const out = options.out ?? "vmloom-results/";
  const stem = /[\\/]$/.test(out)
    ? out + name.replaceAll(" ", "-")
    : out.replace(/\.(json|csv|html)$/i, "");
  prepareToSave(stem);
  for (const path of pathsOf(stem)) {
    checkOutput(path);
    if (options.save === undefined || targetOf(path) !== targetOf(options.save)) continue;
    const message = "the results would overwrite this, which is given as --save";
    throw new Rejection([{ file: options.save, message, hint: "give --out another name" }]);
  }
  if (options.save !== undefined) checkOutput(options.save);

  // Progress that cannot be shown is no reason to lose the measurements.
  process.stderr.on("error", () => undefined);
  const progress = progressLine(process.stderr);
  const lab = new Lab({ plugins, quick, seed, effort: { processes }, onProgress: progress.show });
  const sections: Section[] = [];
  try {
    return await work(
      lab,
      (more) => {
        progress.clear();
        sections.push(...more);
        if (!json) print(more.map(sectionToText).join(""));
      },
      stem,
    );
  } catch (error) {
    progress.clear();
    if (!(error instanceof BenchFailure)) throw error;
    noteDiagnostics([{ message: error.message }]);
    return 1;
  } finally {
    if (sections.length > 0) {
      const command = ["vmloom", ...process.argv.slice(2)].join(" ");
      const results = resultsOf(lab, { title: `vmloom ${name}`, command }, sections);
      const paths = saveResults(results, stem);
      print(json ? toJson(results) : conditionsToText(results));
      note(harmless(`wrote ${paths.join(", ")}`));
    }
  }
}
