import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { Rejection } from "#core";
import { onFile, writeFile } from "../io/files.ts";
import { makeFolder } from "../io/paths.ts";
import { markCommitted, print } from "../io/terminal.ts";
import { fromRoot } from "../root.ts";
import { pluginTemplate } from "../scaffold.ts";

const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    module: "nodenext",
    types: ["node"],
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  },
};

export function create(name: string, { dir: folder = name }: { readonly dir?: string }): number {
  const files = pluginTemplate(name);
  const real = makeFolder(folder);
  if (onFile(folder, "read", () => readdirSync(real)).some((entry) => entry !== ".git")) {
    throw new Rejection([
      { file: folder, message: "the folder is not empty", hint: "choose another with --dir" },
    ]);
  }
  files.set("package.json", `${JSON.stringify(manifestOf(name, real), null, 2)}\n`);
  files.set("tsconfig.json", `${JSON.stringify(TSCONFIG, null, 2)}\n`);
  for (const [file, text] of files) writeFile(join(real, file), text);
  markCommitted();
  const steps = [`cd ${folder}`, "npm install", `npx vmloom run example.${name}`, "npm test"];
  print(
    `Wrote ${[...files.keys()].join(", ")}.\nNext:\n${steps.map((step) => `  ${step}\n`).join("")}`,
  );
  return 0;
}

/** The plugin links to the vmloom that wrote it. npm reads that path from the real `folder`. */
function manifestOf(name: string, folder: string): object {
  const own = JSON.parse(readFileSync(fromRoot("package.json"), "utf8")) as {
    devDependencies: Record<string, string>;
  };
  const tools = ["@types/node", "typescript", "vitest"].map(
    (tool) => [tool, own.devDependencies[tool]] as const,
  );
  return {
    name,
    private: true,
    type: "module",
    scripts: { test: "vitest run" },
    devDependencies: {
      ...Object.fromEntries(tools),
      vmloom: `file:${relative(folder, realpathSync.native(fromRoot())).replaceAll(sep, "/")}`,
    },
  };
}
