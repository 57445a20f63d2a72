import { questioner } from "./symbols.ts";
import { Term } from "./term.ts";

/** A JavaScript value, such as a string, that compiled code can move but not look into. */
export class Boxed<T = unknown> {
  /** For compilers: the value or, while an instruction is traced, its term. */
  readonly content: unknown;

  constructor(content: unknown) {
    this.content = content;
  }

  /** A way through an instruction that asks for it cannot be compiled. */
  get value(): T {
    if (this.content instanceof Term) questioner().giveUp("it looks into a boxed value");
    return this.content as T;
  }

  /** For a trap's message. */
  toString(): string {
    return this.content instanceof Term ? questioner().spell() : String(this.content);
  }
}
