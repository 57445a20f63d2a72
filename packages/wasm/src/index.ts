export { wasmAvailable } from "#core/wasm/index";
export { encodeModule } from "#core/wasm/index";
export type { Body } from "#core/wasm/index";
export { constantOf, f64, global, i32, i64, mem, select, v128 } from "#core/wasm/index";
export type { Expr, F64, I32, I64, Operand, Place, Type, V128, Value } from "#core/wasm/index";
export { func, hostFunc, param, type Func } from "#core/wasm/index";
export type { TypeName } from "#core/wasm/index";
export { printModule } from "#core/wasm/index";
export { f64x2, i16x8, i32x4, i64x2, i8x16 } from "#core/wasm/index";
export type { Label } from "#core/wasm/index";
export { FIRST_ADDRESS, SCRATCH_BYTES } from "./memory/allocator.ts";
export { Heap } from "./memory/heap.ts";
export { kernels, type Instance, type Kernels } from "./memory/kernels.ts";
export { floatRem } from "#core/wasm/index";
export { wide } from "#core/wasm/index";
export type { Wide } from "#core/wasm/index";
export { ElementLoop, type ElementArray, type ElementOperatorName } from "./fusion/element-loop.ts";
export type { Elements } from "./fusion/emit.ts";
export { elementOperator } from "./fusion/operator.ts";
export type { Element, ElementOperator, ElementType } from "./fusion/operator.ts";
export { elementOperators } from "./fusion/operators.ts";
export { wasmBackend } from "./backend/backend.ts";
export { variable } from "./backend/lowering.ts";
export type {
  Block,
  Counters,
  Emitter,
  Lowering,
  Payable,
  Plan,
  Variable,
} from "./backend/lowering.ts";
