/** Loads the bundle in `dist/cli/run`, and keeps V8's bytecode for each of its files beside it. */
import type { Script } from "node:vm";

// An `import` would read every property of these, and some load further modules when they are read.
const fs = process.getBuiltinModule("node:fs");
const vm = process.getBuiltinModule("node:vm");

const FOLDER = new URL("../run/", import.meta.url);

type Wrapper = (
  exports: object,
  require: (id: string) => object,
  url: string,
  importOutside: (id: string) => Promise<unknown>,
) => void;

const loaded = new Map<string, object>();

export function requireCompiled(id: string): object {
  if (!id.startsWith(".")) return process.getBuiltinModule(id)!;
  if (!loaded.has(id)) {
    const file = new URL(id, FOLDER);
    const exports = {};
    loaded.set(id, exports);
    const wrapper = scriptOf(file).runInThisContext() as Wrapper;
    wrapper(exports, requireCompiled, file.href, (outside) => import(outside));
  }
  return loaded.get(id)!;
}

/** V8 checks that the bytecode suits it, and otherwise parses the text. */
function scriptOf(file: URL): Script {
  const text = fs.readFileSync(file, "utf8");
  const cache = new URL(`${file.href}.${process.version}-${process.arch}.cache`);
  const filename = file.href;
  if (fs.existsSync(cache))
    return new vm.Script(text, { filename, cachedData: fs.readFileSync(cache) });
  const draft = new URL(`${cache.href}.${process.pid}`);
  try {
    fs.writeFileSync(draft, "");
    fs.writeFileSync(draft, compiledWhole(text, filename));
    fs.renameSync(draft, cache);
  } catch {
    // Where vmloom is installed read-only, it is parsed each time.
    fs.rmSync(draft, { force: true });
  }
  return new vm.Script(text, { filename });
}

/** V8 would leave each function until its first call. */
function compiledWhole(text: string, filename: string): Buffer {
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  setFlagsFromString("--no-lazy");
  const script = new vm.Script(text, { filename });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}
