import { join } from "node:path";
import { build, type Plugin, type Rolldown } from "vite";

const ID = "virtual:sandbox-script";
const FOLDER = join(import.meta.dirname, "src/design/sandbox");

/** zod's messages in other languages would be a fifth of the script. */
const withoutLocales: Plugin = {
  name: "without-locales",
  load: (id) =>
    /zod[\\/]v4[\\/]locales[\\/]index\.js$/.test(id)
      ? 'export { default as en } from "./en.js";'
      : undefined,
};

/** The sandbox may fetch nothing, so the page hands it all of its code as one text. */
export function sandboxScript(): Plugin {
  return {
    name: "sandbox-script",
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id) {
      if (id !== `\0${ID}`) return undefined;
      const [{ output }] = (await build({
        configFile: false,
        root: import.meta.dirname,
        logLevel: "warn",
        plugins: [withoutLocales],
        resolve: { tsconfigPaths: true, alias: { "node:vm": join(FOLDER, "vm.ts") } },
        build: {
          write: false,
          lib: { entry: join(FOLDER, "main.ts"), formats: ["iife"], name: "sandbox" },
          license: { fileName: "licenses.md" },
        },
      })) as [Rolldown.RolldownOutput];
      const licenses = output.find(({ fileName }) => fileName === "licenses.md");
      if (licenses?.type === "asset" && this.environment.mode === "build") {
        this.emitFile({ type: "asset", fileName: "sandbox-licenses.md", source: licenses.source });
      }
      return `export default ${JSON.stringify(output[0].code)};`;
    },
  };
}
