import type { Access } from "../../interfaces/code.ts";
import type { Unboxed } from "../../state/options.ts";

/** An access as generated code makes it: each of its numbers is known now, or is an expression. */
export interface Site {
  readonly kind: Access["kind"];
  readonly index: number | string;
  /** The count of a `take`, or the slots of `registers`. */
  readonly extent: number | readonly number[] | string;
}

/** Keeps one storage while generated code runs, and writes the code that reaches it. */
export interface Keeper {
  /** Declares its locals, from the frame. It is called after all the code has been written. */
  load(): void;
  /** Puts them back in the frame. */
  save(): void;
  /** Brings the locals into their standard form, as they must be wherever control can arrive. */
  settle(): void;
  /** An expression whose value will not change later. */
  read(site: Site): string;
  write(site: Site, value: string): void;
}

/** Converts a value as a typed array would, for storage that is kept in a local for now. */
export function converted(type: Unboxed | undefined, value: string): string | undefined {
  if (type === "int32") return `${value} | 0`;
  if (type === "uint32") return `${value} >>> 0`;
  if (type === "int64") return `BigInt.asIntN(64, ${value})`;
  return type && `+${value}`;
}
