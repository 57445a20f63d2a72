import { jitBackend, type Code, type Engine, type Frame } from "#core";
import { printModule } from "#core/wasm/index";
import { Heap } from "../memory/heap.ts";
import { kernels } from "../memory/kernels.ts";
import { compilePlan, type Compiled } from "./compile.ts";
import type { Plan } from "./lowering.ts";
import { HALTED, REFUSED } from "./part-writer.ts";
import { overdrawn, setMeter } from "./stretch.ts";

type Part = (door: number, steps: number, gas: number, kept: number) => Outcome;
type Functions = Record<string, Part> & { reset(): void };
type Outcome = [next: number, site: number, steps: number, gas: number];

/**
 * Code returns after a slice of steps, so that its next call can be to V8's optimised version. A
 * slice is a small share of the run so far: little time passes in slow code, or in returning.
 */
const SLICE = { least: 64, most: 2 ** 22, share: 1 / 16 };

/**
 * Whether an error is an engine's refusal of a module. Engines differ in their limits on sizes and
 * counts, and in what a browser's main thread may compile; each reports one in one of these ways.
 */
export function isEngineLimit(error: unknown): boolean {
  return error instanceof RangeError || error instanceof WebAssembly.CompileError;
}

export function engineOf<Context>(code: Code, plan: Plan<Context>): Engine {
  const compiled = compilePlan(code, plan);
  let running: Frame | undefined;
  const module = kernels(
    () => compiled.functions,
    (heap) => compiled.sites.hostFunctions(heap, () => running!),
  );
  module.compile();

  function instanceOn(heap: Heap): Functions | undefined {
    try {
      return heap.memory && (module.on(heap) as unknown as Functions);
    } catch (error) {
      if (isEngineLimit(error)) return undefined;
      throw error;
    }
  }

  /** Returns false, having done nothing, if the host has no room for a memory or an instance. */
  function runWhole(frame: Frame<Context>): boolean {
    const lent = plan.heap?.(frame);
    const heap = lent ?? Heap.acquire();
    const outer = running;
    running = frame;
    try {
      const functions = instanceOn(heap);
      if (!functions) return false;
      functions.reset();
      plan.start?.(frame, heap);
      drive(frame, compiled, functions);
      plan.finish?.(frame, heap);
      return true;
    } finally {
      running = outer;
      if (!lent) heap.release();
    }
  }

  // Generated code cannot stop at just any instruction, so a run that pauses is the JIT's.
  const jitted = new WeakSet<Frame>();
  let jit: ReturnType<typeof jitBackend.compile> | undefined;
  return {
    run(frame) {
      const pauses = frame.meter.stepLimit < frame.host.limits.steps;
      if (!pauses && !jitted.has(frame) && runWhole(frame as Frame<Context>)) return;
      jitted.add(frame);
      jit ??= jitBackend.compile(code);
      if ("run" in jit) jit.run(frame);
    },
    listing: () => printModule(compilePlan(code, plan, true).functions),
  };
}

function drive(frame: Frame, { entrances, sites }: Compiled, parts: Record<string, Part>): void {
  const { code, meter } = frame;
  const allowed = code.metered ? meter.stepLimit - meter.steps : Number.MAX_SAFE_INTEGER;
  let [next, steps, gas] = [0, allowed, meter.gasLimit - meter.gas];
  while (next !== HALTED) {
    const { name, door } = entrances.get(next)!;
    const slice = Math.min(SLICE.least + (allowed - steps) * SLICE.share, SLICE.most, steps);
    const outcome = parts[name]!(door, steps, gas, steps - Math.floor(slice));
    [next, , steps, gas] = outcome;
    if (steps < 0 || gas < 0 || next === REFUSED) {
      const stretch = sites.stretchAt(outcome[1]);
      overdrawn(frame, stretch, steps + stretch.steps, gas + stretch.gas);
    }
  }
  if (code.metered) setMeter(frame, steps, gas);
  frame.pc = code.operations.length;
}
