import type { Case } from "#check/cases/format";
import { Dice } from "#check/generate/dice";
import { countersOf, gasModelFor, gasUnitsOf, quote, Rejection, tariffOf } from "#core";
import type { GasModel, Isa } from "#core";
import type { Estimate } from "../harness/estimate.ts";
import type { Lab } from "../harness/lab.ts";
import type { Section, Table } from "../report/section.ts";
import { apart } from "./apart.ts";
import { workCounters } from "./breeder.ts";
import { casesFor, leftOutNote, requirePrograms } from "./corpus.ts";
import { fitPrices } from "./fit.ts";
import { observeStudy } from "./observe.ts";
import { amountIn, priceIn, rescaled, termsNamed, termsOf, type Term } from "./prices.ts";
import { median, quantile, relativeErrors, rSquaredEstimate, sum } from "./statistics.ts";
import { gasOf, type Observation } from "./usage.ts";

/** The interpreter that the default backend starts in. */
export const CALIBRATED_BACKEND = "closure";
const USUAL = { programs: 3000, rounds: 9 };
const QUICK = { programs: 40, rounds: 2 };
const HELD_OUT = 0.25;
/** With fewer, under two programs would be left to test the fit. */
const FEWEST_PROGRAMS = 6;
const TARGET = 0.98;

export interface CalibrateOptions {
  readonly backend?: string;
  /** How many to time. A quarter of them are kept from the fit, to test it. */
  readonly programs?: number;
  /** Real programs, to time in the place of random ones. */
  readonly cases?: readonly Case[];
  /** The model whose unit is kept, and whose prices stand where none is fitted. */
  readonly gasModel?: GasModel;
  /** The only prices to fit, such as `MUL`, `MUL.items` or `items`. */
  readonly fit?: readonly string[];
  /** Whether to give prices in time, and not in that model's unit. */
  readonly inTime?: boolean;
}

/** How well a model predicts the time of programs that the fit never saw. */
export interface Score {
  readonly name: string;
  /** In nanoseconds, for each program. */
  readonly predicted: readonly number[];
  readonly errors: readonly number[];
  /** R². */
  readonly fit: Estimate;
}

export interface Calibration {
  readonly model: GasModel;
  /** How well the fitted times predict; then the model, if it is another; then those that it replaces. */
  readonly scores: readonly Score[];
  readonly section: Section;
  readonly prices: Table;
}

/** Fits a gas model to the time that programs take. */
export async function calibrate(
  lab: Lab,
  isa: Isa,
  options: CalibrateOptions = {},
): Promise<Calibration> {
  const { backend = CALIBRATED_BACKEND, fit, inTime } = options;
  const old = gasModelFor(isa, options.gasModel);
  tariffOf(isa, old);
  const chosen = fit && termsNamed(isa, termsOf(isa, countersOf(isa)), fit);
  const counters = [
    ...new Set([...workCounters(isa), ...(chosen ?? []).flatMap(({ counter }) => counter ?? [])]),
  ];
  const cases = options.cases && casesFor(options.cases, isa);
  const all = await observations(lab, isa, { ...options, backend, gasModel: old, cases }, counters);
  const [typical, probes] = [
    all.filter((each) => !each.isProbe),
    all.filter((each) => each.isProbe),
  ];
  const unseen = typical.splice(Math.floor(typical.length * (1 - HELD_OUT)));
  const fitted = [...typical, ...probes];

  const kind = cases ? "programs of the corpus" : "random programs";
  const heading = {
    name: "calibrated",
    isa: isa.id,
    doc: `Fitted to the time of ${fitted.length} ${kind} on ${backend}, with seed ${lab.seed}.`,
  };
  const timed: GasModel = { format: 1, ...heading, ...fitPrices(isa, counters, fitted) };
  const isSeen = (term: Term): boolean => fitted.some((each) => amountIn(each, term) > 0);
  const terms = (chosen ?? termsOf(isa, counters).filter(isPrice)).filter(isSeen);
  if (terms.length === 0) {
    throw new Rejection(`none of the ${kind} uses ${(fit ?? []).map(quote).join(" or ")}`);
  }
  const own = inTime ? undefined : rescaled(isa, old, timed, terms, typical, !chosen);
  const model = own ? { ...own.model, ...heading } : timed;

  const rivals = [old, ...(old.name === "unit" ? [] : [gasModelFor(isa, "unit")])];
  const scoreOf = scorer(isa, unseen, Dice.seeded(lab.seed));
  const scores = [
    scoreOf({ ...timed, name: own ? "fitted times" : timed.name }, 1 / timed.scale!),
    ...(own ? [scoreOf(model, own.nsPerUnit)] : []),
    ...rivals.map((rival) => scoreOf(rival)),
  ];
  const missing = Object.keys(isa.instructions).filter(
    (name) => !isSeen({ name, counter: undefined }),
  );
  const notes = [
    `Fitted on ${fitted.length} other programs. ${rivals.map(({ name }) => name).join(" and ")} are scaled to suit the test programs; the calibrated model is not.`,
    ...(own ? [unitNote(old, own.nsPerUnit)] : []),
    ...(missing.length > 0 && !chosen
      ? [`Never ran, so priced ${own ? "as before" : "as the average"}: ${missing.join(", ")}.`]
      : []),
    ...(cases && options.programs === undefined ? leftOutNote(cases.length, all.length) : []),
  ];
  const section = { ...validation(isa, backend, scores, unseen, kind), notes };
  return { model, scores, section, prices: pricesOf(isa, { model, old, timed }, terms, fitted) };
}

