import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root, vmloom } from "./vmloom.ts";

const read = (page) => readFileSync(join(root, page), "utf8");
const blocksOf = (page) =>
  Array.from(read(page).matchAll(/^```(\w+)\n([^]*?)^```/gm), ([, kind, text]) => ({ kind, text }));

/** A block that starts `// FILE` is that file; `// FILE, where` goes into it. */
function write(folder, text) {
  const [, name, where] = /^\/\/ ([\w.]+)(?:, (.*))?\n/.exec(text);
  const file = join(folder, name);
  const anchor = {
    "above defineIsa": /(?=^export const calc)/m,
    "inside instructions": /(?<=instructions: \{\n)/,
  }[where];
  writeFileSync(file, where ? readFileSync(file, "utf8").replace(anchor, () => text) : text);
}

/** Writes a page's files and runs its commands. Gives those that fail, with their exit codes. */
function follow(page) {
  const cwd = folderWith();
  const statuses = [];
  for (const { kind, text } of blocksOf(page)) {
    if (kind === "ts" || kind === "text") write(cwd, text);
    for (const step of kind === "console" ? text.split(/^\$ npx vmloom /m).slice(1) : []) {
      const [command, ...lines] = step.trimEnd().split("\n");
      const quick = /^(bench|gas (calibrate|audit))/.test(command) ? ["--quick"] : [];
      const seed = /^check(?!.*--seed)/.test(command) ? ["--seed", "1"] : [];
      const args = [...command.split(" "), ...quick, ...seed];
      const { status, stdout, stderr } = vmloom(args, { cwd });
      // A page shows only some rows of a table, and the others decide how wide its columns are.
      const unpadded = (text) => text.replace(/(?<=\S) {2,}/g, "  ");
      for (const line of lines)
        expect(unpadded(stdout + stderr), command).toContain(unpadded(line));
      if (status !== 0) statuses.push([command.split(" --")[0], status]);
    }
  }
  return statuses;
}

test("every recipe works, and prints what it says", { timeout: 60_000 }, () => {
  expect(follow("docs/recipes.md")).toEqual([]);
});

test("every step of the tutorial works, and prints what it says", { timeout: 240_000 }, () => {
  expect(follow("docs/tutorial.md")).toEqual([
    ["run oops.calc", 1],
    ["run triangle.calc", 1],
    ["check calc", 1],
  ]);
});

test("the first example of the README, of the DSL page and of the backends page runs", () => {
  const [readme, dsl, backends] = ["README.md", "docs/dsl.md", "docs/backends.md"].map(
    (page) => blocksOf(page).find(({ kind }) => kind === "ts").text,
  );
  const report = 'import { counts } from "./b.ts"; process.on("exit", () => console.log(counts));';
  const cwd = folderWith({
    "r.ts": readme,
    "d.ts": dsl,
    "b.ts": backends,
    "a.tiny": "push 1\npush 1",
    "all.ts": `export * from "./b.ts"; ${report}`,
  });
  const plugins = ["r.ts", "d.ts", "all.ts"].flatMap((file) => ["--plugin", file]);
  const { stdout } = vmloom(["run", "a.tiny", "--backend", "counting", ...plugins], { cwd });
  expect(stdout).toMatch(/^42\n\{ stack: \[ 5 \] \}\n[^]*'push' => 2/);
});

test("every link between the pages leads to a file and a heading", () => {
  const inDocs = readdirSync(join(root, "docs"), { recursive: true }).map((file) =>
    join("docs", file),
  );
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\s-]/g, "")
        .replace(/\s/g, "-"),
    );
  const broken = ["README.md", ...inDocs.filter((file) => file.endsWith(".md"))].flatMap((page) =>
    Array.from(
      read(page)
        .replace(/```[^]*?```|`[^`]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    )
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the command-line page names every command", () => {
  const commands = Array.from(
    vmloom(["--help"])
      .stdout.split("Programs:")[1]
      .matchAll(/^ {2}(\w+)/gm),
    ([, name]) => name,
  );
  expect(commands.length).toBeGreaterThan(10);
  expect(
    commands.filter((name) => name !== "help" && !read("docs/cli.md").includes(`| \`${name}`)),
  ).toEqual([]);
});
