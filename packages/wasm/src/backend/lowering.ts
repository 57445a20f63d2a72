/** What an ISA supplies to have whole programs compiled, and what it is given to do so. */
import type { Code, Machine, Refusal } from "#core";
import type {
  Body,
  Expr,
  I32,
  Label,
  Operand,
  Place,
  Type,
  TypeName,
  Value,
} from "#core/wasm/index";
import type { Heap } from "../memory/heap.ts";

/** Is given a program that is verified and linked, but not specialised. */
export type Lowering<Context = unknown> = (code: Code) => Plan<Context> | Refusal;

/** A node of the lowering's own graph. One instruction may be in several, as after inlining. */
export interface Block {
  /** Every block that this one may go to. */
  readonly successors: readonly number[];
  /** Roughly how many ordinary instructions it holds. Functions are cut between blocks, so keep it small. */
  readonly size: number;
}

/** One program, ready to be lowered. */
export interface Plan<Context = unknown> {
  /** A run starts in block 0. */
  readonly blocks: readonly Block[];
  /** The memory that a run's code works on. Without this it has a heap that is its own. */
  heap?(machine: Machine<Context>): Heap;
  /** Called before a run's first block. */
  start?(machine: Machine<Context>, heap: Heap): void;
  /** Called when a run halts, to put in the machine what its final state shows. */
  finish?(machine: Machine<Context>, heap: Heap): void;
  /**
   * Writes the code of a block, which must leave by `goto`, `gotoTable` or `halt`, or trap. It is
   * called again for a listing.
   */
  emit(code: Emitter<Context>, block: number): void;
}

/** A value that lasts from block to block. It is zero at the start of a run. */
export interface Variable<T extends TypeName = TypeName> {
  readonly type: T;
  readonly name: string;
}

export function variable<T extends TypeName>({ type }: Type<T>, name: string): Variable<T> {
  return { type, name };
}

/** The values of those of an instruction's counters that depend on its reads. An i32 is unsigned. */
export type Counters<T = Expr<"i32"> | number> = Readonly<Record<string, T>>;

/** One of several instructions that are paid for at once. */
export interface Payable {
  readonly pc: number;
  readonly counters?: Counters;
  /** Counters that only running it would tell. Under a model that weighs one, paying fails. */
  readonly unknown?: readonly string[];
}

/** An i64 crosses as a BigInt, and an i32 as a signed number. */
export type HostAction<Context> = (
  machine: Machine<Context>,
  heap: Heap,
  ...args: never[]
) => unknown;

/** Builds one block. */
export interface Emitter<Context = unknown> {
  /** Its locals are recycled after the block. */
  readonly f: Body;
  /** A variable, as a local of the function being built. */
  local<T extends TypeName>(variable: Variable<T>): Place<T>;

  /** Starts instruction `pc`, and counts its step and its gas. It must not be conditional. */
  begin(pc: number, counters?: Counters<number>): void;
  /** Charges the current instruction for counters known only at run time, once, before it acts. */
  charge(counters: Counters): void;
  /**
   * Has the interpreter run the current instruction on the machine, in place of any `charge`. Its
   * effects and traps are the interpreter's own; where it would jump is ignored.
   */
  interpret(): void;
  /** The same for a branch. Gives 1 if it went elsewhere than to the next instruction. */
  interpretBranch(): I32;
  /** Calls JavaScript. It may throw a `Trap`, but only on behalf of an instruction that has begun. */
  host(action: HostAction<Context>, args?: readonly Expr[]): void;
  host<T extends TypeName>(
    action: HostAction<Context>,
    args: readonly Expr[],
    result: Type<T>,
  ): Value<T>;
  /**
   * A much cheaper call of JavaScript, for a function that cannot trap, does little work, and changes
   * nothing outside the machine. The meter and `pc` are stale in it. It takes up to three arguments,
   * and the module imports each distinct `action` once, so make few of those.
   */
  helper(action: HostAction<Context>, args: readonly Expr[]): void;
  helper<T extends TypeName>(
    action: HostAction<Context>,
    args: readonly Expr[],
    result: Type<T>,
  ): Value<T>;

  /**
   * Two codes for one run of instructions. `fused` checks its guards and calls `pay` before any
   * effect, and branches to `fail` to have `unfused` run instead, which uses `begin`.
   */
  fuse(fused: (fail: Label) => void, unfused: () => void): void;
  /** Pays for several instructions at once, or branches to `fail` if a budget would run out. */
  pay(instructions: readonly Payable[], fail: Label): void;

  /** The ways out. They come after the block's last `begin`. */
  goto(block: number): void;
  gotoIf(condition: Operand<"i32">, block: number): void;
  gotoTable(index: Operand<"i32">, blocks: readonly number[], otherwise: number): void;
  halt(): void;
}
