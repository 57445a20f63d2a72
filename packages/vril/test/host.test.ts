import { createJiti } from "jiti";
import { expect, test } from "vitest";
import * as core from "#core";
import { run } from "#core";
import { createVril, hostFunction, vril } from "../src/index.ts";
import { everywhere, read } from "./helpers.ts";

const isa = createVril({
  functions: [
    hostFunction({ name: "pow", parameters: ["float", "float"], returns: "float", call: Math.pow }),
    hostFunction({
      name: "range",
      parameters: ["int"],
      returns: "int[]",
      call: (n) => ({
        shape: [Number(n)],
        values: Array.from({ length: Number(n) }, (_, i) => BigInt(i)),
      }),
    }),
    hostFunction({
      name: "sum",
      parameters: ["int[]"],
      returns: "int",
      call: ({ values }) => values.reduce((a, b) => a + b, 0n),
    }),
    hostFunction({ name: "broken", parameters: [], returns: "int", call: () => 1 as never }),
  ],
  variables: { PI: Math.PI },
  extensions: { reverse: ([a]) => ({ ...a!, values: a!.values.toReversed() }) },
});

test("host functions take and return scalars and arrays", () => {
  const { state, output } = everywhere(
    `#GLOBAL_FUNCTION _pow(double,float); #GLOBAL_FUNCTION _range(int); #GLOBAL_FUNCTION _sum(int[]);
     #GLOBAL_FUNCTION _output(int); #GLOBAL_VARIABLE _PI;
     CALLX int R0 _range(int) ~int:5; MUL int R0 R0 R0; CALLX int R1 _sum(int[]) R0; CALLX void - _output(int) R1;
     CALLX float R2 _pow(double,float) _PI ~float:2; END float - R2`,
    { isa },
  )();
  expect(output).toBe("30\n");
  expect(state.result).toEqual({ type: "float", shape: [], values: ["9.869604401089358"] });
});

test("EX runs the handler that it names", () => {
  const source = (name: string) =>
    `#GLOBAL_FUNCTION _range(int); CALLX int R0 _range(int) ~int:3; EX int R1 ~string:"${name}" R0; END int - R1`;
  expect(everywhere(source("reverse"), { isa })().state.result).toMatchObject({
    values: ["2", "1", "0"],
  });
  expect(everywhere(source("toString"), { isa })().trap?.code).toBe("Unsupported");
});

test("a host function that breaks its declaration is the host's error", () => {
  const source = "#GLOBAL_FUNCTION _broken(); CALLX int R0 _broken()";
  expect(() => run(isa, source)).toThrow(/_broken\(\) must return each int as a JavaScript bigint/);
});

test("host calls are replayed from a journal", () => {
  const source = "#GLOBAL_FUNCTION _time(); CALLX int R0 _time(); END int - R0";
  expect(run(vril, source, { io: { journal: [1234] } }).state.result).toMatchObject({
    values: ["1234"],
  });
});

const doubling = everywhere("#GLOBAL_VARIABLE _x; ADD float _x _x _x");

test.each([
  [1, [], ["2.0"]],
  [[1, "-Infinity"], [2], ["2.0", "-Infinity"]],
  [{ type: "float", shape: [2, 1], values: [0.25, "1e7"] }, [2, 1], ["0.5", "2.0E7"]],
])("the input %j is a host variable, and the state shows it", (x, shape, values) => {
  const { state } = doubling({ input: { variables: { x } } });
  expect(state).toEqual({ variables: { x: { type: "float", shape, values } } });
});

test("one compiled program takes a variable of any type", () => {
  const input = { variables: { x: { type: "int", values: ["9223372036854775807"] } } };
  expect(doubling({ input }).trap?.code).toBe("TypeMismatch");
});

test.each([
  [{ y: 1 }, /no variable `x`/],
  [{ x: "one" }, /`one`, which is not of type float/],
  [{ x: { type: "float", shape: [2], values: [1] } }, /has 1 values, but its shape needs 2/],
  [{ x: { type: "real", values: [1] } }, /variables\.x\.type/],
])("the input %j is rejected", (variables, message) => {
  const { status, diagnostics } = doubling({ input: { variables } });
  expect(status).toBe("rejected");
  expect(diagnostics![0]!.message).toMatch(message);
});

