/**
 * A plugin must get the very modules that the command line runs on, even if another vmloom is
 * installed beside it: a `Trap` from another copy is not known for one.
 */
import Module, { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

type Resolve = (specifier: string, ...rest: unknown[]) => unknown;

/** What newer and older versions of Node have, beyond the types of Node 20. */
const loader = Module as unknown as {
  registerHooks?(hooks: { resolve(name: string, context: unknown, next: Resolve): unknown }): void;
  _resolveFilename: Resolve;
};

/** The URL of each of vmloom's entry points, by the name that imports it. */
function entryPoints(): Map<string, string> {
  const { exports } = require("vmloom/package.json") as { exports: object };
  const names = Object.keys(exports).map((path) => `vmloom${path.slice(1)}`);
  return new Map(names.map((name) => [name, import.meta.resolve(name)]));
}

/** For the files that jiti loads. Each module is loaded only if a plugin asks for it. */
export function ownModules(): Record<string, unknown> {
  const modules = {};
  for (const [name, url] of entryPoints().set("zod", import.meta.resolve("zod"))) {
    const get = (): unknown => require(fileURLToPath(url));
    Object.defineProperty(modules, name, { enumerable: true, get });
  }
  return modules;
}

/** For the files that jiti leaves to Node: a plugin's JavaScript helpers, and its packages. */
export function redirectNodeToOwnModules(): void {
  const urls = entryPoints();
  if (loader.registerHooks) {
    loader.registerHooks({
      resolve: (name, context, next) =>
        urls.has(name) ? { url: urls.get(name), shortCircuit: true } : next(name, context),
    });
    return;
  }
  // Before Node 22.15, `import` and `require` are redirected one by one.
  const hook = `const urls = new Map(${JSON.stringify([...urls])});
    export const resolve = (name, context, next) => next(urls.get(name) ?? name, context);`;
  Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
  const resolveFilename = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (name, ...rest) =>
    urls.has(name) ? fileURLToPath(urls.get(name)!) : resolveFilename(name, ...rest);
}
