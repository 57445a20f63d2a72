import * as z from "zod";
import type { GasModel } from "../interfaces/gas.ts";
import type { Isa } from "../interfaces/isa.ts";
import { quote, Rejection, type Diagnostic } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { validate } from "../text/validate.ts";
import { extended } from "./extend.ts";
import { countersOf, refuseModel } from "./prices.ts";

function schema(): z.ZodType<GasModel> {
  const cost = z.int("expected a whole number below 2^53").nonnegative();
  const price = z.strictObject({
    base: cost.optional(),
    weights: z.record(z.string(), cost).optional(),
  });
  return z.strictObject({
    format: z.literal(1, "expected 1, the only format of gas model that this version reads"),
    name: z.string().min(1),
    isa: z.string().optional(),
    doc: z.string().optional(),
    extends: z.string().min(1).optional(),
    parameters: z.record(z.string(), cost).optional(),
    unit: z.string().optional(),
    scale: z.int().positive().optional(),
    baseUnit: z.string().optional(),
    default: price.optional(),
    instructions: z.record(z.string(), price).optional(),
  });
}

/** Checks that some JSON is a gas model. Throws a `Rejection`. */
export function parseGasModel(json: unknown): GasModel {
  validate(schema(), json, "the gas model");
  // The value itself, not a copy, so that a later complaint can still point into its file.
  return json as GasModel;
}

const UNIT: GasModel = { format: 1, name: "unit", doc: "Every instruction costs 1." };

const modelsByIsa = new WeakMap<Isa, readonly GasModel[]>();

/** The models that an ISA comes with: `default`, `unit`, and any others of its own. */
export function gasModelsOf(isa: Isa): readonly GasModel[] {
  if (!modelsByIsa.has(isa)) {
    const weights = Object.fromEntries(countersOf(isa).map((name) => [name, 1]));
    const doc = "Every instruction costs 1, and 1 more for each thing that it counts.";
    const derived: GasModel = { format: 1, name: "default", doc, default: { weights } };
    const byName = new Map([derived, UNIT].map((model) => [model.name, model]));
    // A model may extend any before it, also the one whose name it takes.
    for (const model of isa.gasModels ?? []) {
      byName.set(model.name, withParentIn([...byName.values()], isa, model));
    }
    modelsByIsa.set(isa, [...byName.values()]);
  }
  return modelsByIsa.get(isa)!;
}

const completed = new WeakMap<GasModel, WeakMap<Isa, GasModel>>();

/** The model that `choice` is or names, with all that it inherits. Throws a `Rejection`. */
export function gasModelFor(isa: Isa, choice: string | GasModel = "default"): GasModel {
  const models = gasModelsOf(isa);
  if (typeof choice === "string") {
    const found = models.find(({ name }) => name === choice);
    if (found) return found;
    throw new Rejection([noSuchModel(isa, choice, models)]);
  }
  if (choice.extends === undefined) return choice;
  const byIsa = completed.get(choice) ?? new WeakMap<Isa, GasModel>();
  if (!byIsa.has(isa)) {
    completed.set(choice, byIsa.set(isa, withParentIn(models, isa, parseGasModel(choice))));
  }
  return byIsa.get(isa)!;
}

/** `parent` with the prices and parameters of `changes`. Throws a `Rejection`. */
export function extendGasModel(isa: Isa, parent: string | GasModel, changes: GasModel): GasModel {
  return extended(isa, parseGasModel(gasModelFor(isa, parent)), parseGasModel(changes));
}

function withParentIn(models: readonly GasModel[], isa: Isa, model: GasModel): GasModel {
  if (model.extends === undefined) return model;
  const parent = models.find(({ name }) => name === model.extends);
  if (parent) return extended(isa, parent, model);
  refuseModel(model, [{ path: ["extends"], ...noSuchModel(isa, model.extends, models) }]);
  return model;
}

function noSuchModel(isa: Isa, name: string, models: readonly GasModel[]): Diagnostic {
  const names = models.map((model) => model.name);
  const hint = didYouMean(name, names) ?? `it has ${names.join(", ")}`;
  return { message: `${isa.id} has no gas model ${quote(name)}`, hint };
}