test("the manual's programs run", () => {
  const manual = read("../../../docs/isa/vril.md");
  const code = (language: string) => manual.split("```" + `${language}\n`)[1]!.split("```")[0]!;
  expect(run(vril, code("vril")).output).toBe("2.25\n");
  const virtualModules = { vmloom: core, "vmloom/vril": { createVril, hostFunction } };
  const jiti = createJiti(import.meta.url, { virtualModules, fsCache: false });
  expect(
    jiti.evalModule(code("ts"), { filename: `${import.meta.dirname}/example.ts` }),
  ).toMatchObject({
    report: { state: { result: { values: ["1.4142135623730951"] } } },
  });
});

test("a variable that is only passed on has its parameter's type", () => {
  const source = `#GLOBAL_VARIABLE _x; #GLOBAL_VARIABLE _n; CALL void - &f _x _n; END void -;
    #LABEL &f; ALLOCP int R1; MOVPOP int R1; ALLOCP float R0; MOVPOP float R0; RET void - &f;`;
  expect(run(vril, source, { input: { variables: { x: 3, n: 3 } } }).state.variables).toMatchObject(
    {
      x: { type: "float" },
      n: { type: "int" },
    },
  );
});

test("a host function takes any type, any rank, and any number of arguments", () => {
  const functions = [
    hostFunction({
      name: "about",
      parameters: ["any[]...[]", "any"],
      returns: "string",
      call: (a, b) => `${a.type}[${a.shape.join()}] ${typeof b}`,
    }),
    hostFunction({
      name: "max",
      parameters: ["float", "...double[]" as "...float[]"],
      returns: "float",
      call: (a, ...b) => Math.max(a, ...b),
    }),
    hostFunction({
      name: "negate",
      parameters: ["float[]...[]"],
      returns: "float[]...[]",
      call: ({ shape, values }) => ({ shape, values: values.map((x) => -x) }),
    }),
    hostFunction({
      name: "first",
      parameters: ["...any[]"],
      returns: "any",
      call: (...all) => all[0]!,
    }),
  ];
  const imports = functions.map(({ signature }) => `#GLOBAL_FUNCTION ${signature};`).join("");
  const call = (type: string, rest: string) => {
    const source = `${imports} ALLOC float R0 ~int:1 ~int:1 ~int:2; CALLX ${type} R1 ${rest}; END ${type} R1`;
    const { trap, state } = everywhere(source, { isa: createVril({ functions }) })();
    return trap?.code ?? state.result;
  };
  expect(call("string", "_about(any[]...[],any) R0 ~int:1")).toMatchObject({
    values: ["float[1,1,2] bigint"],
  });
  expect(call("float", "_max(float,...float[]) ~float:1 ~float:3 ~float:2")).toMatchObject({
    values: ["3.0"],
  });
  expect(call("float", "_max(float,...float[])")).toBe("TypeMismatch");
  expect(call("float", "_max(float,...float[]) ~float:1 ~int:1")).toBe("TypeMismatch");
  expect(call("float", "_negate(float[]...[]) R0")).toMatchObject({ shape: [1, 1, 2] });
  expect(call("float", "_negate(float[]...[]) ~float:1")).toMatchObject({
    shape: [],
    values: ["-1.0"],
  });
  expect(call("bool", "_first(...any[]) ~bool:true ~int:1")).toMatchObject({ values: ["true"] });
  expect(call("int", "_first(...any[]) ~bool:true")).toBe("TypeMismatch");
});

test.each([[["...float[]", "int"]], [["float[][...]"]], [["...float"]]])(
  "the parameters %j are refused",
  (parameters) => {
    expect(() => hostFunction({ name: "f", parameters: parameters as [], call: () => 0 })).toThrow(
      /host function f: .* is not a type/,
    );
  },
);

test("a replay gets what the host returned then, even if it has used that array again", () => {
  const values = [0n];
  const call = () => ({ shape: [1], values: values.fill(values[0]! + 1n) });
  const isa = createVril({
    functions: [hostFunction({ name: "next", parameters: [], returns: "int[]", call })],
  });
  const source = "#GLOBAL_FUNCTION _next(); CALLX int R0 _next(); CALLX int R1 _next(); END int R0";
  const io = { journal: [] };
  const results = [1, 2].map(() => run(isa, source, { io }).state.result);
  expect(results).toMatchObject([{ values: ["1"] }, { values: ["1"] }]);
});
