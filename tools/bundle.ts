// Loading a hundred small modules is most of a command's start-up time. So what runs need is
// bundled, with just the parts of zod that it uses. The checker and the lab stay as tsc wrote them.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type BuildOptions } from "rolldown";
import { scriptOf } from "../packages/cli/src/start/compiled.ts";

const PORTABLE = [
  "core",
  "wasm",
  "weft",
  "vil",
  "vril",
  "mitra",
  "mos6502",
  "riscv",
  "arcturus",
  "evm",
];
/** The command line's modules that every command loads. They share one chunk. */
const START =
  /node_modules.commander|cli.src.(usage|io.(terminal|stdin|layout|files|paths)|plugins.(load|built-in)|commands.run|(advice|failure|open|options|root)\.js)/;

function filesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files.filter((file) => file.endsWith(".js")).map((file) => join(folder, file));
}

function licencesIn(moduleIds: readonly string[]): string {
  return ["zod", "commander", "@noble/hashes"]
    .filter((library) => moduleIds.some((id) => id.includes(join("node_modules", library))))
    .map((library) => {
      const licence = readFileSync(`node_modules/${library}/LICENSE`, "utf8");
      return `/*! Includes ${library}.\n${licence}*/`;
    })
    .join("");
}

/** Each package's index, and each inner module that some code names as `"#package/module"`. */
function portableEntries(): string[] {
  const specifier = new RegExp(`"#(${PORTABLE.join("|")})/([\\w/-]+)"`, "g");
  const inner = filesIn("dist").flatMap((file) =>
    Array.from(
      readFileSync(file, "utf8").matchAll(specifier),
      ([, name, path]) => `${name!}/src/${path!}`,
    ),
  );
  return [...PORTABLE.map((name) => `${name}/src/index`), ...inner];
}

/** Replaces the modules of some packages in `dist` with a bundle that also holds one library. */
async function bundle(
  packages: readonly string[],
  entries: readonly string[],
  library: string,
  { output, ...options }: BuildOptions,
): Promise<void> {
  const before = packages.flatMap((name) => filesIn(join("dist", name)));
  const isOutside = (id: string): boolean =>
    id.startsWith("#")
      ? !packages.includes(id.slice(1).split("/")[0]!)
      : /^(@|node:|[a-z][\w-]*$)/.test(id) && id !== library;
  const built = await build({
    ...options,
    input: Object.fromEntries(entries.map((name) => [name, `dist/${name}.js`])),
    tsconfig: false,
    external: isOutside,
    checks: { ineffectiveDynamicImport: false },
    output: {
      ...output,
      dir: "dist",
      banner: ({ moduleIds }) => licencesIn(moduleIds),
    },
  });
  const written = new Set(built.output.map(({ fileName }) => join("dist", fileName)));
  for (const file of before) if (!written.has(file)) rmSync(file);
}

/** All of `vmloom run`, in the form that `cli/src/start/compiled.ts` loads. */
async function bundleRun(): Promise<void> {
  const isLeftOut = (id: string): boolean =>
    /^node:|^@bitauth|^@noble.curves|user\.js$/.test(id) || /commands\/(?!run\.js)/.test(id);
  await build({
    input: "dist/cli/src/cli.js",
    tsconfig: false,
    platform: "node",
    external: isLeftOut,
    transform: { define: { "import.meta.url": "url$" } },
    checks: { ineffectiveDynamicImport: false },
    plugins: [
      { name: "outside", renderChunk: (code) => code.replaceAll('import("@', 'importOutside$("@') },
    ],
    output: {
      dir: "dist/cli/run",
      format: "cjs",
      strict: false,
      codeSplitting: { groups: [{ name: "zod", test: /node_modules.zod/ }] },
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name]-[hash].cjs",
      minify: { compress: false, mangle: false },
      postBanner: ({ moduleIds }) =>
        `${licencesIn(moduleIds)}(function (exports, require, url$, importOutside$) { "use strict";`,
      postFooter: "})",
    },
  });
}

for (const folder of ["dist/chunks", "dist/cli/run"])
  rmSync(folder, { recursive: true, force: true });
await bundleRun();
// This saves their bytecode, which the first run would otherwise have to.
for (const file of readdirSync("dist/cli/run")) scriptOf(pathToFileURL(join("dist/cli/run", file)));
await bundle(PORTABLE, portableEntries(), "zod", {
  output: { chunkFileNames: "chunks/[name]-[hash].js" },
});
await bundle(["cli"], ["cli/src/main", "cli/src/scaffold", "cli/src/plugins/load"], "commander", {
  platform: "node",
  output: {
    chunkFileNames: "cli/src/[name]-[hash].js",
    codeSplitting: {
      groups: [
        { name: "config", test: /plugins.config\.js/ },
        { name: "start", test: START },
      ],
    },
  },
});
