import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { quote, Rejection } from "#core";
import { BUILT_IN } from "./plugins/built-in.ts";
import { fromRoot } from "./root.ts";

const TEMPLATE = fromRoot("packages/cli/template");

/** The files of a new plugin, by name. `vmloom new` and the Nx generator both write these. */
export function pluginTemplate(name: string): Map<string, string> {
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(name)) {
    const hint = "use lower-case letters, digits and dashes, such as `my-isa`";
    throw new Rejection([{ message: `${quote(name)} cannot be an ISA's id`, hint }]);
  }
  const reserved = BUILT_IN.filter(({ isReserved }) => isReserved);
  const taken = [".bin", ".hex", ".weft", ...reserved.flatMap(({ extensions }) => extensions)];
  if (taken.includes(`.${name}`) || reserved.some(({ ids }) => ids.includes(name))) {
    throw new Rejection(`the name ${quote(name)} is taken by an ISA or a file type of vmloom's`);
  }
  const rename = (text: string): string => text.replaceAll("my-isa", name);
  const files = readdirSync(TEMPLATE).sort();
  return new Map(
    files.map((file) => [rename(file), rename(readFileSync(join(TEMPLATE, file), "utf8"))]),
  );
}
