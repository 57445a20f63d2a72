import { expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { arcturusHints } from "#arcturus/hints/index";
import { arcturusWeft } from "#arcturus/weft/index";
import { assertLaws, checkAgainst, type Coverage } from "#check";
import { mitra } from "#mitra";
import { mitraHints } from "#mitra/hints/index";
import { mitraWeft } from "#mitra/weft/index";
import { vil, vilAbacus } from "#vil";
import { vilHints } from "#vil/hints/index";
import { vilAbacusWeft, vilWeft } from "#vil/weft/index";
import { vril } from "#vril";
import { vrilHints } from "#vril/hints/index";
import { vrilWeft } from "#vril/weft/index";

const plugins = [
  ...[vil, vilAbacus, vilHints, vilWeft, vilAbacusWeft],
  ...[vril, vrilHints, vrilWeft],
  ...[mitra, mitraHints, mitraWeft],
  ...[arcturus, arcturusHints, arcturusWeft],
];

test.each([vil, vilAbacus, vril, mitra, arcturus])("the laws hold for $id", async ({ id }) => {
  const [{ backends, weft }] = (await assertLaws(plugins, { isas: [id], runs: 16 })).isas as [
    Coverage,
  ];
  expect(Math.min(...Object.values(backends))).toBeGreaterThan(8);
  expect(weft.compared).toBeGreaterThan(10);
});

test.each([vil, vilAbacus, vril, mitra, arcturus])(
  "the default run covers $id, and most programs halt",
  async ({ id }) => {
    const { isas } = await assertLaws(plugins, { isas: [id], laws: ["verifier"] });
    const { instructions, halted, programs } = isas[0]!;
    expect(Object.keys(instructions).filter((name) => instructions[name] === 0)).toEqual([]);
    expect(halted / programs).toBeGreaterThan(0.5);
  },
);

test("the differences between vil and vil-abacus are found", async () => {
  const { divergences } = await checkAgainst(plugins, ["vil", "vil-abacus"], { runs: 400 });
  const found = divergences.map(({ instruction, outcomes }) =>
    [instruction, ...outcomes].join(" "),
  );
  const rows = [
    /^V(SUM|MIN|MAX) runs runs/,
    /^[VL]POP runs runs/,
    /^M(IN|AX) runs InvalidOperand/,
    /^(MIN|MAX|SWAP|LUNION) runs OutOfRange/,
    /^J(UPD|ADD) runs OutOfRange/,
    /^(PKV|PKL|POPN) runs StackUnderflow/,
    /^T /,
    /^J(UPD|ADD) (InvalidOperand|runs) runs/,
    /^JFLT \w+ runs/,
    /^J\w+ runs MathUnderflow/,
    /UnsortedLabels/,
  ];
  expect(rows.filter((row) => !found.some((each) => row.test(each)))).toEqual([]);
  const alike = ["ADD", "SUB", "MUL", "DIV", "SQRT", "LDV", "STV", "UNPK", "B", "FOLD"];
  expect(divergences.filter(({ instruction }) => alike.includes(instruction))).toEqual([]);
});
