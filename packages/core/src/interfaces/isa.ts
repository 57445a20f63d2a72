import type { Description } from "./description.ts";
import type { Definition } from "./instruction.ts";
import type { KeyedOf, Storage } from "./storage.ts";

/** A description that has been checked. */
export interface Isa<Input = unknown, Context = unknown, Facts = unknown> extends Description<
  Input,
  Context,
  Facts
> {
  readonly kind: "isa";
  readonly extension: string;
  /** The storage that each frame has of its own. */
  readonly storage: Readonly<Record<string, Storage>>;
  /** The keyed storage that the description listed beside it. */
  readonly keyed?: Readonly<Record<string, KeyedOf>>;
  readonly instructions: Readonly<Record<string, Definition>>;
  readonly declarations: Readonly<Record<string, Definition>>;
  /** The id of the ISA that this one was derived from. */
  readonly variantOf?: string;
}
