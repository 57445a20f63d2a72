import {
  accesses,
  f64Operators,
  i32Operators,
  i64Operators,
  v128Operators,
  type Access,
  type Signature,
  type TypeName,
} from "./opcodes.ts";

export interface LocalTerm {
  readonly kind: "local";
  readonly name: string;
  readonly index: number;
  /** The function that declared it. */
  readonly owner: object;
}

export interface GlobalTerm {
  readonly kind: "global";
  readonly name: string;
  readonly type: TypeName;
}

export interface MemoryTerm {
  readonly kind: "memory";
  readonly name: string;
  readonly access: Access;
  readonly offset: number;
  readonly args: readonly [Expr];
}

export interface OperatorTerm {
  readonly kind: "operator";
  readonly name: string;
  readonly code: number;
  readonly args: readonly Expr[];
  /** Bytes that follow the opcode: lane numbers. */
  readonly lanes?: readonly number[];
}

export type PlaceTerm = LocalTerm | GlobalTerm | MemoryTerm;
export type Term =
  { readonly kind: "constant"; readonly value: number | bigint } | PlaceTerm | OperatorTerm;

/** A tree without side effects. It is evaluated anew wherever a statement uses it. */
export interface Expr<T extends TypeName = TypeName> {
  readonly type: T;
  readonly term: Term;
}

type Methods<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends Signature<
    readonly [TypeName, ...infer Rest extends TypeName[]],
    infer Result
  >
    ? (...operands: Operands<Rest>) => Value<Result>
    : never;
};

export interface I32 extends Expr<"i32">, Methods<typeof i32Operators> {}
export interface I64 extends Expr<"i64">, Methods<typeof i64Operators> {}
export interface F64 extends Expr<"f64">, Methods<typeof f64Operators> {}
export interface V128 extends Expr<"v128">, Methods<typeof v128Operators> {}

/** An expression with the operators of its type as methods. */
export type Value<T extends TypeName = TypeName> = { i32: I32; i64: I64; f64: F64; v128: V128 }[T];
type Literal<T extends TypeName> = {
  i32: number;
  i64: number | bigint;
  f64: number;
  v128: bigint;
}[T];
/** Wherever the type is already known, a JavaScript number or BigInt serves as a constant. */
export type Operand<T extends TypeName = TypeName> = Expr<T> | Literal<T>;
export type Operands<Ts extends readonly TypeName[]> = { [K in keyof Ts]: Operand<Ts[K]> };

/** A value that can be assigned to: a local, a global or a location in memory. */
export type Place<T extends TypeName = TypeName> = Value<T> &
  Expr<T> & { readonly term: PlaceTerm };

/** Names a type in declarations, and makes its constants: `i64(5)`. */
export interface Type<T extends TypeName = TypeName> {
  (value: Operand<T>): Value<T>;
  readonly type: T;
}

function classWith(type: TypeName, table: Record<string, Signature>): new (term: Term) => Expr {
  class Expression {
    declare readonly type: TypeName;
    declare readonly term: Term;
    constructor(term: Term) {
      this.type = type;
      this.term = term;
    }
  }
  for (const [name, signature] of Object.entries(table)) {
    Object.defineProperty(Expression.prototype, name, {
      value(this: Expr, second: Operand, third: Operand): Expr {
        return apply(name, signature, [this, second, third]);
      },
    });
  }
  return Expression;
}

const classes = {
  i32: classWith("i32", i32Operators),
  i64: classWith("i64", i64Operators),
  f64: classWith("f64", f64Operators),
  v128: classWith("v128", v128Operators),
};

export function expression<T extends TypeName>(type: T, term: Term): Value<T> {
  return new classes[type](term) as Value<T>;
}

export function place<T extends TypeName>(type: T, term: PlaceTerm): Place<T> {
  return new classes[type](term) as Place<T>;
}

