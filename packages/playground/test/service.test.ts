import { expect, test } from "vitest";
import { MAX_TEXT } from "../src/protocol.ts";
import { examplesFor } from "../src/state/examples.ts";
import { withBuiltIn } from "../src/worker/plugins.ts";
import { createService } from "../src/worker/service.ts";

const service = createService(withBuiltIn([]));

test.each(service.catalogue().languages)(
  "every example in $id loads, steps and halts",
  async (language) => {
    const { id } = language;
    const examples = examplesFor(language);
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      expect((await service.load(id, example)).problems).toMatchObject({ source: [], input: [] });
      const { view } = service.move({ kind: "step" }, []);
      expect(view.steps).toBe(1);
      expect(structuredClone(view)).toEqual(view);
      const end = service.move({ kind: "seek", position: Infinity }, []).view;
      expect(end.status, example.name).toBe("halted");
    }
  },
);

test("a problem is laid at the door of the text that has it", async () => {
  const problemsOf = async (source: string, input: string) =>
    (await service.load("mitra", { source, input })).problems;
  expect(await problemsOf("nop\nnpo", "")).toMatchObject({ source: [{ line: 2 }], input: [] });
  expect(await problemsOf("nop", "{\n,")).toMatchObject({ source: [], input: [{ line: 2 }] });
  expect(await problemsOf("nop", '{\n"rom": 1}')).toMatchObject({
    source: [],
    input: [{ line: 2 }],
  });
  expect((await problemsOf(" ".repeat(MAX_TEXT), "")).source).toEqual([]);
  expect((await problemsOf(" ".repeat(MAX_TEXT + 1), "")).source).toHaveLength(1);
});

test("a comparison links lines, and says why a machine or a run gives nothing", async () => {
  const source = "input n\nlet x = n\nwhile x > 0 {\n  x = x - 2\n}\nresult x\n";
  const { results, machines } = await service.compare({ source, input: '{"n": 4}' });
  expect(results).toEqual([["x", "0"]]);
  expect(Object.fromEntries(machines.map(({ isa, status }) => [isa, status]))).toMatchObject({
    arcturus: "agrees",
    vril: "agrees",
    mitra: "agrees",
    vil: "refused",
    evm: "agrees",
  });
  expect(machines[0]!.listing!.weftLines).toContain(4);
  expect((await service.compare({ source, input: "" })).problems.input).toHaveLength(1);
  const endless = await service.compare({
    source: source.replace("- 2", "+ 0"),
    input: '{"n": 4}',
  });
  expect(endless.problems.source).toMatchObject([{ status: "step-limit" }]);
});

test.each([
  [{ gasModel: "unit", gasLimit: "100" }, "OutOfGas", 100],
  [{ stepLimit: 100 }, "StepLimit", 100],
])("with %o, the run has as many steps as `vmloom run` counts", async (settings, code, steps) => {
  await service.load("arcturus", {
    source: "ARC_START\nLABEL a\nJUMP a\nARC_END",
    input: "",
    ...settings,
  });
  while (service.anticipate().more);
  expect(service.anticipate().extent).toMatchObject({ steps, isWhole: true });
  expect(service.move({ kind: "seek", position: Infinity }, []).view).toMatchObject({
    steps,
    trap: { code },
  });
});

test("each ISA that takes an input shows its form", async () => {
  const formOf = async (id: string) =>
    (await service.load(id, { source: "", input: "" })).language!.inputForm;
  expect(await formOf("arcturus")).toContain('"stdin"?: string');
  expect(await formOf("vil")).toContain('"vector"');
  expect(await formOf("mitra")).toContain('"locktime"');
  expect(await formOf("vril")).toContain('"variables"');
});

test.each(["jit", "wasm"])(
  "the code that %s generates is linked to the source's lines",
  async (backend) => {
    const source = "ALLOC int R0;\n\nMOV int R0 ~int:4242;\nEND int - R0;";
    const { code, origins } = await service.generate("vril", { source, input: "" }, backend);
    expect(
      code!
        .split("\n")
        .filter((_, i) => origins[i] === 3)
        .join(),
    ).toContain("MOV");
    expect(new Set(origins)).not.toContain(2);
  },
);
