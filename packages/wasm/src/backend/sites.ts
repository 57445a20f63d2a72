/** The places where generated code turns to the host. It names them by number. */
import { step, type Frame } from "#core";
import { f64, hostFunc, i32, type Func, type TypeName } from "#core/wasm/index";
import type { Heap } from "../memory/heap.ts";
import type { HostFunctions } from "../memory/kernels.ts";
import type { HostAction } from "./lowering.ts";
import { overdrawn, setMeter, type Stretch } from "./stretch.ts";

interface Site {
  /** Absent for an action that comes between instructions, with everything paid. */
  readonly stretch: Stretch | undefined;
  readonly action: HostAction<never> | undefined;
}

/** Each import is first given its site, and what is left of the budgets before the stretch. */
const LEADING = [i32, f64, f64] as const;

/** Returns the gas that the instruction cost beyond what its stretch says. */
export const interpret = hostFunc("interpret", LEADING, [f64]);
/** The index of the instruction that the interpreter would run next. */
export const nextPc = hostFunc("nextPc", [], [i32]);

export class Sites {
  readonly #sites: Site[] = [];
  /** One import serves all the actions of one signature. */
  readonly #imports = new Map<string, Func>();
  readonly #helpers = new Map<HostAction<never>, Func>();

  add(stretch: Stretch | undefined, action?: HostAction<never>): number {
    return this.#sites.push({ stretch, action }) - 1;
  }

  stretchAt(site: number): Stretch {
    return this.#sites[site]!.stretch!;
  }

  importFor(params: readonly { type: TypeName }[], results: readonly { type: TypeName }[]): Func {
    const types = (list: typeof params): string[] => list.map(({ type }) => type);
    const name = ["host", ...types(params), ...types(results).map((type) => `to_${type}`)].join(
      "_",
    );
    if (!this.#imports.has(name)) {
      this.#imports.set(name, hostFunc(name, [...LEADING, ...params], results));
    }
    return this.#imports.get(name)!;
  }

  helperFor(
    action: HostAction<never>,
    params: readonly { type: TypeName }[],
    results: readonly { type: TypeName }[],
  ): Func {
    if (params.length > 3) throw new Error("a helper takes at most three arguments");
    if (!this.#helpers.has(action)) {
      this.#helpers.set(
        action,
        hostFunc(`${action.name || "helper"}_${this.#helpers.size}`, params, results),
      );
    }
    return this.#helpers.get(action)!;
  }

  /** The imports of an instance on `heap`, which work on whichever frame is `running`. */
  hostFunctions(heap: Heap, running: () => Frame): HostFunctions {
    const act = (site: number, steps: number, gas: number, ...args: never[]): unknown => {
      const [frame, { stretch, action }] = [running(), this.#sites[site]!];
      if (stretch) arrive(frame, stretch, steps, gas, stretch);
      return action!(frame as Frame<never>, heap, ...args);
    };
    // A rest parameter would make each call build an array.
    const helpers = Array.from(this.#helpers, ([action, { name }]) => {
      const call = (a: never, b: never, c: never): unknown =>
        action(running() as Frame<never>, heap, a, b, c);
      return [name, call] as const;
    });
    return {
      ...Object.fromEntries(helpers),
      ...Object.fromEntries([...this.#imports.keys()].map((name) => [name, act])),
      nextPc: () => running().pc,
      interpret: (site: number, steps: number, gas: number): number => {
        const [frame, stretch] = [running(), this.stretchAt(site)];
        arrive(frame, stretch, steps, gas, stretch.before);
        step(frame);
        return gas - stretch.gas - (frame.meter.gasLimit - frame.meter.gas);
      },
    };
  }
}

/** Puts the frame at the stretch's last instruction, with the part that is `paid` on its meter. */
function arrive(frame: Frame, stretch: Stretch, steps: number, gas: number, paid?: Stretch): void {
  frame.pc = stretch.pc;
  if (!frame.code.metered) return;
  const [stepsLeft, gasLeft] = [steps - (paid?.steps ?? 0), gas - (paid?.gas ?? 0)];
  if (stepsLeft < 0 || gasLeft < 0) overdrawn(frame, stretch, steps, gas);
  setMeter(frame, stepsLeft, gasLeft);
}
