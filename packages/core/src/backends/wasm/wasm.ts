import type { Backend, Engine, Refusal } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import { tailCallsAvailable } from "../../wasm/binary/available.ts";
import { printModule } from "../../wasm/ir/print.ts";
import { defineBackend } from "../backend.ts";
import { jitBackend } from "../jit/jit.ts";
import { floorPlanOf, type FloorPlan } from "./floor-plan.ts";
import { Regions } from "./regions.ts";
import { Runner } from "./runner.ts";
import { addressOf, sourceOf } from "./source.ts";

/** A run that keeps arriving in the middle of a region gets a door there after this many times. */
const WARM_UP = 48;

export const derivedWasmBackend: Backend = defineBackend({
  name: "wasm",
  doc: "WebAssembly generated from the instructions' meanings, a region at a time.",
  fallback: jitBackend,
  compile: (code) => wasmRefusalOf(code) ?? compile(code),
});

/** By a program's storage, which all the fragments of a fetched one share. */
const refusals = new WeakMap<object, Refusal | undefined>();

export function wasmRefusalOf(code: Code): Refusal | undefined {
  if (!tailCallsAvailable())
    return { refusal: "this host does not allow WebAssembly with SIMD and tail calls" };
  if (!refusals.has(code.storage)) {
    const plan = floorPlanOf(code, () => []);
    refusals.set(code.storage, "refusal" in plan ? plan : undefined);
  }
  const { operations } = code;
  const isShared = operations.some(
    ({ instruction }, pc) => operations[pc + 1]?.instruction.address === instruction.address,
  );
  return isShared
    ? { refusal: "two of its instructions share an address" }
    : refusals.get(code.storage);
}

/** By the code, or by what the fragments of a fetched program share. */
const runners = new WeakMap<object, { runner: Runner; arrivals: Map<number, number> }>();

/** A region is compiled when it is first entered, so code that never runs costs next to nothing. */
function compile(code: Code): Engine {
  let fallback: Engine | Refusal | undefined;
  return {
    resumable: true,
    run(frame) {
      const owner = frame.fetcher?.space ?? code;
      if (!runners.has(owner))
        runners.set(owner, { runner: new Runner(code), arrivals: new Map() });
      const { runner, arrivals } = runners.get(owner)!;
      if (runner.isHomeless) {
        fallback ??= jitBackend.compile(code);
        if ("run" in fallback) fallback.run(frame);
        return;
      }
      const regions = runner.regionsFor(frame);
      for (let address = addressOf(frame); address !== undefined; address = addressOf(frame)) {
        if (!regions.at(address)) {
          arrivals.set(address, ((arrivals.get(address) ?? 0) + 1) % WARM_UP);
          if (regions.covers(address) && arrivals.get(address) !== 0) return;
          runner.compileAt(frame);
        }
        if (!runner.run(frame)?.steps || regions.at(addressOf(frame) ?? -1)) return;
      }
    },
    listing: () => wasmListingOf(code),
  };
}

/** Enough regions to show every instruction once. */
export function wasmListingOf(code: Code): string {
  const devicesOf = (storage: number): [] =>
    (code.storage[storage] as { devices?: [] }).devices ?? [];
  const regions = new Regions(code, floorPlanOf(code, devicesOf) as FloorPlan);
  const source = sourceOf(code);
  const functions = code.operations.flatMap(({ instruction: { address } }) =>
    regions.covers(address) ? [] : regions.write(source, address, { forListing: true }).func,
  );
  return printModule(Object.fromEntries(functions.map((func) => [func.name, func])));
}
