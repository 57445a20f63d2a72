import type { Backend, Engine, Refusal } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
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

interface Progress {
  readonly runner: Runner;
  readonly arrivals: Map<number, number>;
}

const shared = new WeakMap<object, Progress>();

/** All the fragments of a fetched program share their regions. */
function progressFor({ fetcher }: Frame, code: Code): Progress {
  const progress = (fetcher && shared.get(fetcher.space)) ?? {
    runner: new Runner(code),
    arrivals: new Map(),
  };
  if (fetcher) shared.set(fetcher.space, progress);
  return progress;
}

/** A region is compiled when it is first entered, so code that never runs costs next to nothing. */
function compile(code: Code): Engine {
  let progress: Progress | undefined;
  let fallback: Engine | Refusal | undefined;
  return {
    resumable: true,
    run(frame) {
      const { runner, arrivals } = (progress ??= progressFor(frame, code));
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
        const outcome = runner.run(frame);
        if (!outcome?.endsAtJump || outcome.steps === 0) return;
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
