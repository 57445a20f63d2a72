import type { Access } from "../../interfaces/code.ts";
import type { Unboxed } from "../../state/options.ts";
import { infix } from "./forms.ts";
import { plain, type Held, type Packer } from "./held.ts";
import { isSmallInteger } from "./script.ts";

/** An access as generated code makes it: each of its numbers is known now, or is an expression. */
export interface Site {
  readonly kind: Access["kind"];
  readonly index: number | string;
  /** The count of a `take`, or the slots of `registers`. */
  readonly extent: number | readonly number[] | string;
}

/** A longer list of values is copied from its storage, and does not name each value. */
export const LONGEST_LITERAL = 32;

/** Keeps one storage while generated code runs, and writes the code that reaches it. */
export interface Keeper {
  /** Declares its locals, from the frame. It is called after all the code has been written. */
  load(): void;
  /** Puts them back in the frame. */
  save?(): void;
  /** Writes what it has held back, so that the locals are as they must be where control arrives. */
  flush?(): void;
  /** Forgets what it has held back, or knows of its values, once that has been flushed. */
  reset?(): void;
  /** A list of values may come as one plain array. */
  read(site: Site): Held | Held[];
  write(site: Site, value: Held): void;
}

/** Converts a value as a typed array would, for storage that is kept in a local for now. */
export function converted(packer: Packer, type: Unboxed | undefined, held: Held): Held {
  if (!type || held.kind === "fields") return held;
  if (held.kind === "known" && isSmallInteger(held.value) && held.value >= 0 && type !== "int64")
    return held;
  const text = packer.plainOf(held);
  if (type === "int64") return plain(packer.script.hold(`BigInt.asIntN(64, ${text})`));
  const number = type === "float64" ? `+(${text})` : infix(text, type === "int32" ? "|" : ">>>", 0);
  return plain(packer.script.hold(number));
}
