import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { failuresOf } from "#check/cases/run";
import { openProgram } from "../src/open.ts";
import { BUILT_IN } from "../src/plugins/built-in.ts";
import { root } from "./vmloom.ts";

const programs = BUILT_IN.flatMap(({ ids, extensions }) => {
  const files = readdirSync(join(root, "examples", ids[0]));
  const expected = (file) => files.includes(file.replace(/\.\w+$/, ".expect.json"));
  return files
    .filter((file) => extensions.some((extension) => file.endsWith(extension)) && expected(file))
    .map((file) => join("examples", ids[0], file));
});

test.each(programs)("%s gives what its .expect.json says, on every backend", async (file) => {
  const { isa, code, language, json } = await openProgram(join(root, file), {});
  const expected = JSON.parse(
    readFileSync(join(root, file.replace(/\.\w+$/, ".expect.json")), "utf8"),
  );
  const each = { name: basename(file), isa: isa.id, source: code, language, input: json };
  expect(await failuresOf([{ ...each, expect: { status: "halted", ...expected } }], [isa])).toEqual(
    [],
  );
});

test.each(BUILT_IN)(
  "what is known of $ids.0 without loading it is true",
  async ({ load, ids, extensions }) => {
    const isas = Object.values(await load()).filter((value) => value.kind === "isa");
    const own = isas.flatMap((isa) =>
      [isa, ...Object.values(isa.languages ?? {})].map((each) => each.extension),
    );
    expect(isas.map(({ id }) => id).sort()).toEqual(ids);
    expect(new Set(own)).toEqual(new Set(extensions));
  },
);
