import { expect, test } from "vitest";
import { decode, load, run, verify } from "#core";
import { analyse } from "../src/analysis/types.ts";
import { followPaths } from "../src/analysis/dataflow.ts";
import { Facts } from "../src/analysis/facts.ts";
import { mitra } from "../src/index.ts";
import { complaints } from "./support.ts";

test("a rejection names the position and the two paths", () => {
  expect(complaints("if(<0>)\nconst.i32(2)\nelse\nram\nend\nconst.i8(1)\nclz(<1>)")).toEqual([
    "7: position <1> is unusable: it is an i32 after the first arm of the `if` at line 1, but a slice after the second arm of the `if` at line 1",
  ]);
  expect(complaints("loop\nlocal.get(3)\nconst.i64(8)\nlocal.set(3)\nend")).toEqual([
    "2: local 3 is unusable: it is an i8 on entering the `loop` at line 1, but an i64 after an iteration of the `loop` at line 1",
  ]);
});

test.each([
  ["const.i64(1)\nloop\nadd(<0>, <1>)\nend", undefined, "`const.i64` or `cast_extend.i64`"],
  ["loop\nconst.i32(1)\nend\nclz(<0>)", undefined, "`const.i32` or `cast_extend.i32`"],
  [
    "version 0.0.1; a = 1u8; b = 1u64; loop l { a = a + b; b = a + b; }",
    "cashassembly",
    "`1u64`, or `cast_extend64`",
  ],
  [
    "version 0.0.1; a = 1i8; $a = a; loop l { a = $a; a = 1i16; $a = a; }",
    "cashassembly",
    "`1i16`, or `cast_extend16`",
  ],
])("a loop that widens a value is told how to mend it: %j", (source, language, ways) => {
  const [{ hint }] = run(mitra, source, { language }).diagnostics;
  expect(hint).toContain("widen its first value before the loop");
  expect(hint).toContain(ways);
});

test("each mistake is told once, and what follows from it is not", () => {
  const source = `ram
    clz(<0>)
    local.set(1)
    local.get(1)
    length(<0>)
    if(<15>)
    const.i32(2)
    end
    clz(<0>)
    clz(<1>)
    loop_fixed(2)
    const.i8(1)
    load.i8(<0>, 0)
    end`;
  expect(complaints(source).map((text) => text.split(",")[0])).toEqual([
    "2: position <0> is a slice",
    "13: position <0> is an i8",
  ]);
  const joined = "if(<0>)\nconst.i32(2)\nend\nclz(<0>)\nclz(<1>)\nram\nclz(<0>)";
  expect(complaints(joined).map((text) => parseInt(text))).toEqual([4, 7]);
});

test("bytecode's faults are placed by address", () => {
  const { bytes } = load(mitra, "block\nconst.i16(8)\nbr_if(<0>, 0)\nconst.i32(1)\nend\nclz(<0>)");
  expect(() => verify(decode(mitra, bytes))).toThrow("an i16 after the `br_if` at address 3");
});

test("the annotations give each instruction's types, and what a join loses", () => {
  const program = load(mitra, "const.i32(1)\nmul_wide(<0>, <1>)\nif(<0>)\nconst.i32(1)\nend");
  expect(mitra.annotate(program, verify(program))).toEqual([
    "-> i32",
    "i32, i8 -> i32, i32",
    "i32",
    "-> i32",
    "unusable: <3>",
  ]);
});

test("constructs nest as deep as the program is long", () => {
  const depth = 10_000;
  const source = `${"loop_fixed(1)\n".repeat(depth)}const.i32(7)\n${"end\n".repeat(depth)}`;
  expect(run(mitra, source, { backend: "closure" }).state.belt[0].value).toBe("7");
});

test("the visits to an instruction do not grow with the depth of the loops", () => {
  const entry = (name, immediate = 0) => ({ name, positions: [], immediate });
  const visitsEach = (depth) => {
    const levels = Array.from({ length: depth }, (_, level) => level);
    const entries = [
      ...levels.map(() => entry("loop")),
      ...levels.flatMap((level) => [
        entry("const.i32"),
        entry("local.set", level % 256),
        entry("end"),
      ]),
    ];
    const { listing, structure } = analyse({ entries, place: String }, expect.unreachable);
    let visits = 0;
    followPaths(listing, structure, Facts.all("old"), (pc, facts) => {
      const { name, immediate } = entries[pc];
      visits++;
      if (name === "local.set") return facts.withLocal(immediate, "new");
      return name === "const.i32" ? facts.push("new") : facts;
    });
    return visits / entries.length;
  };
  expect(visitsEach(3000)).toBeLessThan(visitsEach(300) * 1.5);
});
