import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, prepare, Rejection, type RunOptions } from "#core";
import { mitra } from "#mitra";
import { signatureOf } from "../src/analysis/signatures.ts";
import { ARITHMETIC, castAllowed } from "../src/arithmetic/family.ts";
import { BITS, INTEGER_TYPES, type IntegerType } from "../src/values/types.ts";

const seeded = (seed: number) => (count: number) =>
  ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % count;
type Draw = ReturnType<typeof seeded>;
const pick = <T>(draw: Draw, items: readonly T[]) => items[draw(items.length)]!;

/** Small, or next to a power of two, or any; of either sign. */
function constant(draw: Draw, type: IntegerType): string {
  const bits = BITS[type];
  const any = Array.from({ length: 8 }, () => BigInt(draw(1 << 16))).reduce(
    (a, b) => (a << 16n) | b,
  );
  const edge = (1n << BigInt(pick(draw, [bits - 1, bits / 2, draw(bits)]))) + BigInt(draw(3) - 1);
  const size = pick(draw, [
    BigInt(draw(3)),
    BigInt(draw(bits + 2)),
    edge,
    any >> BigInt(draw(128)),
  ]);
  return `const.${type}(${BigInt.asUintN(bits, draw(3) === 0 ? -size : size)})`;
}

function comparing(text: string) {
  const program = assemble(mitra, text);
  const [reference, wasm] = ["reference", "wasm"].map((backend) => prepare(program, { backend }));
  return (options: RunOptions) => {
    const expected = reference!.run(options);
    expect(wasm!.run(options), text).toEqual({ ...expected, backend: "wasm" });
    return expected;
  };
}

const ROUNDS = Number(process.env.RUNS ?? 30);

