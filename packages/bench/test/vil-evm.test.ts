import { expect, it } from "vitest";
import { gasModelFor } from "#core";
import { vil as isa } from "#vil";
import { portfolioOf, runOnVil } from "../src/suites/vil/claim.ts";
import { compileContract, runOnEvm } from "../src/suites/vil/evm.ts";

// Stylus adds host calls and a cache to the EVM's prices for slots. This model has only the EVM's.
const stylus = gasModelFor(isa, "stylus");
const prices = { coldSlots: 2100, warmSlots: 100, setSlots: 20_000, resetSlots: 2900 };
const inInk = Object.entries(prices).map(([name, gas]) => [name, gas * stylus.scale!]);
const asTheEvm = { ...stylus, default: { weights: Object.fromEntries(inInk) } };

it("VIL's job has Solidity's results, and its storage is priced as a real EVM prices it", async () => {
  const contract = compileContract();
  for (const assets of [2, 12]) {
    // A slot of zeros costs more to fill than one that is in use.
    const drawn = portfolioOf(assets, assets);
    const portfolio = { ...drawn, shares: [0n, 0n, ...drawn.shares.slice(2)] };
    const [evm, vil] = [await runOnEvm(contract, portfolio), runOnVil(portfolio, asTheEvm)];
    expect(vil.outcome).toEqual(evm.outcome);
    // VIL has five flags and the report's length besides, and rewrites two flags and two lengths.
    expect(vil.bill.storage - evm.bill.storage).toBe(6 * 2100 + 4 * 100);
    expect(runOnVil(portfolio).bill.storage).toBeGreaterThan(vil.bill.storage);
  }
});
