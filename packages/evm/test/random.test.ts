import { expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import { assemble, backendsOf } from "#core";
import { evm } from "#evm";
import { evmHints } from "#evm/hints/index";
import { expectAsEthereumjs } from "./ethereumjs.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 60);
const BACKENDS = backendsOf(evm).map(({ name }) => name);

test("random programs that call and create agree with ethereumjs", async () => {
  const dice = Dice.seeded(SEED);
  const endings = new Set();
  for (let i = 0; i < RUNS; i++) {
    const { bytes } = assemble(evm, evmHints.program(dice));
    const gas = dice.oneIn(4) ? dice.int(0, 60_000) : 400_000;
    const backends = ["reference", BACKENDS[i % BACKENDS.length]];
    const { trap, state } = await expectAsEthereumjs(
      bytes,
      evmHints.input(dice, []),
      gas,
      backends,
    );
    endings.add(trap?.code ?? state.success);
  }
  expect([...endings]).toEqual(expect.arrayContaining([true, false, "OutOfGas"]));
}, 600_000);

test("random bytes after some pushes agree with ethereumjs", async () => {
  const dice = Dice.seeded(SEED);
  const byte = () => (dice.oneIn(4) ? dice.int(0x56, 0x60) : dice.int(0, 255));
  for (let i = 0; i < RUNS; i++) {
    const pushes = dice.list(8, 12, () => [0x60, dice.int(11, 40)]).flat();
    const rest = dice.list(1, 12, byte);
    await expectAsEthereumjs(Uint8Array.from([...pushes, ...rest]), {}, 50_000, ["closure"]);
  }
}, 600_000);
