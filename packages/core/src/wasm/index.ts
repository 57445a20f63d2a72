// What `vmloom/wasm` takes from the core, as "#core/wasm/index".
export { wasmAvailable } from "./binary/available.ts";
export { compact } from "./binary/code.ts";
export { encodeModule } from "./binary/module.ts";
export { type Layout, layOut } from "./control/gates.ts";
export { Router, switchOn } from "./control/router.ts";
export { Body } from "./ir/body.ts";
export {
  type Expr,
  type Place,
  type F64,
  i32,
  type I64,
  type I32,
  i64,
  global,
  type LocalTerm,
  type Type,
  type Value,
  type Operand,
  f64,
  mem,
  type V128,
  constantOf,
  v128,
  select,
} from "./ir/expression.ts";
export { type Func, func, param, hostFunc } from "./ir/function.ts";
export { usageOf } from "./ir/liveness.ts";
export type { Exports } from "./ir/module.ts";
export type { TypeName } from "./ir/opcodes.ts";
export { printModule } from "./ir/print.ts";
export { i8x16, i16x8, i64x2, f64x2, i32x4 } from "./ir/simd.ts";
export type { Label, Statement } from "./ir/statement.ts";
export type { Leaf } from "./terms/leaves.ts";
export { TermPrinter } from "./terms/printer.ts";
export { floatRem } from "./numeric/remainder.ts";
export type { Wide } from "./numeric/wide.ts";
export * as wide from "./numeric/wide.ts";
