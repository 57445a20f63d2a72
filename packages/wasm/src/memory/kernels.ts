import {
  encodeModule,
  printModule,
  type Exports,
  type Func,
  type TypeName,
} from "#core/wasm/index";
import type { Heap } from "./heap.ts";

/** How values cross into JavaScript. An i32 comes back signed: use `>>> 0` on an address. */
type JsValues<Ts extends readonly TypeName[]> = {
  -readonly [K in keyof Ts]: { i32: number; i64: bigint; f64: number; v128: never }[Ts[K]];
};

type JsResult<Ts extends readonly TypeName[]> = Ts extends readonly []
  ? undefined
  : Ts extends readonly [TypeName]
    ? JsValues<Ts>[0]
    : JsValues<Ts>;

/** A module's exports as JavaScript functions. */
export type Instance<E extends Exports> = {
  readonly [Name in keyof E]: E[Name] extends Func<infer Params, infer Results>
    ? (...args: JsValues<Params>) => JsResult<Results>
    : never;
};

export type HostFunctions = Readonly<Record<string, (...args: never[]) => unknown>>;

export interface Kernels<E extends Exports> {
  /** The kernels, working on `heap`, which must have a `memory`. One instance serves each heap. */
  on(heap: Heap): Instance<E>;
  /** Compiles the module now, and not on first use. */
  compile(): WebAssembly.Module;
  listing(): string;
}

/** A module that is built and compiled when it is first used, so that start-up pays nothing. */
export function kernels<E extends Exports>(
  define: () => E,
  hostFunctions?: (heap: Heap) => HostFunctions,
): Kernels<E> {
  const instances = new WeakMap<Heap, Instance<E>>();
  let module: WebAssembly.Module | undefined;
  const compile = (): WebAssembly.Module =>
    (module ??= new WebAssembly.Module(encodeModule(define())));
  return {
    compile,
    on(heap) {
      let instance = instances.get(heap);
      if (!instance) {
        const { memory } = heap;
        if (!memory) throw new Error("WebAssembly kernels need a heap in WebAssembly memory");
        const host = { ...hostFunctions?.(heap), memory };
        instance = new WebAssembly.Instance(compile(), { host }).exports as Instance<E>;
        instances.set(heap, instance);
      }
      return instance;
    },
    listing: () => printModule(define()),
  };
}