export function apply<R extends TypeName>(
  name: string,
  { params, result, code }: Signature<readonly TypeName[], R>,
  operands: readonly Operand[],
  lanes?: readonly number[],
): Value<R> {
  const args = params.map((type, i) => coerce(type, operands[i]!));
  return expression(result, { kind: "operator", name, code, args, lanes });
}

/** Checks an operand's type, and turns a literal into a constant. Integers wrap to their width. */
export function coerce<T extends TypeName>(type: T, operand: Operand): Value<T> {
  if (typeof operand === "object") {
    if (operand.type !== type) throw new TypeError(`expected ${type}, but got ${operand.type}`);
    return operand as Value<T>;
  }
  if (type !== "f64" && typeof operand !== "bigint" && !Number.isInteger(operand)) {
    throw new TypeError(`${operand} is not an ${type}`);
  }
  return expression(type, { kind: "constant", value: normalise(type, operand) });
}

function normalise(type: TypeName, value: number | bigint): number | bigint {
  if (type === "i32") return Number(value) | 0;
  if (type === "f64") return Number(value);
  return type === "i64" ? BigInt.asIntN(64, BigInt(value)) : BigInt.asUintN(128, BigInt(value));
}

function typeNamed<T extends TypeName>(type: T): Type<T> {
  return Object.assign((value: Operand<T>) => coerce(type, value), { type });
}

export const i32 = typeNamed("i32");
export const i64 = typeNamed("i64");
export const f64 = typeNamed("f64");
export const v128 = typeNamed("v128");

/** The value of a constant, or undefined for any other expression. Integers come back signed. */
export function constantOf({ term }: Expr): number | bigint | undefined {
  return term.kind === "constant" ? term.value : undefined;
}

/** `condition ? ifTrue : ifFalse` without a branch: both sides are evaluated. */
export function select<T extends TypeName>(
  condition: Operand<"i32">,
  ifTrue: Expr<T>,
  ifFalse: Operand<NoInfer<T>>,
): Value<T> {
  const { type } = ifTrue;
  const signature = { params: [type, type, "i32"] as const, result: type, code: 0x1b };
  return apply("select", signature, [ifTrue, ifFalse, condition]);
}

/** A mutable variable of the module, zero at first. */
export function global<T extends TypeName>(name: string, { type }: { readonly type: T }): Place<T> {
  return place(type, { kind: "global", name, type });
}

type Memory = {
  readonly [Name in keyof typeof accesses]: (
    address: Operand<"i32">,
    offset?: number,
  ) => (typeof accesses)[Name] extends { store: number }
    ? Place<(typeof accesses)[Name]["type"]>
    : Value<(typeof accesses)[Name]["type"]>;
};

/** Linear memory: `mem.f64(address, 8)` is the float at `address + 8`, to read or to assign. */
export const mem = Object.fromEntries(
  Object.entries<Access>(accesses).map(([name, access]) => [
    name,
    (address: Operand<"i32">, offset = 0) => {
      if (offset !== offset >>> 0) throw new RangeError(`${offset} is not a memory offset`);
      return place(access.type, { kind: "memory", name, access, offset, args: [i32(address)] });
    },
  ]),
) as Memory;

const DEEPEST_RECURSION = 64;

/** Visits a tree's operands before their operator. */
export function walk(root: Expr, visit: (node: Expr) => void, depth = 0): void {
  const { term } = root;
  if (depth === DEEPEST_RECURSION) walkDeep(root, visit);
  else {
    if (term.kind === "operator" || term.kind === "memory") {
      for (let i = 0; i < term.args.length; i++) walk(term.args[i]!, visit, depth + 1);
    }
    visit(root);
  }
}

/** Slower, but it needs none of the host's stack. */
function walkDeep(root: Expr, visit: (node: Expr) => void): void {
  const parentsFirst: Expr[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    parentsFirst.push(node);
    if ("args" in node.term) for (const arg of node.term.args) pending.push(arg);
  }
  for (let i = parentsFirst.length - 1; i >= 0; i--) visit(parentsFirst[i]!);
}
