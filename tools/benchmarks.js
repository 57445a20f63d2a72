// Reruns the benchmarks, and rewrites the tables and charts of docs/benchmarks.md from the results.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { program } from "commander";
import { format, resolveConfig } from "prettier";
import { fillPage } from "../dist/bench/src/report/markdown.js";
import { EXPERIMENTS } from "../dist/bench/src/suites/index.js";

const PAGE = "docs/benchmarks.md";
const CHARTS = "images/benchmarks";
const RESULTS = "vmloom-results/page";

/** What to give `vmloom bench` for each run. */
const RUNS = {
  dispatch: ["--profile"],
  ...Object.fromEntries(Object.keys(EXPERIMENTS).map((name) => [name, ["--experiment", name]])),
};

program
  .argument(
    "[runs...]",
    `rerun only these, and keep the others' results: ${Object.keys(RUNS).join(", ")}`,
  )
  .option("--quick", "tiny sizes, to see that it works")
  .option("--processes <n>", "repeat each measurement in n processes")
  .option("--page-only", "measure nothing, and rewrite the page from the last results")
  .parse();
const { quick, processes, pageOnly } = program.opts();
const unknown = program.args.find((name) => !Object.hasOwn(RUNS, name));
if (unknown) program.error(`there is no run "${unknown}"; --help lists them`);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const chosen = pageOnly ? [] : program.args.length > 0 ? program.args : Object.keys(RUNS);
const effort = [...(quick ? ["--quick"] : []), ...(processes ? ["--processes", processes] : [])];
for (const name of chosen) {
  const start = performance.now();
  rmSync(`${RESULTS}/${name}.json`, { force: true });
  const command = [
    "bin/vmloom.js",
    "bench",
    ...RUNS[name],
    ...effort,
    "--out",
    `${RESULTS}/${name}`,
  ];
  const { status } = spawnSync(process.execPath, command, { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
  const seconds = Math.round((performance.now() - start) / 1000);
  console.error(`${name} ${status === 0 ? "took" : "FAILED after"} ${seconds} s\n`);
}

const saved = Object.keys(RUNS).filter((name) => existsSync(`${RESULTS}/${name}.json`));
const missing = Object.keys(RUNS).filter((name) => !saved.includes(name));
if (saved.length === 0 || (missing.length > 0 && !pageOnly)) {
  const hint = "Run those, or give --page-only to leave them off the page.";
  program.error(`${PAGE} is unchanged: there are no results for ${missing.join(" ")}. ${hint}`);
}
const runs = saved.map((name) => JSON.parse(readFileSync(`${RESULTS}/${name}.json`, "utf8")));
const { text, charts } = fillPage(readFileSync(PAGE, "utf8"), runs, CHARTS);
rmSync(`docs/${CHARTS}`, { recursive: true, force: true });
mkdirSync(`docs/${CHARTS}`, { recursive: true });
for (const [path, svg] of charts) writeFileSync(`docs/${path}`, svg);
writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
console.error(`wrote ${PAGE} and ${charts.size} charts`);
