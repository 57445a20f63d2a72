/** What a guest can make the host do is bounded by its gas, its memory and its size. */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { assemble, prepare, run } from "#core";
import { createVril, hostFunction, vril } from "../src/index.ts";
import { Memory } from "../src/machine/memory.ts";
import { StringTable } from "../src/machine/strings.ts";
import { everywhere } from "./helpers.ts";

const times = (n: number, line: (i: number) => string) =>
  Array.from({ length: n }, (_, i) => line(i)).join("");
const scalars = (n: number) => times(n, (i) => `ALLOC int R${i};`);
const operands = (n: number) => times(n, (i) => ` R${i}`);
const calls = (n: number) => `${"CALL void - &f; POP void -;".repeat(n)} END void -; #LABEL &f;`;

afterEach(() => vi.restoreAllMocks());

describe("running", () => {
  const isa = createVril({
    functions: [
      hostFunction({
        name: "count",
        parameters: ["...any[]...[]"],
        call: (...all) => seen.push(...all),
      }),
    ],
    extensions: { none: () => undefined },
  });
  const seen: unknown[] = [];
  const deep = `ALLOC int R0 ${"~int:1 ".repeat(108)}`;
  const chain = `ALLOC int R99; ${times(50, (i) => `REF int R${i} R${i + 1};`)}`;

  test.each([
    ["items", 5000, "ALLOC bool R0 ~int:5000; ALLOC bool R1", "ANDM bool R1 R0 R0"],
    ["items", 5000, "ALLOC bool R0 ~int:5000; ALLOC bool R1 ~int:2", "ORM bool R1 R0 R0"],
    ["listed", 302, "ALLOC int R0", `EX void - ~string:"none" ${"R0 ".repeat(300)}`],
    ["chars", 10, "NOP -", 'EX void - ~string:"none" ~string:"abcdef"'],
    ["dimensions", 100, deep, 'EX void - ~string:"none" R0'],
    ["dimensions", 100, deep, "REORD int R0 R0"],
    ["dimensions", 200, deep, "CALLX void - _count(...any[]...[]) R0 R0"],
    ["listed", 300, "ALLOC int R0", `CALLX void - _count(...any[]...[]) ${"R0 ".repeat(300)}`],
    ["links", 50, chain, "REF int R50 R99"],
    ["links", 20, chain, "FREE int R20"],
  ])("%s is %i: case %#", (counter, count, before, statement) => {
    const gasModel = {
      format: 1,
      name: "one",
      default: { base: 0, weights: { [counter]: 1 } },
    } as const;
    const gas = (source: string) => {
      const report = everywhere(`#GLOBAL_FUNCTION _count(...any[]...[]); ${source}`, {
        isa,
        gasModel,
      })();
      expect(report.status).toBe("halted");
      return report.gas;
    };
    expect(gas(`${before}; ${statement}`) - gas(before)).toBe(count);
  });

  test("a chain of links follows each change in its middle", () => {
    const { state } =
      everywhere(`${chain} ALLOC int R0; FREE int R20; ALLOC int R3; MOV int R20 ~int:7;
      REF int R19 R99; MOV int R0 ~int:2; ADD int R50 R99 R20; END int - R21`)();
    expect(state.result).toMatchObject({ values: ["9"] });
  });

  test("an array that is listed 600 times is measured once for its price, and copied once", () => {
    const source = `#GLOBAL_FUNCTION _count(...any[]...[]); ALLOC string R0 ~int:100;
      CALLX void - _count(...any[]...[]) ${"R0 ".repeat(600)}`;
    const measured = vi.spyOn(Memory.prototype, "lengthAt");
    expect(run(isa, source, { backend: "reference", limits: { gas: 10_000 } }).trap?.code).toBe(
      "OutOfGas",
    );
    expect(measured).toHaveBeenCalledTimes(100);
    seen.length = 0;
    run(isa, source);
    expect([seen.length, new Set(seen).size]).toEqual([600, 1]);
  });

  test.each(["closure", "wasm"])(
    "at a tight memory limit, %s does not go through all the views",
    (backend) => {
      const source = `ALLOC int R0 ~int:1; ${times(300, (i) => `REFELM int R${i + 10} R0 ~int:0;`)}
      #LABEL &l; ALLOC int R1 ~int:1; REFELM int R2 R1 ~int:0; REFELM int R2 R0 ~int:0; FREE int R1;
      JMP bool - &l ~bool:true`;
      const held = vi.spyOn(Memory.prototype, "hold");
      expect(run(vril, source, { backend, limits: { memory: 16, steps: 2000 } }).trap?.code).toBe(
        "StepLimit",
      );
      expect(held.mock.calls.length).toBeLessThan(2000);
    },
  );

  test("a view that compiled code moves gives up the array that only it held", () => {
    const loop =
      everywhere(`ALLOC int R0 ~int:10; ALLOC int R3 ~int:1; ALLOC int R4; ALLOC bool R5; #LABEL &l;
      REFELM int R1 R0 ~int:0; FREE int R0; ALLOC int R0 ~int:10;
      ADD int R4 R4 ~int:1; LT int R5 R4 ~int:5; JMP bool - &l R5`);
    expect(loop({ limits: { memory: 168 } }).status).toBe("halted");
    expect(loop({ limits: { memory: 167 } }).trap?.code).toBe("OutOfMemory");
  });

  test.each([
    [
      "in a loop",
      "#LABEL &l; ALLOC int R0 R4; REFELM int R1 R0 ~int:0; ADD int R4 R4 R4; LT int R5 R4 ~int:30; JMP bool - &l R5",
    ],
    [
      "in a function",
      "CALL - - &f; POP -; ADD int R4 R4 R4; CALL - - &f; POP -; END -; #LABEL &f; ALLOC int R0 R4; REFELM int R1 R0 ~int:0; RET -",
    ],
  ])("a view holds an array whose only allocation is %s", (_, source) => {
    const program = everywhere(`ALLOC int R4; MOV int R4 ~int:10; ALLOC bool R5; ${source}`);
    expect([240, 239].map((memory) => program({ limits: { memory } }).status)).toEqual([
      "halted",
      "trapped",
    ]);
  });

  test("strings that nothing holds are dropped, and the others kept", () => {
    const added = vi.spyOn(StringTable.prototype, "add");
    const { state } =
      everywhere(`ALLOC string R0 ~int:3; ALLOC string R1; ALLOC string R6; ALLOC int R2; ALLOC bool R3;
      FILL string R0 ~string:"held by a view"; REFELM string R4 R0 ~int:1; FREE string R0;
      #LABEL &l; CAST string:int R1 R2; ADD string R6 R1 ~string:"${"x".repeat(2000)}"; ADD int R2 R2 ~int:1;
      LT int R3 R2 ~int:400; JMP bool - &l R3; ADD string R1 R1 R4; END string - R1`)();
    expect(state.result).toMatchObject({ values: ["399held by a view"] });
    expect(Math.max(...added.mock.results.map(({ value }) => value))).toBeLessThan(200);
  });

  test("long labels that start alike are different functions", () => {
    const [f, g] = ["f", "g"].map((end) => `&${"x".repeat(20_000)}${end}`);
    const program = (inner: string) => `CALL void - ${f}; POP -; END -;
      #LABEL ${f}; CALL void - ${inner}; POP -; RET void - ${f}; #LABEL ${g}; RET void - ${g}`;
    expect(everywhere(program(g!))().status).toBe("halted");
    expect(everywhere(program(f!))().trap?.code).toBe("RecursiveCall");
  });
});

