import { expect, test } from "vitest";
import {
  assemble,
  beltOf,
  bigInteger,
  defineIsa,
  indirect,
  integer,
  jump,
  op,
  registersOf,
  run,
  stackOf,
  toHex,
  unsigned,
} from "#core";

const stack = stackOf<number>();
const belt = beltOf({ length: 2, initial: 0 });
const { pop, push } = stack;
const n = integer("n", unsigned(8));
const doc = "";

const isaWith = (spec, rest = {}) =>
  defineIsa({
    id: "x",
    storage: { stack, belt },
    instructions: { it: op({ code: 1, doc, ...spec }) },
    ...rest,
  });

test.each([
  [{ read: [pop] }, "it has the unknown key `read`; did you mean `reads`?"],
  [{ cost: 3 }, "it has no price of its own"],
  [{ reads: pop }, "its reads must be an array"],
  [{ reads: [pop, push] }, "reads[1] is not something to read"],
  [{ reads: [stack] }, "reads[0] is not something to read"],
  [{ reads: [undefined] }, "reads[0] is not something to read"],
  [{ reads: [pop], writes: [pop] }, "writes[0] is not somewhere to write"],
  [{ reads: [pop], writes: [belt.at(0)] }, "writes[0] is not somewhere to write"],
  [{ operands: ["n"] }, "operands[0] is not an operand"],
  [{ flow: jump }, "its flow must be"],
  [{ flow: "halt" }, "its flow must be"],
  [{ run: 1 }, "its run must be a function"],
  [{ operands: [n], layout: " #{n}" }, 'in the layout " #{n}", `#` touches an operand'],
  [{ operands: [n], layout: " {n}h" }, 'in the layout " {n}h", `h` touches an operand'],
])("an instruction that only the types would refuse fails as it loads: %#", (spec, message) => {
  expect(() => isaWith(spec)).toThrow(`ISA x, instruction it: ${message}`);
});

test.each([
  [{ gasModel: {} }, "it has the unknown key `gasModel`; did you mean `gasModels`?"],
  [{ encoding: { endian: "big" } }, "its encoding has the unknown key `endian`"],
  [{ syntax: { comment: ["#"] } }, "its syntax has the unknown key `comment`"],
  [{ storage: undefined }, "it needs `storage`"],
  [{ storage: { s: stackOf } }, "storage s must be made by"],
  [{ storage: { s: stackOf({ type: "uint8" } as never) } }, "storage s has the type uint8"],
  [{ storage: { r: registersOf({ initial: 0 } as never) } }, "storage r needs a function"],
  [{ traps: ["Oops"] }, "`traps` must be an object"],
])("so does such an ISA: %#", (rest, message) => {
  expect(() => isaWith({}, rest)).toThrow(`ISA x: ${message}`);
});

test("an integer without a wire says so", () => {
  expect(() => integer("n", 8 as never)).toThrow("operand n: it needs a wire");
});

test.each(["reference", "closure"])("%s refuses a run with too few results", (backend) => {
  const attempt = (result) => () =>
    run(isaWith({ writes: [push, push], run: () => result }), "it", { backend });
  expect(attempt(1)).toThrow("it at line 1: run must return an array of 2 results, not number");
  expect(attempt([1])).toThrow("not an array of 1");
});

test("a limit outside `limits` is refused, not ignored", () => {
  const { diagnostics } = run(isaWith({}), "it", { stepLimit: 0 } as never);
  expect(diagnostics).toEqual([
    { message: "there is no option `stepLimit`", hint: "write limits: { steps: … }" },
  ]);
});

test("an unknown language is answered with those that there are", () => {
  const languages = { sums: { doc, extension: ".sum", compile: () => [] } };
  const { diagnostics } = run(isaWith({}, { languages }), "", { language: "script" });
  expect(diagnostics![0]!.hint).toBe("it has sums");
});

test("run points a Program to prepare", () => {
  const isa = isaWith({});
  expect(() => run(isa, assemble(isa, "it") as never)).toThrow("a Program goes to prepare()");
});

test("an integer with `labels` takes a label's address, if it fits", () => {
  const value = bigInteger("value", unsigned(16, { bigEndian: true }), { labels: true, max: 9 });
  const instructions = {
    push: op({ code: 1, doc, operands: [value], reads: [value], writes: [push], run: Number }),
    go: op({ code: 2, doc, reads: [pop], flow: indirect }),
  };
  const isa = isaWith({}, { instructions });
  const text = "push end\ngo\npush 1\nend: push 2";
  expect(toHex(assemble(isa, text).bytes)).toBe("01000702010001010002");
  expect(run(isa, text).state.stack).toEqual([2]);
  expect(run(isa, `push 0\n${text}`).diagnostics![0]!.message).toContain("`value` is 10");
  expect(run(isa, "push nowhere").diagnostics![0]!.message).toBe("label `nowhere` is not defined");
});
