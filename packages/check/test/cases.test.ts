import { describe, expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { arcturusWeft } from "#arcturus/weft/index";
import { failuresOf, formatCase, parseCases, Plugins, type Case } from "#check";
import { constant, defineBackend, defineIsa, float64, op, stackOf, variantOf } from "#core";
import { lanes } from "./lanes.ts";

const isa = lanes();
const base: Case = { name: "sub", isa: "lanes", source: "push 5\npush 3\nsub" };
const faults = (changes: Partial<Case>, backend = "jit") =>
  failuresOf([{ ...base, ...changes }], [isa], { backend });

describe("a case file", () => {
  test("is read back as it was written, with any line ending", () => {
    const cases = [base, { ...base, name: "two", limits: { gas: 3 } }];
    const text = cases.map(formatCase).join("\n").replaceAll("\n", "\r\n");
    expect(parseCases(text)).toEqual(cases.map((each) => ({ format: 1, ...each })));
  });

  test.each([
    ['{"name": "a", "isa": "x"}', "`source` or `bytecode`"],
    ['{"name": "a", "isa": "x", "source": "", "expcet": {}}', "expcet"],
    ['{"name": "a", "isa": "x", "bytecode": "abc"}', "hex"],
    ['{"format": 2, "name": "a", "isa": "x", "source": ""}', "format"],
    ['{"name": "sub", "isa": "x", "source": ""}', "taken by line 1"],
    ['{"name": ', "cases.jsonl:2"],
  ])("%s is refused with its line", (row, cause) => {
    const read = () => parseCases(formatCase(base) + row, "cases.jsonl");
    expect(read).toThrow(cause);
    expect(read).toThrow("cases.jsonl:2");
  });
});

describe("a case", () => {
  test.each([2 ** 63, -1e300])("may expect the float %d, which is read as text", async (value) => {
    const stack = stackOf({ type: float64 });
    const big = op({ code: 1, doc: "", reads: [constant(value)], writes: [stack.push] });
    const floats = defineIsa({ id: "floats", storage: { stack }, instructions: { big } });
    const failures = (top) => {
      const each = {
        name: "big",
        isa: "floats",
        source: "big",
        expect: { state: { stack: [top] } },
      };
      return failuresOf(parseCases(formatCase(each)), [floats], { backend: "reference" });
    };
    expect(await failures(value)).toEqual([]);
    expect(await failures(2 * value)).toHaveLength(1);
  });

  test("is held only to what it lists", async () => {
    expect(await faults({ expect: { state: { stack: [2] }, steps: 3 } }, "all")).toEqual([]);
  });

  test.each<[Partial<Case>, string]>([
    [{ expect: { state: { stack: [3] } } }, "state.stack.0 is 2, expected 3"],
    [{ expect: { state: { stack: [] } } }, "state.stack.0 is 2, expected nothing"],
    [{ expect: { gas: 4 } }, "gas is 3, expected 4"],
    [{ bytecode: "03" }, "bytecode is"],
    [{ limits: { gas: 2 }, expect: { status: "halted" } }, "but it was trapped"],
    [{ source: "sub", expect: { status: "halted" } }, "the stack is empty"],
  ])("fails on %j", async (changes, fault) => {
    expect(await faults(changes)).toEqual([expect.stringContaining(fault)]);
  });

  test("fails when a backend is unlike reference, whatever it expects", async () => {
    const cases = [{ ...base, source: "push 65536" }];
    const failures = await failuresOf(cases, [lanes("a variant folds a constant wrongly")]);
    expect(failures).toHaveLength(5);
    expect(failures[0]).toContain("unlike reference");
  });

  test("in Weft has its results for a state", async () => {
    const source = "input n\nresult twice = 2 * n";
    const run = (twice: string, plugins = new Plugins([arcturus, arcturusWeft])) => {
      const given = { name: "w", isa: "arcturus", language: "weft", source, input: { n: 4 } };
      return failuresOf([{ ...given, expect: { status: "halted", state: { twice } } }], plugins, {
        backend: "jit",
      });
    };
    expect(await run("8")).toEqual([]);
    expect(await run("9")).toEqual([expect.stringContaining('state.twice is "8"')]);
    expect(await run("8", new Plugins([arcturus]))).toEqual([
      expect.stringContaining("no Weft generator"),
    ]);
  });
});

describe("plugins", () => {
  const own = defineBackend({
    name: "own",
    doc: "Idle.",
    compile: () => ({ run: () => undefined }),
  });
  const model = { format: 1, name: "flat", isa: "lanes", default: { base: 2 } };
  const later = variantOf(isa, { id: "lanes" });
  const plugins = new Plugins([isa, later, own, model, null, 7]);

  test("are sorted by kind, and of two with one name the later wins", () => {
    expect(plugins.isa("LANES")).toBe(later);
    expect(plugins.backends(isa).at(-1)).toBe(own);
    expect(plugins.gasModel(isa, "flat")).toBe(model);
  });

  test("suggest what a wrong name meant", () => {
    expect(() => plugins.isa("lanse")).toThrow(/lanse[^]*lanes/);
    expect(() => plugins.backend(isa, "jti")).toThrow(/jti[^]*jit/);
    expect(() => plugins.gasModel(arcturus, "flat")).toThrow("no gas model");
  });
});