/** A counter such as `calleeGas` is already an amount of gas, so its weight is a unit and not a price. */
const isPrice = ({ counter = "" }: Term): boolean => !counter.endsWith("Gas");

function unitNote(model: GasModel, nsPerUnit: number): string {
  const ns = Number((nsPerUnit * (model.scale ?? 1)).toPrecision(3));
  return `One ${gasUnitsOf(model).shown} stands for ${ns} ns. The calibrated model has the fitted times in whole units; --unit ns gives them unrounded.`;
}

/** Each program's usage, and the median of its times in the lab's processes. */
async function observations(
  lab: Lab,
  isa: Isa,
  {
    backend,
    gasModel: model,
    cases,
    programs,
  }: CalibrateOptions & { backend: string; gasModel: GasModel },
  counters: readonly string[],
): Promise<Observation[]> {
  const effort = lab.quick ? QUICK : USUAL;
  const params = {
    ...{ isa: isa.id, backend, model, counters, cases, seed: lab.seed, rounds: effort.rounds },
    programs: programs ?? cases?.length ?? effort.programs,
  };
  const sittings: Observation[][] = [];
  while (sittings.length < lab.effort.processes) {
    sittings.push(await apart(lab, observeStudy, `calibrate ${isa.id}`, params));
    if (cases) requirePrograms(isa, cases.length, sittings[0]!.length, FEWEST_PROGRAMS);
  }
  return sittings[0]!.map((first, i) => ({
    ...first,
    ns: median(sittings.map((each) => each[i]!.ns)),
  }));
}

/** A model that has no rate of its own gets, for each figure, the one that suits it. */
function scorer(
  isa: Isa,
  unseen: readonly Observation[],
  dice: Dice,
): (model: GasModel, nsPerUnit?: number) => Score {
  const measured = unseen.map(({ ns }) => ns);
  return (model, nsPerUnit) => {
    const gas = unseen.map(({ usage }) => gasOf(usage, isa, model));
    const at = (rate: number): number[] => gas.map((amount) => amount * rate);
    const bySquares = sum(gas.map((g, i) => g * measured[i]!)) / sum(gas.map((g) => g * g));
    const predicted = at(nsPerUnit ?? median(gas.map((g, i) => measured[i]! / g)));
    const errors = relativeErrors(measured, predicted);
    const fit = rSquaredEstimate(measured, at(nsPerUnit ?? bySquares), dice);
    return { name: model.name, predicted, errors, fit };
  };
}

function validation(
  isa: Isa,
  backend: string,
  scores: readonly Score[],
  unseen: readonly Observation[],
  kind: string,
): Section {
  const percent = (title: string): Table["columns"][number] => ({ title, unit: "percent" });
  return {
    id: `gas-calibrate-${isa.id}`,
    title: `Gas against time: ${isa.id} on ${backend}`,
    tables: [
      {
        title: `On ${unseen.length} ${kind} that the fit never saw`,
        columns: ["model", "R²", percent("median error"), percent("90th percentile")],
        rows: scores.map(({ name, fit, errors }) => [
          name,
          fit,
          median(errors),
          quantile(errors, 0.9),
        ]),
      },
    ],
    charts: [
      {
        type: "scatter",
        title: `Predicted against measured: ${isa.id} on ${backend}`,
        x: { label: "measured µs", log: true },
        y: { label: "predicted µs", log: true },
        points: scores.flatMap(({ name, predicted }) =>
          predicted.map((ns, i) => ({ x: unseen[i]!.ns / 1000, y: ns / 1000, panel: name })),
        ),
      },
    ],
    targets: [
      {
        claim: `R² of the fitted times for ${isa.id} on ${backend}`,
        atLeast: TARGET,
        measured: scores[0]!.fit,
      },
    ],
  };
}

function pricesOf(
  isa: Isa,
  { model, old, timed }: Record<"model" | "old" | "timed", GasModel>,
  terms: readonly Term[],
  seen: readonly Observation[],
): Table {
  const shown = model === timed ? [timed] : [timed, old, model];
  const unit = gasUnitsOf(old).shown;
  return {
    title: "The fitted prices",
    columns: [
      "instruction",
      "price",
      "programs",
      ...["ns", `${unit} before`, `${unit} now`].slice(0, shown.length),
    ],
    rows: terms.map((term) => [
      term.name,
      term.counter ?? "base",
      seen.filter((each) => amountIn(each, term) > 0).length,
      ...shown.map((each) => priceIn(isa, each, term) / (each.scale ?? 1)),
    ]),
  };
}
