/** Damages valid files of every kind. Anything but a result or a `Rejection` is a bug. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCases } from "#check/cases/format";
import {
  assemble,
  decode,
  decodeText,
  disassemble,
  parseJson,
  prepare,
  Rejection,
  run,
} from "#core";
import { parseGasModel } from "#core";
import { vil } from "#vil";
import { compare, parseInputs, parseWeft } from "#weft";
import { openProgram } from "../src/open.ts";
import { loadPlugins } from "../src/plugins/load.ts";
import { withCopyOf } from "../src/store/run-on-store.ts";
import { CASES, example, GAS_MODEL, PROGRAMS, STORE } from "./samples.ts";
import { folderWith, root } from "./vmloom.ts";

/** For a longer search: `FUZZ_RUNS=20000 npx vitest run fuzz`. */
const numRuns = Number(process.env.FUZZ_RUNS ?? 50);
const limits = { steps: 2000, memory: 2 ** 20 };

// prettier-ignore
const ODD_WORDS = [
  "0", "-1", "1.5", "255", "256", "65536", "4294967296", "9007199254740993", "1e999", "9".repeat(50),
  "0x", "__proto__", "constructor", "toString", "null", "true", "\0", "\uD800", "😀", "é", ".bytes ",
  "\n", ...'"\\(){}[]<>,;:#$&~_-.',
];
// prettier-ignore
const ODD_JSON = [
  null, true, 0, -1, 1.5, 2 ** 32, 1e300, "", "0", "ff", "-1", "constructor", "\uD800", [], [[]], [null],
  {}, { constructor: 1 }, { toString: 1 }, JSON.parse('{"__proto__": {"leaf": 1}}'),
];

const index = fc.noBias(fc.nat());
const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9)), index, index), {
  minLength: 1,
  maxLength: 3,
});

/** Replaces, inserts, drops or repeats a few items, or cuts the rest off. */
function damaged<T>(items: readonly T[], odd: readonly T[]) {
  return edits.map((list) => {
    const result = [...items];
    for (const [kind, where, which] of list) {
      const at = where % (result.length + 1);
      const item = kind % 2 ? odd[which % odd.length] : items[which % items.length];
      if (kind < 6) result.splice(at, kind < 4 ? 1 : 0, item);
      else if (kind < 8) result.splice(at, 1 + (which % 3));
      else if (kind < 9) result.splice(at, 0, ...result.slice(at, at + (which % 20)));
      else result.length = at;
    }
    return result;
  });
}

const damagedBytes = (bytes: Uint8Array) =>
  damaged([...bytes], [...Array(256).keys()]).map((items) => Uint8Array.from(items));

/** By words, and by whole lines, which more often leaves something that runs. */
const damagedText = (text: string) =>
  fc
    .oneof(damaged(text.match(/\w+|\s+|./g), ODD_WORDS), damaged(text.split(/^/m), ["\n"]))
    .map((items) => items.join(""));

/** Also puts odd values and keys in JSON that stays well formed, so that the schemas are reached. */
function damagedJson(text: string) {
  const reshaped = edits.map((list) => {
    const top = { json: JSON.parse(text) };
    for (const [kind, where, which] of list) {
      const places = [];
      JSON.stringify(top, function (key, value) {
        if (key !== "") places.push([this, key]);
        return value;
      });
      const [owner, key] = places[where % places.length];
      const old = owner[key];
      if (kind === 0 && owner !== top) Reflect.deleteProperty(owner, key);
      else if (kind === 1)
        owner[["constructor", "toString", "x"][which % 3]] = structuredClone(old);
      else if (kind < 5 && typeof old === "string" && old.length > 8) {
        const at = which % old.length;
        owner[key] = old.slice(0, at) + ["ff", "fd", "00"][kind - 2] + old.slice(at + 2);
      } else owner[key] = structuredClone(ODD_JSON[which % ODD_JSON.length]);
    }
    return JSON.stringify(top.json);
  });
  return fc.oneof({ arbitrary: reshaped, weight: 3 }, damagedText(text));
}

/** Some of the damage must be refused, or the test would not be reaching the checks. */
async function fuzz<T>(samples: fc.Arbitrary<T>, read: (sample: T) => unknown) {
  let refused = 0;
  const property = fc.asyncProperty(samples, async (sample) => {
    try {
      if ((await read(sample))?.status === "rejected") refused++;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      refused++;
    }
  });
  await fc.assert(property, { numRuns });
  expect(refused).toBeGreaterThan(0);
}

const open = (file: string) => openProgram(join(root, "examples", file), {});
const io = { readLine: () => undefined };

test.each(PROGRAMS)("the text of $file", async ({ file }) => {
  const { isa, language, input } = await open(file);
  await fuzz(damagedText(example(file)), (text) =>
    run(isa, text, { language, input, limits, io, backend: "closure" }),
  );
});

test.each(PROGRAMS)("the bytecode of $file", async ({ file }) => {
  const { isa, program, input } = await open(file);
  await fuzz(damagedBytes(program.bytes), (bytes) => {
    const decoded = decode(isa, bytes);
    const report = run(isa, bytes, { input, limits, backend: "closure" });
    if (report.status !== "rejected") {
      expect(() => expect(assemble(isa, disassemble(decoded)).bytes).toEqual(bytes)).not.toThrow();
    }
    return report;
  });
});

test.each(PROGRAMS.filter(({ input }) => input))("the input $input", async ({ file, input }) => {
  const { isa, code, language } = await open(file);
  await fuzz(damagedJson(example(input)), async (text) => {
    const json = parseJson(text);
    const resolved = (await isa.resolveInput?.(json)) ?? json;
    return run(isa, code, { language, input: resolved, limits, backend: "closure" });
  });
});

test.each(["portfolio", "sort"])("the Weft program %s and its input", async (name) => {
  const plugins = await loadPlugins();
  const machines = plugins
    .ofKind("weft-target")
    .map((target) => ({ target, isa: plugins.isa(target.isa) }));
  const [source, json] = [example(`weft/${name}.weft`), example(`weft/${name}.input.json`)];
  await fuzz(damagedText(source), (text) => {
    const program = parseWeft(text);
    return compare(program, parseInputs(program, parseJson(json)), machines, { stepLimit: 2000 });
  });
  const program = parseWeft(source);
  await fuzz(damagedJson(json), (text) => parseInputs(program, parseJson(text)));
});

test("a gas model", async () => {
  const { program } = await open("arcturus/factorial.arc");
  await fuzz(damagedJson(GAS_MODEL), (text) =>
    prepare(program, { backend: "closure", gasModel: parseGasModel(parseJson(text)) }).run(),
  );
});

test("a store file", async () => {
  const path = join(folderWith(), "store.json");
  await fuzz(damagedJson(STORE), (text) => {
    writeFileSync(path, text);
    return withCopyOf(path, vil, {});
  });
});

test("a case file", async () => {
  const rows = CASES.split("\n").filter(Boolean).map(damagedJson);
  await fuzz(fc.tuple(...rows), (damage) => parseCases(damage.join("\n")));
});

test.each(["utf8", "utf16le"] as const)("the bytes of a text in %s", async (encoding) => {
  await fuzz(damagedBytes(Buffer.from("\uFEFFa é\r\n😀", encoding)), decodeText);
});
