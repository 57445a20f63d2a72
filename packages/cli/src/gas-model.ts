import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Plugins } from "#check/plugins";
import { extendGasModel, gasModelFor, parseGasModel, quote, Rejection } from "#core";
import type { GasModel, Isa } from "#core";
import { readJson } from "./io/files.ts";

/** More files than this, each extending the next, are taken for a circle made of links. */
const MAX_FILES = 64;

const looksLikePath = (choice: string): boolean => /[\\/]|\.json$/i.test(choice);

/** The gas model that `--gas-model` names: a file if it looks like one, or else a model's name. */
export function openGasModel(plugins: Plugins, isa: Isa, choice?: string): GasModel {
  if (choice !== undefined && looksLikePath(choice)) return readModel(plugins, isa, choice, []);
  try {
    return plugins.gasModel(isa, choice);
  } catch (error) {
    if (choice === undefined || !existsSync(choice)) throw error;
    return readModel(plugins, isa, choice, []);
  }
}

/** `children` are the files that led here by `extends`. A path is relative to the file with it. */
function readModel(plugins: Plugins, isa: Isa, path: string, children: string[]): GasModel {
  if (children.includes(resolve(path)) || children.length > MAX_FILES) {
    const message = `by way of ${quote(children.at(-1)!)}, this gas model extends itself`;
    throw new Rejection([{ file: path, message }]);
  }
  const model = parseGasModel(readJson(path));
  const parent = model.extends;
  if (parent === undefined) return model;
  if (looksLikePath(parent)) {
    const file = isAbsolute(parent) ? parent : join(dirname(path), parent);
    return extendGasModel(isa, readModel(plugins, isa, file, [...children, resolve(path)]), model);
  }
  const own = plugins.ownGasModel(isa, parent);
  return own ? extendGasModel(isa, own, model) : gasModelFor(isa, model);
}
