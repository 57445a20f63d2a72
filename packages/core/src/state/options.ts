import type { ValueType } from "../values/type.ts";

/** A value as the debugger draws it. */
export interface Shown {
  readonly text: string;
  /** A short tag beside it, such as `i32` or `float[4]`. */
  readonly type?: string;
  /** The first items of a vector or a slice. */
  readonly lanes?: readonly string[];
  /** Marks a NaN or another error value. */
  readonly faulty?: boolean;
}

export const UNBOXED = ["int32", "uint32", "float64", "int64"] as const;

/** A machine type. Storage that has one lives in a typed array, and converts what it is given. */
export type Unboxed = (typeof UNBOXED)[number];

interface Options<T> {
  readonly type?: Unboxed;
  /** The type of its values, if it was declared with one such as `bits(32)`. */
  readonly valueType?: ValueType;
  /** How a value looks in the debugger. It is also given the run's context. */
  show?(value: T, context: unknown): string | Shown;
}

export interface StackOptions<T> extends Options<T> {
  /** The ISA's own bound on the depth. The run's `stack` limit holds as well. */
  readonly depth?: number;
  /** A stack of return addresses is bounded by the `callDepth` limit, and traps `CallDepth`. */
  readonly holdsCalls?: boolean;
  readonly traps?: {
    /** For too few values; `StackUnderflow` by default. */
    readonly underflow?: string;
    /** For `at` below the bottom of a stack that is not empty; as `underflow` by default. */
    readonly tooDeep?: string;
    /** For passing `depth`; `StackLimit` by default. */
    readonly overflow?: string;
  };
}

/** A register's number or name. */
export type Key = number | string;

export interface RegistersOptions<T> extends Options<T> {
  /** Registers 0 to `count` - 1. Without it there is one for each key that the program uses. */
  readonly count?: number;
  /** A register's value at the start of a run. It is also given the run's context. */
  initial(key: Key, context: unknown): T;
  /** Registers that always read as one value and ignore writes, such as RISC-V's `x0`. */
  readonly hardwired?: Readonly<Record<Key, T>>;
  /** What the debugger calls registers 0, 1, 2 and so on. */
  readonly names?: readonly string[];
  /** Whether the debugger leaves a register out, such as one that stands for a constant. */
  hides?(key: Key): boolean;
}

export interface BeltOptions<T> extends Options<T> {
  readonly length: number;
  /** What every position holds at the start. */
  readonly initial: T;
}

/** Answers for `size` addresses from `address` on. An access of up to 4 bytes reaches it whole. */
export interface DeviceOn<Machine> {
  readonly address: number;
  readonly size: number;
  /** Without it, reads give 0. Whatever may differ between runs must go through `host.call`. */
  read?(address: number, bytes: number, machine: Machine): number;
  /** Without it, writes are ignored. */
  write?(address: number, value: number, bytes: number, machine: Machine): void;
}

export interface MemoryOptions<Machine = never> extends Options<unknown> {
  /** In bytes, up to 2^32. Only the pages that are written to take room, or count as guest memory. */
  readonly size: number;
  /** It starts empty, `grow` lengthens it up to `size`, and all its length counts as guest memory. */
  readonly grows?: boolean;
  readonly bigEndian?: boolean;
  /** A load or a store must be at a multiple of its own size. */
  readonly aligned?: boolean;
  /** The trap for an access that is outside it or not aligned; `AccessFault` by default. */
  readonly fault?: string;
  readonly devices?: readonly DeviceOn<Machine>[];
}
