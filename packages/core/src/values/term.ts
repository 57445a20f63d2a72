import * as tables from "./operators.ts";

/** A bit vector's width, a float of 64 bits, or a JavaScript value that is only carried along. */
export type Sort = number | "float" | "boxed";

/** The operators of `operators.ts`, and those below. A condition is a vector of one bit. */
export type Operator =
  | keyof typeof tables.BINARY
  | keyof typeof tables.UNARY
  | keyof typeof tables.COMPARISONS
  | keyof typeof tables.FLOAT_BINARY
  | keyof typeof tables.FLOAT_UNARY
  | keyof typeof tables.FLOAT_COMPARISONS
  | keyof typeof tables.FROM_FLOAT
  | keyof typeof tables.TO_FLOAT
  | "constant" // `value`: an unsigned bigint, a number, or anything if boxed
  | "unknown" // what `value` describes, such as a read; `args` are what it depends on
  | "zeroExtend"
  | "signExtend"
  | "slice" // the bits from bit `value` up
  | "concat" // the high part, then the low part
  | "choose"; // a condition, the value if it holds, and the value if not

/** A formula. Equal formulas from one `Terms` are one object. */
export class Term {
  declare readonly op: Operator;
  declare readonly sort: Sort;
  declare readonly args: readonly Term[];
  declare readonly value: unknown;
  /** Greater than that of each of its arguments. */
  declare readonly id: number;
  /** For a bit vector: every bit from this one up is known to be zero. */
  declare readonly significant: number;

  constructor(op: Operator, sort: Sort, args: readonly Term[], value: unknown, id: number) {
    this.op = op;
    this.sort = sort;
    this.args = args;
    this.value = value;
    this.id = id;
    this.significant = typeof sort === "number" ? Math.min(sort, significantBits(this)) : 0;
  }

  /** For a bit vector. */
  get width(): number {
    return this.sort as number;
  }

  /** The value of a constant bit vector; otherwise undefined. */
  get known(): bigint | undefined {
    return this.op === "constant" && typeof this.sort === "number"
      ? (this.value as bigint)
      : undefined;
  }
}

function significantBits({ op, args, value }: Term): number {
  const a = args[0]?.significant ?? 0;
  const b = args[1]?.significant ?? 0;
  const count = args[1]?.known;
  switch (op) {
    case "constant":
      return (value as bigint) <= 0xffff_ffffn
        ? 32 - Math.clz32(Number(value))
        : (value as bigint).toString(2).length;
    case "zeroExtend":
    case "remU":
      return a;
    case "and":
      return Math.min(a, b);
    case "or":
    case "xor":
      return Math.max(a, b);
    case "add":
      return Math.max(a, b) + 1;
    case "mul":
      return a + b;
    case "shl":
      return count === undefined ? Infinity : a + Number(count);
    case "shrU":
      return Math.max(0, a - Number(count ?? 0));
    case "slice":
      return Math.max(0, a - (value as number));
    case "concat":
      return a > 0 ? a + args[1]!.width : b;
    case "choose":
      return Math.max(b, args[2]!.significant);
    case "clz":
    case "ctz":
    case "popcount":
      return args[0]!.width.toString(2).length;
    default:
      return Infinity;
  }
}

type Table = Readonly<Partial<Record<string, (...values: never[]) => unknown>>>;

const ON_OPERAND_WIDTH: Table = {
  ...tables.BINARY,
  ...tables.UNARY,
  ...tables.COMPARISONS,
  ...tables.FLOAT_BINARY,
  ...tables.FLOAT_UNARY,
  ...tables.FLOAT_COMPARISONS,
  ...tables.TO_FLOAT,
};

/** The value of an operator whose arguments have these values, in the form of a constant's. */
export function evaluate(
  { op, sort, args, value }: Pick<Term, "op" | "sort" | "args" | "value">,
  values: readonly unknown[],
): unknown {
  if (op === "choose") return values[0] ? values[1] : values[2];
  const [a, b] = values as [bigint, bigint];
  let result: unknown;
  if (op === "zeroExtend") result = a;
  else if (op === "signExtend") result = BigInt.asIntN(args[0]!.width, a);
  else if (op === "slice") result = a >> BigInt(value as number);
  else if (op === "concat") result = (a << BigInt(args[1]!.width)) | b;
  else if (op in tables.FROM_FLOAT)
    result = (tables.FROM_FLOAT as Table)[op]!(...([a, sort] as never[]));
  else result = ON_OPERAND_WIDTH[op]!(...([...values, args[0]!.sort] as never[]));
  return typeof sort === "number"
    ? BigInt.asUintN(sort, BigInt(result as bigint | number))
    : result;
}
