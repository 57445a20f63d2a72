import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, prepare, run, type GasModel, type Prepared, type RunOptions } from "#core";
import { starterOf } from "#core/run/prepare";
import { inSmallParts, toy } from "./toy.ts";

const programOf = (lines: string) => assemble(toy, lines.replaceAll("|", "\n"));
const reportOf = (prepared: Prepared, limits: RunOptions["limits"]) => ({
  ...prepared.run({ limits }),
  backend: "",
});

const r = fc.nat(3).map((n) => `r${n}`);
const line = fc
  .tuple(fc.nat(15), r, r, fc.integer({ min: -3, max: 5 }), fc.nat())
  .map(([kind, a, b, by, to]) => (length: number) => {
    const target = `L${to % (length + 1)}`;
    const forms = [`burn ${a}`, `burn ${b}`, `div ${a}, ${b}`, `show ${a}`, `jodd ${a}, ${target}`];
    forms.push(`jnz ${a}, ${target}`, `jnz ${b}, ${target}`, `jodd ${b}, ${target}`);
    forms.push([`jump ${target}`, `skip ${a}`, "halt"][to % 3]!);
    return forms[kind] ?? `addi ${a}, ${b}, ${by}`;
  });
/** Jumps go anywhere, so loops are often irreducible. */
const anyProgram = fc
  .array(line, { minLength: 1, maxLength: 30, size: "max" })
  .map(
    (lines) =>
      `${lines.map((make, n) => `L${n}: ${make(lines.length)}|`).join("")}L${lines.length}:`,
  );

const price = fc.oneof(fc.nat(5), fc.constantFrom(2 ** 22, 2 ** 45, Number.MAX_SAFE_INTEGER));
const anyModel = fc.tuple(price, price, price).map(([base, burn, items]): GasModel => ({
  format: 1,
  name: "any",
  default: { base: base % 2 ** 46, weights: { items } },
  instructions: { burn: { base: burn } },
}));

function onEach(text: string, gasModel?: GasModel) {
  const program = programOf(text);
  const [reference, ...compiled] = ["reference", "wasm", inSmallParts].map((backend) =>
    prepare(program, { backend, gasModel }),
  );
  expect(compiled.map(({ backend }) => backend)).toEqual(["wasm", "wasm"]);
  return (limits: RunOptions["limits"]) => {
    const expected = reportOf(reference!, limits);
    for (const each of compiled) expect(reportOf(each, limits)).toEqual(expected);
    return expected;
  };
}

test("random programs agree with reference, under any gas model and limit", () => {
  const outcomes = new Set();
  const agrees = fc.property(
    anyProgram,
    fc.option(anyModel, { nil: undefined, freq: 2 }),
    fc.nat(),
    (text, model, cut) => {
      const compare = onEach(text, model);
      const { gas, steps } = compare({ steps: 600 });
      const cuts = [
        { gas },
        { gas: Math.max(0, gas - 1) },
        { gas: cut % (gas + 1) },
        { steps: cut % (steps + 1) },
      ];
      for (const limits of cuts) outcomes.add(compare({ steps: 600, ...limits }).trap?.code);
    },
  );
  fc.assert(agrees, { numRuns: Number(process.env.RUNS ?? 250) });
  expect(outcomes).toEqual(new Set([undefined, "OutOfGas", "StepLimit", "DivisionByZero"]));
});

const nested = `addi r0, r0, 3|outer: addi r1, r3, 4|middle: addi r2, r3, 5|inner: burn r2|burn r1|
  addi r2, r2, -1|jnz r2, inner|addi r1, r1, -1|jnz r1, middle|show r0|addi r0, r0, -1|jnz r0, outer`;

test("nested loops agree at every gas limit and every step limit", () => {
  const compare = onEach(nested);
  const { gas, steps, output } = compare({});
  expect(output).toBe("3 2 1 ");
  for (let limit = 0; limit <= gas; limit++) compare({ gas: limit });
  for (let limit = 0; limit <= steps; limit++) compare({ steps: limit });
});

