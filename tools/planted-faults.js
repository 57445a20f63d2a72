// Measures the suite that `vmloom cases` writes: how many faults of one operator does it catch?
//   node tools/planted-faults.js [--faults 200] [--seed 1] [--isa ID]... [--json]
// Every operator in the source of an ISA's meanings is made switchable, and the ISA is loaded again.
// The suite comes from the ISA as it is, and the faults are drawn without regard to it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build } from "rolldown";
import ts from "typescript";
import { failuresOf, writeSuite } from "#check";
import { Dice } from "#check/generate/dice";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** For each ISA, its package and the files in it that say what instructions do. */
const SUBJECTS = {
  rv32im: { folder: "riscv", files: /src.(base|multiply|linux)\.ts$/ },
  mos6502: { folder: "mos6502", files: /src.(arithmetic|control|data|modes|storage)\.ts$/ },
  mitra: {
    folder: "mitra",
    files: /src.(arithmetic.\w+|instructions.(?!machine)\w+|values.(slice|tagged))\.ts$/,
  },
};

/** An operator is replaced by another of its row: a method of typed values, or one of JavaScript's. */
const ROWS = [
  "add sub mul", "divU divS remU remS", "and or xor", "shl shrU shrS", "rotl rotr", "neg not",
  "clz ctz popcount", "zeroExtend signExtend", "eq ne", "ltU leU gtU ltS", "ltS leS gtS ltU",
  "geU gtU leU geS", "geS gtS leS geU", "gtU geU ltU gtS", "gtS geS ltS gtU", "leU ltU geU leS",
  "leS ltS geS leU", "+ - *", "/ %", "& | ^", "<< >>", ">>> >>", "=== !==", "< <= >", "> >= <",
  "<= < >=", ">= > <=", "&& ||",
].map((row) => row.split(" ")); // prettier-ignore

function substitutesFor(operator) {
  const row = ROWS.find(([first]) => first === operator) ?? ROWS.find((r) => r.includes(operator));
  return row?.filter((other) => other !== operator) ?? [];
}

/** The text with each operator asking `planted(site)` whether it is the faulty one. */
function instrumented(text, path, sites) {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const siteFor = (token) => {
    const operator = token.getText();
    const substitutes = substitutesFor(operator);
    if (substitutes.length === 0) return undefined;
    const { line, character } = file.getLineAndCharacterOfPosition(token.getStart());
    const place = `${relative(ROOT, path)}:${line + 1}:${character + 1}`;
    return { operator, substitutes, id: sites.push({ place, operator, substitutes }) - 1 };
  };
  const rewritten = (node) => {
    // A trap's message is no part of a case.
    const isMessage = ts.isTemplateExpression(node) || ts.isThrowStatement(node);
    if (isMessage || ts.isTypeNode(node)) return node.getText();
    const isMethod =
      ts.isPropertyAccessExpression(node) &&
      ts.isCallExpression(node.parent) &&
      node.parent.expression === node;
    const site = isMethod
      ? siteFor(node.name)
      : ts.isBinaryExpression(node) && siteFor(node.operatorToken);
    if (site && isMethod) {
      return `${rewritten(node.expression)}[planted(${site.id}) ?? "${site.operator}"]`;
    }
    if (site) {
      const [left, right] = [rewritten(node.left), rewritten(node.right)];
      const choices = site.substitutes.map((other) => `o === "${other}" ? a ${other} b() : `);
      const apply = `(o, a, b) => ${choices.join("")}a ${site.operator} b()`;
      return `(${apply})(planted(${site.id}), ${left}, () => (${right}))`;
    }
    let [result, at] = ["", node.getStart()];
    node.forEachChild((child) => {
      result += text.slice(at, child.getStart()) + rewritten(child);
      at = child.end;
    });
    return result + text.slice(at, node.end);
  };
  return rewritten(file);
}

/** The fault that is switched on, and the sites that have run since `reached` was cleared. */
const state = { fault: undefined, reached: new Set() };
globalThis.planted = (id) => {
  state.reached.add(id);
  return state.fault?.id === id ? state.fault.substitute : undefined;
};

async function loadSwitchable(id, sites) {
  const { folder, files } = SUBJECTS[id];
  const out = mkdtempSync(join(tmpdir(), "vmloom-"));
  const plugin = {
    resolveId: (name) =>
      name.startsWith("#") ? { id: import.meta.resolve(name), external: true } : null,
    transform: (text, path) => (files.test(path) ? instrumented(text, path, sites) : null),
  };
  try {
    const file = join(out, "isa.mjs");
    const input = join(ROOT, "packages", folder, "src/index.ts");
    await build({
      input,
      plugins: [plugin],
      logLevel: "silent",
      output: { file, codeSplitting: false },
    });
    return Object.values(await import(pathToFileURL(file))).find((each) => each?.id === id);
  } finally {
    rmSync(out, { recursive: true });
  }
}

async function measure(id, count, seed) {
  const { loadPlugins } = await import("../dist/cli/src/plugins/load.js");
  const { cases } = await writeSuite(await loadPlugins(), id);
  const sites = [];
  state.reached.clear();
  const isa = await loadSwitchable(id, sites);
  // What runs as the module loads makes opcodes and tables, and cannot be switched later.
  const atLoad = new Set(state.reached);
  const fails = async (each) => {
    try {
      // Some operators are in what an ISA specialises, which `reference` never runs.
      for (const backend of ["reference", "closure"]) {
        if ((await failuresOf([each], [isa], { backend, stepLimit: 10_000 })).length > 0)
          return true;
      }
      return false;
    } catch {
      return true;
    }
  };

  const casesBySite = sites.map(() => []);
  for (const each of cases) {
    state.reached.clear();
    if (await fails(each)) throw new Error(`${each.name} fails with no fault planted`);
    for (const site of state.reached) casesBySite[site].push(each);
  }

  const all = sites
    .flatMap((site, id) => site.substitutes.map((substitute) => ({ ...site, id, substitute })))
    .filter((fault) => !atLoad.has(fault.id))
    .sort((a, b) => (a.place < b.place ? -1 : Number(a.place > b.place)));
  const [dice, possible] = [Dice.seeded(seed), all.length];
  const drawn = Array.from(
    { length: Math.min(count, possible) },
    () => all.splice(dice.int(0, all.length - 1), 1)[0],
  );
  const missed = [];
  for (const fault of drawn) {
    state.fault = fault;
    let isCaught = false;
    for (const each of casesBySite[fault.id]) if ((isCaught = await fails(each))) break;
    if (!isCaught) missed.push(`${fault.place}: ${fault.substitute} for ${fault.operator}`);
  }
  state.fault = undefined;
  return { isa: id, cases: cases.length, possible, planted: drawn.length, missed: missed.sort() };
}

const { values } = parseArgs({
  options: {
    faults: { type: "string", default: "200" },
    seed: { type: "string", default: "1" },
    isa: { type: "string", multiple: true, default: Object.keys(SUBJECTS) },
    json: { type: "boolean" },
  },
});
for (const id of values.isa) {
  const result = await measure(id, Number(values.faults), Number(values.seed));
  const { cases, possible, planted, missed } = result;
  const caught = planted - missed.length;
  const summary = `${id}: ${cases} cases catch ${caught} of ${planted} faults (${((100 * caught) / planted).toFixed(1)}%), drawn from ${possible}`;
  console.log(values.json ? JSON.stringify(result) : [summary, ...missed].join("\n  missed "));
}
