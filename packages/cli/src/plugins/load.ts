import { pathToFileURL } from "node:url";
import { Plugins } from "#check/plugins";
import type { Isa } from "#core";
import { onFile } from "../io/files.ts";
import { targetOf } from "../io/paths.ts";
import { fromRoot } from "../root.ts";
import { BUILT_IN, type BuiltIn } from "./built-in.ts";
import { configFile } from "./config.ts";

/** Not `import.meta.url`, which in the bundle is a chunk that exports under other names. */
const THIS_MODULE = pathToFileURL(fromRoot("dist/cli/src/plugins/load.js")).href;

type Loader = BuiltIn["load"];

const builtInExports = new Set<unknown>();

/** Whether an ISA came with vmloom. A user's may have the same id. */
export function isBuiltIn(isa: Isa): boolean {
  return builtInExports.has(isa);
}

/** The user's plugin files, as absolute paths: the configuration, then each `--plugin`. */
export function pluginFiles(named: readonly string[] = []): string[] {
  const config = configFile() ?? [];
  const paths = [config, named].flat().map((file) => onFile(file, "read", () => targetOf(file)));
  return [...new Set(paths)];
}

/** Every built-in plugin with its tools, and the user's. Workers call this too. */
export function loadPlugins(named: readonly string[] = []): Promise<Plugins> {
  return load(named, (own) =>
    BUILT_IN.flatMap(({ ids, load: loadIsa, tools }) => {
      // A generator or a hint for a built-in ISA does not fit another machine that takes its id.
      const isReplaced = own.some(
        ({ id, variantOf = "" }) => ids.includes(id) && !ids.includes(variantOf),
      );
      const loadTools = tools.map(
        (tool): Loader =>
          () =>
            import(tool) as Promise<object>,
      );
      return isReplaced ? [loadIsa] : [loadIsa, ...loadTools];
    }),
  );
}

/**
 * The user's plugins, and only the built-in ISAs that these ids, extensions or ELF machines need. If one is
 * unknown, or none is given, that is all of them.
 */
export function loadIsas(
  wanted: readonly (string | number)[],
  named: readonly string[] = [],
): Promise<Plugins> {
  const keysOf = ({ ids, extensions, elfMachine }: BuiltIn): (string | number)[] =>
    elfMachine === undefined ? [...ids, ...extensions] : [...ids, ...extensions, elfMachine];
  return load(named, (own) => {
    const known = [...BUILT_IN.flatMap(keysOf), ...own.flatMap((isa) => [isa.id, isa.extension])];
    const isEnough = wanted.length > 0 && wanted.every((key) => known.includes(key));
    const needed = BUILT_IN.filter(
      (each) => !isEnough || keysOf(each).some((key) => wanted.includes(key)),
    );
    return needed.map((each) => each.load);
  });
}

/** The user's exports go last, so that theirs wins where two have one name. */
async function load(
  named: readonly string[],
  modulesBeside: (own: readonly Isa[]) => readonly Loader[],
): Promise<Plugins> {
  const files = pluginFiles(named);
  const own: unknown[] = [];
  if (files.length > 0) {
    const { importPlugin } = await import("./user.ts");
    for (const file of files) own.push(...(await importPlugin(file)));
  }
  const modules = modulesBeside(new Plugins(own).isas);
  const loaded = await Promise.all(modules.map((loadModule) => loadModule()));
  const builtIn = loaded.flatMap((module): unknown[] => Object.values(module));
  for (const each of builtIn) builtInExports.add(each);
  return new Plugins([...builtIn, ...own], { module: THIS_MODULE, files });
}