test("loops nested deeper than the structurer goes still agree", () => {
  const levels = Array.from({ length: 40 }, (_, n) => n);
  const heads = levels.map((n) => `L${n}: addi r0, r0, 3|div r1, r0|addi r1, r0, ${n % 3}`);
  const ends = levels.map((n) => `addi r1, r1, 1|jodd r1, L${39 - n}`);
  expect(onEach([...heads, ...ends].join("|"))({ steps: 5000 }).steps).toBeGreaterThan(200);
});

test("unmetered code counts nothing", () => {
  const program = programOf(nested);
  const [reference, wasm] = ["reference", "wasm"].map((backend) =>
    reportOf(prepare(program, { backend, metered: false }), { gas: 1, steps: 1 }),
  );
  expect(wasm).toEqual(reference);
  expect(wasm).toMatchObject({ status: "halted", steps: 0, gas: 0 });
});

test("a refused program runs on jit, with the reason", () => {
  const prepared = prepare(programOf("exotic"), { backend: "wasm" });
  expect(prepared.notes).toEqual(["wasm cannot run this program: exotic has no lowering"]);
  expect(prepared.run()).toMatchObject({ status: "halted", backend: "jit" });
});

test("a run that pauses stops at the very step", () => {
  const execution = starterOf(programOf(nested), { backend: "wasm" })({});
  execution.advance(100);
  expect(execution.meter.steps).toBe(100);
  execution.advance();
  expect(execution.finish()).toEqual(prepare(programOf(nested), { backend: "wasm" }).run());
});

test("a run may start another of the same program", () => {
  const prepared = prepare(programOf(nested), { backend: "wasm" });
  const alone = prepared.run();
  const inner: unknown[] = [];
  expect(prepared.run({ io: { write: () => inner.push(prepared.run()) } })).toEqual(alone);
  expect(inner).toEqual([alone, alone, alone]);
});

test("a long program becomes several functions", () => {
  const text = `addi r1, r1, 2\nagain:\n${"addi r0, r0, 1\n".repeat(5000)}addi r1, r1, -1\njnz r1, again`;
  expect(prepare(assemble(toy, text)).listing()).toContain("func part3(");
  const [reference, wasm] = ["reference", "wasm"].map((backend) => run(toy, text, { backend }));
  expect(wasm).toEqual({ ...reference, backend: "wasm" });
});

test("a loop pays once a round", () => {
  const prepared = prepare(programOf("again: addi r0, r0, 1|addi r1, r0, -9|jnz r1, again"));
  expect(prepared.listing()).toMatchInlineSnapshot(`
    "import host_i32(i32, f64, f64, i32)

    func part0(i32 door, f64 stepsLeft, f64 gasLeft, f64 stepsKept) -> i32, i32, f64, f64 {
      i32 r0 = $r0
      i32 r2 = $r2
      i32 r3 = $r3
      i64 steps = toI64S(stepsLeft)
      i64 gas = toI64S(gasLeft)
      i64 reserve = toI64S(stepsKept)
      stop: {
        pause: {
          {
            door = 0
          }
          join: {
            again: loop {
              {
                // block 0
                // 0: addi
                r0 = r0 + 1
              }
              {
                // block 1
                // 1: addi
                i32 r1 = r0 + -9
              }
              {
                // block 2
                // 2: jnz
                if (r1) {
                  i32 site = 0
                  steps = steps - 3
                  gas = gas - 3
                  if (((steps - reserve) | gas) >= 0) continue again
                  i32 block = 0
                  break pause
                }
                break join
              }
            }
          }
          {
            // block 3
            i32[0] = r0
            host_i32(1, toF64S(steps), toF64S(gas), r1)
            host_i32(2, toF64S(steps), toF64S(gas), r2)
            host_i32(3, toF64S(steps), toF64S(gas), r3)
            site = 4
            steps = steps - 3
            gas = gas - 3
            block = -1
            break stop
          }
        }
        // the run goes on in another call
        $r0 = r0
      }
      return block, site, toF64S(steps), toF64S(gas)
    }

    func reset() {
      $r0 = 0
      $r2 = 0
      $r3 = 0
    }
    "
  `);
});
