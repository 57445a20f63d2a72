/** For `vmloom check`: storage worth loading, and the operands that joins and calls need. */
import type { Dice, Hints } from "#check";
import { belies } from "./facts.ts";
import type { Program } from "#core";
import { formatAmount } from "../numbers/amount.ts";

const MAX = 2n ** 128n - 1n;
const [VECTORS, LABELS, CODE] = [
  [1, 2, 3],
  [4, 5],
  [6, 7],
] as const;
const BINARY = ["ADD", "SUB", "SSB", "MUL", "DIV", "MIN", "MAX"];

/** Each takes a value or two. The last calls whatever is at an id, perhaps itself. */
const ROUTINES = [
  ...BINARY.map((name) => `${name} 1 SWAP 1 POPN 1`),
  "STR _a LDR _a ADD 1 LDM _a POPN 1",
  "PKV 1 VPUSH 1 STV 3",
  "POPN 1",
  "LDD 0 SQRT",
  "",
  `LDD 0 B ${CODE[1]} 2 1 1`,
];

function amount(dice: Dice): string {
  const whole = `${dice.int(1, 20)}${dice.pick(["", "", ".5", ".000000000000000001", ".333"])}`;
  return dice.oneIn(6) ? formatAmount(dice.bigInt(0n, MAX)) : whole;
}

/** Ascending and close together, so that two lists share some. Now and then they are out of order. */
function labels(dice: Dice, length: number): string[] {
  let label = dice.oneIn(8) ? 2n ** 64n - 3n : 0n;
  const ascending = dice.list(length, length, () => String((label += BigInt(dice.int(1, 2)))));
  return dice.oneIn(16) ? ascending.reverse() : ascending;
}

function lengthOf(dice: Dice): number {
  return dice.oneIn(8) ? dice.int(0, 40) : dice.int(1, 4);
}

function idsLoaded(programs: readonly Program[], mnemonic: string): string[] {
  const all = programs.flatMap(({ instructions }) => instructions);
  const loads = all.filter(({ definition }) => definition.name === mnemonic);
  return loads.map(({ operands }) => String(operands[0]));
}

function input(dice: Dice, programs: readonly Program[]): unknown {
  const usual = lengthOf(dice);
  const length = (): number => (dice.oneIn(10) ? lengthOf(dice) : usual);
  const entries = (ids: readonly (number | string)[], make: () => object): [string, object][] =>
    ids.map((id) => [String(id), make()]);
  const given = programs.length > 0;
  const storage = [
    ...entries(given ? idsLoaded(programs, "LDV") : VECTORS, () => {
      const size = length();
      return { vector: dice.list(size, size, () => amount(dice)) };
    }),
    ...entries(given ? idsLoaded(programs, "LDL") : LABELS, () => ({
      labels: labels(dice, length()),
    })),
    ...entries(given ? [] : CODE, () => ({ code: dice.pick(ROUTINES) })),
  ];
  return { storage: Object.fromEntries(storage) };
}

function phrase(dice: Dice): string {
  const vector = (): string => `LDV ${dice.pick(VECTORS)}`;
  const names = (): string => `LDL ${dice.pick(LABELS)}`;
  const scalar = (): string => `IMMS ${amount(dice)}`;
  const position = (usual: number): number => (dice.oneIn(5) ? dice.int(0, 3) : usual);
  const [join, code] = [dice.pick(["JUPD", "JADD"]), dice.pick(CODE)];
  return dice.pick([
    () => `${dice.pick([vector, scalar])()} ${vector()} ${dice.pick(BINARY)} ${position(1)}`,
    () => `${scalar()} ${scalar()} ${dice.pick(BINARY)} 1`,
    () => `${vector()} ${dice.pick(["SQRT", "VSUM", "VMIN", "VMAX", "UNPK"])}`,
    () => `${vector()} ${vector()} T ${position(2)}`,
    () => `${names()} ${names()} LUNION ${position(1)}`,
    () =>
      `${names()} ${names()} ${vector()} ${vector()} ${join} ${[1, 2, 3].map(position).join(" ")}`,
    () => `${names()} ${names()} ${vector()} JFLT ${[1, 2].map(position).join(" ")}`,
    () => `${scalar()} ${dice.pick([vector, scalar])()} B ${code} 2 1 ${dice.int(0, 2)}`,
    () => `${scalar()} ${vector()} FOLD ${code} 1 ${position(1)} 1`,
  ])();
}

export const vilHints: Hints = {
  kind: "check-hints",
  isa: "vil",
  belies,
  input,
  phrase,
  program: (dice) => dice.list(1, 4, () => phrase(dice)).join("\n"),
};
