import { checkInput, fromHex, load, prepare, Rejection, reporting, toHex } from "#core";
import type { Backend, Isa, Report } from "#core";
import { firstDifference, isAsWritten } from "../difference.ts";
import { hexOf, runWithPlaces, type PlaceValues } from "../places.ts";
import { Plugins } from "../plugins.ts";
import type { Case } from "./format.ts";
import type { Translation } from "./weft.ts";

/** What came of one case, on one ISA and one backend. */
export interface CaseResult {
  readonly name: string;
  readonly isa: string;
  /** The one asked for. The report names the one that ran. */
  readonly backend: string;
  readonly passed: boolean;
  /** In hex; null if the source did not assemble. */
  readonly bytecode: string | null;
  readonly report: Report;
  /** How it differs from what was expected. */
  readonly faults: readonly string[];
}

export interface CaseOptions {
  /** A backend's name, or `all`, which is the default; with null, each ISA's fastest. */
  readonly backend?: string | null;
  /** For a case that sets no step limit of its own. */
  readonly stepLimit?: number;
}

export const CASE_STEP_LIMIT = 10_000_000;

/** Runs cases one after another. Backends that disagree fail, whatever the case expects. */
export async function* runCases(
  cases: readonly Case[],
  isas: Plugins | readonly Isa[],
  { backend = "all", stepLimit = CASE_STEP_LIMIT }: CaseOptions = {},
): AsyncGenerator<CaseResult> {
  const plugins = isas instanceof Plugins ? isas : new Plugins(isas);
  for (const each of cases) {
    for (const isa of [each.isa].flat().map((id) => plugins.isa(id))) {
      const backends =
        backend === "all" || backend === null
          ? plugins.backends(isa).slice(0, backend === null ? 1 : undefined)
          : [plugins.backend(isa, backend)];
      const given = await translate(each, isa, plugins);
      const limits = { ...each.limits, steps: each.limits?.steps ?? stepLimit };
      const results = backends.map((one) => runCase({ ...each, limits }, given, isa, one, plugins));
      const oracle = results.find((result) => result.backend === "reference");
      for (const result of results) yield oracle ? heldTo(oracle, result) : result;
    }
  }
}

/** One line for each failure, on every backend. A test expects it to be empty. */
export async function failuresOf(
  cases: readonly Case[],
  isas: Plugins | readonly Isa[],
  options?: CaseOptions,
): Promise<string[]> {
  const failures: string[] = [];
  for await (const { name, isa, backend, faults } of runCases(cases, isas, options)) {
    for (const fault of faults) failures.push(`${name} (${isa}, ${backend}): ${fault}`);
  }
  return failures;
}

/** What a case gives the machine, once Weft is compiled and the input resolved. */
export async function translate(
  each: Case,
  isa: Isa,
  plugins: Plugins,
): Promise<Translation | Rejection> {
  const { source, language, input } = each;
  try {
    if (language === "weft") return (await import("./weft.ts")).translateWeft(each, isa, plugins);
    return {
      source,
      language,
      input: isa.resolveInput ? await isa.resolveInput(input ?? {}) : input,
    };
  } catch (error) {
    if (error instanceof Rejection) return error;
    throw error;
  }
}

function runCase(
  each: Case,
  given: Translation | Rejection,
  isa: Isa,
  backend: Backend,
  plugins: Plugins,
): CaseResult {
  const { name, source, limits } = each;
  const wanted = each.bytecode?.toLowerCase();
  let bytecode = source === undefined ? wanted! : null;
  const { state = {}, places = {}, trap, ...plain } = each.expect ?? {};
  let found: PlaceValues = {};
  const report = reporting(backend.name, () => {
    if (given instanceof Rejection) throw given;
    const input = checkInput(isa, given.input);
    const program = load(isa, given.source ?? fromHex(wanted!)!, {
      language: given.language,
      input,
    });
    bytecode = toHex(program.bytes);
    const gasModel =
      typeof each.gasModel === "object" ? each.gasModel : plugins.gasModel(isa, each.gasModel);
    if (each.given ?? each.expect?.places) {
      // Specialised code may keep its values somewhere else than in the places that are named.
      const prepared = prepare(program, { backend: { ...backend, specialised: false }, gasModel });
      const run = runWithPlaces(prepared, { input, limits }, each.given ?? {}, Object.keys(places));
      found = run.places;
      return run.report;
    }
    const ran = prepare(program, { backend, gasModel }).run({ input, limits });
    return given.stateOf ? { ...ran, state: given.stateOf(ran) } : ran;
  });

  const faults = [
    ...(bytecode === null && plain.status === "rejected"
      ? []
      : differences("bytecode", wanted, bytecode)),
    ...Object.entries(places).flatMap(([place, value]) =>
      differences(place, hexOf(BigInt(value)), found[place]),
    ),
    ...differences("trap", trap, report.trap?.code),
    ...Object.entries(plain).flatMap(([key, value]) =>
      differences(key, value, report[key as keyof Report]),
    ),
    ...Object.entries(state).flatMap(([key, value]) =>
      differences(`state.${key}`, value, report.state[key], isAsWritten),
    ),
  ];
  const cause = report.trap ?? report.diagnostics?.[0];
  if (faults.length > 0 && cause && report.status !== (plain.status ?? report.status)) {
    faults.splice(
      0,
      faults.length,
      `expected ${plain.status!}, but it was ${report.status}: ${cause.message}`,
    );
  }
  return {
    name,
    isa: isa.id,
    backend: backend.name,
    passed: faults.length === 0,
    bytecode,
    report,
    faults,
  };
}

function heldTo(oracle: CaseResult, result: CaseResult): CaseResult {
  const [wanted, found] = [oracle, result].map(({ report }) => ({ ...report, backend: "" }));
  const faults = differences("report", wanted, found).map((fault) => `unlike reference, ${fault}`);
  if (faults.length === 0 || !result.passed) return result;
  return { ...result, passed: false, faults };
}

/** The first place where two JSON values differ, if `expected` is given at all. */
function differences(
  path: string,
  expected: unknown,
  actual: unknown,
  isSame?: typeof isAsWritten,
): string[] {
  const found =
    expected === undefined ? undefined : firstDifference(expected, actual, path, isSame);
  if (!found) return [];
  const wanted = found.expected === "missing" ? "nothing" : found.expected;
  return [`${found.path} is ${found.actual}, expected ${wanted}`];
}