describe("preparing", () => {
  const shapes: Record<string, (n: number) => string> = {
    "a function with a long list, called often": (n) =>
      `#GLOBAL_FUNCTION _output(int); ${scalars(n)} ${calls(n)} CALLX void - _output(int) ${operands(n)}; RET void - &f`,
    "the same with views": (n) =>
      `ALLOC int R9999 ~int:1; ${times(n, (i) => `REFELM int R${i} R9999 ~int:0;`)} ${calls(n)} EX void - ${operands(n)}; RET void - &f`,
  };

  test.each(Object.keys(shapes))("the code for %s is linear in its size", (name) => {
    const lines = (n: number) =>
      prepare(assemble(vril, shapes[name]!(n)), { backend: "wasm" })
        .listing()!
        .split("\n").length;
    expect(lines(600) / lines(200)).toBeLessThan(4);
  });

  test("a long list of registers takes no more code than a short one", () => {
    const lines = (n: number) => {
      const source = `${scalars(300)} ALLOC int R999 ~int:1; ${`MOVELM int R0 R999 ${operands(n)};`.repeat(20)}`;
      return prepare(assemble(vril, source), { backend: "wasm" }).listing()!.split("\n").length;
    };
    expect(lines(300)).toBeLessThan(lines(60));
  });

  test("no table is keyed by a word so long that V8 would hash only its length", () => {
    const long = "x".repeat(17_000);
    const source = `#LOCAL_VARIABLE _${long}; #LABEL &${long}; ALLOC string _${long}; MOV string _${long} ~string:"${long}";
      ALLOC bool R0; JMP bool - &${long} R0`;
    const spies = [vi.spyOn(Map.prototype, "set"), vi.spyOn(Set.prototype, "add")];
    const statuses = ["wasm", "jit", "switch"].map(
      (backend) => run(vril, source, { backend }).status,
    );
    const keys = spies.flatMap((spy) => spy.mock.calls.map(([key]) => key));
    vi.restoreAllMocks();
    expect(statuses).toEqual(["halted", "halted", "halted"]);
    expect(keys.filter((key) => typeof key === "string" && key.length > 16_383)).toHaveLength(0);
  });
});

test("a host that is no longer used can be collected", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const handlers = ["closure", "jit", "wasm"].map((backend) => {
    const get = () => ({ type: "int", shape: [], values: [1n] }) as const;
    run(
      createVril({ extensions: { get } }),
      'ALLOC int R1; EX int R0 ~string:"get" R1; END int - R0',
      { backend },
    );
    return new WeakRef(get);
  });
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    collect();
  }
  expect(handlers.map((handler) => handler.deref())).toEqual([undefined, undefined, undefined]);
});
