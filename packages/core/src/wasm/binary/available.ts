import { func, type Func } from "../ir/function.ts";
import { i8x16 } from "../ir/simd.ts";
import { encodeModule } from "./module.ts";

let available: boolean | undefined;

/** Whether this host compiles WebAssembly with SIMD. It may lack it, or a page's CSP forbid it. */
export function wasmAvailable(): boolean {
  if (available === undefined) {
    const probe = func("probe", [], [], (f) => f.let(i8x16.splat(0)));
    try {
      new WebAssembly.Module(encodeModule({ probe }));
      available = true;
    } catch {
      available = false;
    }
  }
  return available;
}

let hasTailCalls: boolean | undefined;

/** Whether this host also compiles tail calls, by which compiled regions jump to one another. */
export function tailCallsAvailable(): boolean {
  if (hasTailCalls === undefined) {
    const probe: Func<[], []> = func("probe", [], [], (f) => {
      f.tailCallTable(probe, 0);
    });
    hasTailCalls = wasmAvailable() && WebAssembly.validate(encodeModule({ probe }));
  }
  return hasTailCalls;
}
