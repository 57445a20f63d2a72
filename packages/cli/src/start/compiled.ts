/** Loads the bundle in `dist/cli/run`, and keeps V8's bytecode for each of its files beside it. */
import type { Script } from "node:vm";

// An `import` would read every property of these, and some load further modules when they are read.
const fs = process.getBuiltinModule("node:fs");
const v8 = process.getBuiltinModule("node:v8");
const vm = process.getBuiltinModule("node:vm");

const FOLDER = new URL("../run/", import.meta.url);

type Wrapper = (
  exports: object,
  require: (id: string) => object,
  url: string,
  importOutside: (id: string) => Promise<unknown>,
) => void;

const loaded = new Map<string, object>();

/** A file is loaded when one of its exports is first read. Most runs never need zod, for one. */
export function requireCompiled(id: string): object {
  if (!loaded.has(id)) {
    const load = (_: object, name: string | symbol): unknown => {
      Object.setPrototypeOf(exports, Object.prototype);
      const file = new URL(id, FOLDER);
      const wrapper = scriptOf(file).runInThisContext() as Wrapper;
      wrapper(exports, requireCompiled, file.href, (outside) => import(outside));
      return Reflect.get(exports, name);
    };
    const exports = Object.create(new Proxy({}, { get: load })) as object;
    loaded.set(id, id.startsWith(".") ? exports : process.getBuiltinModule(id)!);
  }
  return loaded.get(id)!;
}

/** Bytecode suits only one version of V8 with one set of flags, which the tag names. */
export function scriptOf(file: URL): Script {
  const text = fs.readFileSync(file, "utf8");
  const cache = new URL(`${file.href}.${v8.cachedDataVersionTag()}.cache`);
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
  v8.setFlagsFromString("--no-lazy");
  const script = new vm.Script(text, { filename });
  v8.setFlagsFromString("--lazy");
  return script.createCachedData();
}