test.each(INTEGER_TYPES)("all arithmetic on an %s agrees with reference", (first) => {
  const draw = seeded(Number(process.env.SEED ?? 1));
  const other = pick(
    draw,
    INTEGER_TYPES.filter((type) => type !== first),
  );
  const pairs = [
    [first, first],
    [first, other],
  ] as const;
  const slot = (n: number) => `const.i32(${n})\ntrim_l(<1>, <0>)`;
  for (const [a, b] of pairs) {
    const names = [...ARITHMETIC].filter(
      ([, { cast }]) => !cast || (a === b && castAllowed(cast, a)),
    );
    // Each round reads two operands from the transaction, and writes every result to RAM.
    const body = names.map(([name, { arity, results }], n) => {
      const operands = `local.get(1)\nlocal.get(0)\n${name}(<0>${arity === 2 ? ", <1>" : ""})`;
      const keep = (at: number) =>
        `local.get(${2 + at})\nis_err(<0>)\nlocal.get(9)\nstore(<0>, <1>, ${34 * n + 17 * at})
         if(<1>)\nelse\nstore(<0>, <2>, ${34 * n + 17 * at + 1})\nend`;
      const second = results.length > 1 ? "or(<1>, <1>)\nlocal.set(3)\n" : "";
      return `${operands}\nlocal.set(2)\n${second}${results.map((_, at) => keep(at)).join("\n")}`;
    });
    const size = 34 * names.length;
    const text = `ram\nlocal.set(9)\nconst.i8(0)\ntxinfo.input_bytecode_at(<0>)\nlocal.set(8)
      loop_fixed(${ROUNDS})\nlocal.get(8)\nload.${a}(<0>, 0)\nlocal.set(0)\nload.${b}(<1>, 16)\nlocal.set(1)
      ${body.join("\n")}
      local.get(8)\n${slot(32)}\nlocal.set(8)\nlocal.get(9)\n${slot(size)}\nlocal.set(9)\nend`;
    const bytes = (type: IntegerType) => {
      const value = BigInt(/\((\d+)/.exec(constant(draw, type))![1]!);
      return value.toString(16).padStart(32, "0").match(/../g)!.reverse().join("");
    };
    const bytecode = Array.from({ length: ROUNDS }, () => bytes(a) + bytes(b)).join("");
    const input = { ram: size * ROUNDS, tx: { inputs: [{ bytecode }] } };
    const program = assemble(mitra, text);
    const [expected, actual] = ["reference", "wasm"].map((backend) =>
      prepare(program, { backend }).run({ input }),
    );
    expect(expected!.status).toBe("halted");
    const cells = (report: typeof actual) => (report!.state.ram as string).match(/.{68}/g)!;
    const wanted = cells(expected);
    const wrong = cells(actual).flatMap((cell, n) =>
      cell === wanted[n] ? [] : names[n % names.length]![0],
    );
    expect([...new Set(wrong)], `${a}, ${b}`).toEqual([]);
    expect(actual).toEqual({ ...expected, backend: "wasm" });
  }
});

const OTHERS = Object.keys(mitra.instructions).filter(
  (name) =>
    !ARITHMETIC.has(name) &&
    /^(load|store|trim|shrink|sub|len|ram|txinfo|verify|is_err)/.test(name),
);

/** Grows a program by trying lines at random, and keeping those that the verifier accepts. */
function randomProgram(draw: Draw): string {
  const lines: string[] = [];
  let depth = 0;
  const at = () => `<${pick(draw, [draw(2), draw(4), draw(16)])}>`;
  const use = (name: string) => {
    const offset = /^(load|store)/.test(name) ? [draw(12)] : [];
    return `${name}(${[...signatureOf(name).takes.map(at), ...offset].join(", ")})`;
  };
  const forms = [
    () => constant(draw, pick(draw, INTEGER_TYPES)),
    () => `const.${pick(draw, INTEGER_TYPES)}(${draw(6)})`,
    () => use(pick(draw, [...ARITHMETIC.keys()])),
    () => use(pick(draw, OTHERS)),
    () => use(pick(draw, ["ram", "store", "store", "subslice", "trim_l", "trim_r", "shrink"])),
    () => `local.${pick(draw, ["get", "set"])}(${draw(3)})`,
    () => pick(draw, ["block", "loop", `loop_fixed(${pick(draw, [0, 2, 3, 20])})`, use("if")]),
    () => pick(draw, ["end", "end", "else", `br_if(${at()}, ${draw(2)})`]),
    () =>
      pick(draw, [
        "br(0)\nend",
        "br(1)\nend",
        "continue(1)\nend",
        "nop",
        "nop",
        "unreachable\nend",
      ]),
  ];
  for (let tries = 5 + draw(70); tries > 0; tries--) {
    const line = pick(draw, forms)();
    const after = depth + Number(/^(block|loop|if)/.test(line)) - Number(line.endsWith("end"));
    if (after < 0) continue;
    try {
      prepare(assemble(mitra, [...lines, line].join("\n") + "\nend".repeat(after)), {
        backend: "reference",
      });
      lines.push(line);
      depth = after;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
    }
  }
  return lines.join("\n") + "\nend".repeat(depth);
}

const input = {
  ram: 20,
  loops: [
    { cartesian: 3, children: [{ leaf: 2 }, { leaf: 0 }] },
    { rolled_out: [[{ leaf: 1 }], []] },
  ],
  tx: {
    inputs: [
      { value: "18446744073709551615", bytecode: "0102030405060708090a0b0c0d0e0f101112" },
      { bytecode: "", outpoint: { hash: "abcd", index: 4294967295 } },
    ],
    outputs: [{ value: "900", bytecode: "ff" }],
    locktime: 4000000000,
    input_index: 1,
  },
};

test("random programs agree with reference, at random gas limits", () => {
  const outcomes = new Set();
  const agrees = fc.property(fc.noBias(fc.nat()), fc.nat(), (seed, cut) => {
    const compare = comparing(randomProgram(seeded(seed)));
    const { gas, trap } = compare({ input, limits: { steps: 3000 } });
    outcomes.add(trap?.code ?? "halted");
    for (const limit of [gas, Math.max(0, gas - 1), cut % (gas + 1)]) {
      compare({ input, limits: { steps: 3000, gas: limit } });
    }
  });
  fc.assert(agrees, { numRuns: Number(process.env.RUNS ?? 100) });
  expect([...outcomes]).toEqual(expect.arrayContaining(["halted", "NotANumber", "VerifyFailed"]));
}, 60_000);

test.each(INTEGER_TYPES)(
  "an %s is stored and loaded up to the last byte, and no further",
  (type) => {
    const last = input.ram - BITS[type] / 8;
    const text = (at: number) =>
      `ram\nconst.${type}(-2)\nload.${type}(<1>, ${at})\nverify_ok(<1>)\nstore(<2>, <1>, ${at})`;
    expect(comparing(text(last))({ input }).status).toBe("halted");
    expect(comparing(text(last + 1))({ input }).trap?.code).toBe("OutOfBounds");
  },
);
