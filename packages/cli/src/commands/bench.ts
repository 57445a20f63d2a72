import { basename, extname } from "node:path";
import { commandSection } from "#bench/dispatch/command-peer";
import type { Heat } from "#bench/dispatch/race";
import { study, weftHeat, weftJob, type StudyOptions } from "#bench/dispatch/study";
import { workloadOf } from "#bench/dispatch/workload";
import type { Lab } from "#bench/harness/lab";
import { compareWithBaseline, parseBaseline } from "#bench/report/baseline";
import type { Section } from "#bench/report/section";
import { dispatchSuite } from "#bench/suites/dispatch/suite";
import { EXPERIMENTS } from "#bench/suites/index";
import type { Plugins } from "#check/plugins";
import { didYouMean, quote, Rejection, type Isa } from "#core";
import type { WeftMachine } from "#weft";
import { nameOf, readJson } from "../io/files.ts";
import { note } from "../io/terminal.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { openWeft, weftMachines } from "../open-weft.ts";
import { openGasModel, openProgram } from "../open.ts";
import { BUILT_IN } from "../plugins/built-in.ts";
import { loadPlugins } from "../plugins/load.ts";

export interface BenchOptions extends LabCommandOptions {
  readonly isa?: readonly string[];
  readonly backend?: readonly string[];
  readonly language?: string;
  readonly input?: string;
  readonly gasModel?: string;
  readonly stepLimit?: number;
  readonly profile?: boolean;
  readonly experiment?: readonly string[];
  readonly baseline?: string;
  readonly againstCommand?: string;
}

/** The experiment that runs if nothing else is asked for. */
const SUITE = "dispatch";
const QUICK_STEPS = 20_000;

export async function bench(files: string[], options: BenchOptions): Promise<number> {
  const experiments = experimentsOf(options.experiment ?? (files.length > 0 ? [] : [SUITE]));
  checkOptions(files, options);
  const baseline =
    options.baseline === undefined ? undefined : parseBaseline(readJson(options.baseline));
  const plugins = await loadPlugins(options.plugin);
  const runsWeft = experiments.includes(SUITE) || files.some(isWeft);
  const setting: StudyOptions = {
    plugins,
    machines: runsWeft ? machinesOf(plugins, options.isa) : [],
    backends: options.backend,
    profile: options.profile,
    stepLimit: options.stepLimit ?? (options.quick ? QUICK_STEPS : undefined),
    gasModel: (isa) => openGasModel(plugins, isa, options.gasModel),
  };

  async function* sectionsOf(lab: Lab): AsyncGenerator<Section> {
    const heats: Heat[] = [];
    for (const [path, name] of namesOf(files))
      heats.push(await heatOf(path, name, options, setting));
    const isas = heats.flatMap(({ workloads }) => workloads.map(({ program }) => program.isa));
    checkBackends(plugins, [...isas, ...setting.machines.map(({ isa }) => isa)], options.backend);
    if (options.againstCommand !== undefined) {
      const workloads = heats.flatMap((heat) => heat.workloads);
      yield await commandSection(lab, workloads, options.againstCommand, options.backend);
    } else if (heats.length > 0) yield* study(lab, heats, setting);
    for (const name of experiments) {
      yield* name === SUITE ? dispatchSuite(lab, setting) : await (await EXPERIMENTS[name]!())(lab);
    }
  }

  return inLab("bench", plugins, options, async (lab, show) => {
    for await (const section of sectionsOf(lab)) show([section]);
    if (!baseline) return 0;
    const { section, compared, regressions } = compareWithBaseline(lab, baseline);
    show([section]);
    if (compared > 0) return regressions > 0 ? 1 : 0;
    const hint = "take it with the same programs, ISAs and backends";
    throw new Rejection([
      { file: options.baseline, message: "it has none of these measurements", hint },
    ]);
  });
}

const isWeft = (path: string): boolean => extname(path).toLowerCase() === ".weft";

function experimentsOf(asked: readonly string[]): string[] {
  const known = [SUITE, ...Object.keys(EXPERIMENTS)];
  const unknown = asked.find((name) => name !== "all" && !known.includes(name));
  if (unknown === undefined) return asked.includes("all") ? known : [...new Set(asked)];
  const hint = didYouMean(unknown, known) ?? `there are ${known.join(", ")}, and all`;
  throw new Rejection([{ message: `there is no experiment ${quote(unknown)}`, hint }]);
}

function checkOptions(
  files: readonly string[],
  { experiment, input, language, stepLimit, isa = [], againstCommand }: BenchOptions,
): void {
  if (againstCommand !== undefined && (files.length === 0 || (files.some(isWeft) && !isa[0]))) {
    throw new Rejection("--against-command needs a program to time; for one in Weft, also --isa");
  }
  if (files.length > 0 && experiment) throw new Rejection("give files or --experiment, not both");
  if (files.length === 0 && (input ?? language ?? stepLimit) !== undefined) {
    throw new Rejection(
      "--input, --language and --step-limit are for your own programs: name a file",
    );
  }
  if (stepLimit === 0) throw new Rejection("--step-limit must be 1 or more");
  if (isa.length > 1 && !files.every(isWeft))
    throw new Rejection("only a Weft program runs on more than one --isa");
}

/** A backend that is asked for must be one of some ISA's, though not of each. */
function checkBackends(
  plugins: Plugins,
  isas: readonly Isa[],
  names: readonly string[] = [],
): void {
  for (const name of names) {
    const owner = isas.find((isa) =>
      plugins.backends(isa).some((backend) => backend.name === name),
    );
    if (!owner && isas[0]) plugins.backend(isas[0], name);
  }
}

/** The ISAs asked for, or else all that have a Weft generator, but for the built-in variants. */
function machinesOf(plugins: Plugins, ids: readonly string[] | undefined): WeftMachine[] {
  if (ids) return weftMachines(plugins, ids);
  for (const { id } of plugins.isas.filter(({ id }) => !plugins.weftTarget(id))) {
    note(`${id} has no Weft generator, so it is left out: name a program in its own assembly`);
  }
  const variants = BUILT_IN.flatMap((builtIn) => builtIn.ids.slice(1));
  return plugins.weftMachines.filter(({ isa }) => !variants.includes(isa.id));
}

/** A program goes by its file's name where that is enough, so that a baseline serves from any folder. */
function namesOf(files: readonly string[]): Map<string, string> {
  const paths = [...new Set(files)];
  const clash = new Set(paths.map((path) => basename(path))).size < paths.length;
  return new Map(paths.map((path) => [path, nameOf(clash ? path : basename(path))]));
}

async function heatOf(
  path: string,
  name: string,
  options: BenchOptions,
  setting: StudyOptions,
): Promise<Heat> {
  if (!isWeft(path)) {
    const { isa, program, json } = await openProgram(path, { ...options, isa: options.isa?.[0] });
    const { stepLimit, plugins } = setting;
    const gasModel = openGasModel(plugins, isa, options.gasModel);
    return { workloads: [workloadOf(name, program, { input: json, gasModel, stepLimit })] };
  }
  const { program, inputs } = openWeft(path, options.input);
  const heat = weftHeat({ ...weftJob(path, program, inputs), name }, setting);
  if (heat.workloads.length > 0) return heat;
  throw new Rejection(heat.refusals.map((message) => ({ message })));
}
