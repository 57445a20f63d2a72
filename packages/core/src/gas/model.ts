import * as z from "zod";
import type { GasModel } from "../interfaces/gas.ts";
import type { Isa } from "../interfaces/isa.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { validate } from "../text/validate.ts";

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
    unit: z.string().optional(),
    scale: z.int().positive().optional(),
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
    const models = [derived, UNIT, ...(isa.gasModels ?? [])];
    modelsByIsa.set(isa, [...new Map(models.map((model) => [model.name, model])).values()]);
  }
  return modelsByIsa.get(isa)!;
}

/** The names of all the counters that an ISA's instructions publish. */
export function countersOf(isa: Isa): string[] {
  return [...new Set(Object.values(isa.instructions).flatMap((op) => Object.keys(op.counters)))];
}

/** The model that `choice` is or names. Throws a `Rejection`. */
export function gasModelFor(isa: Isa, choice: string | GasModel = "default"): GasModel {
  if (typeof choice !== "string") return choice;
  const models = gasModelsOf(isa);
  const found = models.find(({ name }) => name === choice);
  if (found) return found;
  const names = models.map(({ name }) => name);
  const hint = didYouMean(choice, names) ?? `it has ${names.join(", ")}`;
  throw new Rejection([{ message: `${isa.id} has no gas model ${quote(choice)}`, hint }]);
}
