/** The contents of a value are its fields, as its type splits it. */
import type { ValueType } from "#core";

/** The fields as storage would hold them, since a record may drop bits. Undefined if they are no value. */
export function canonical(type: ValueType, contents: readonly unknown[]): unknown[] | undefined {
  try {
    return type.split(type.join(contents));
  } catch {
    return undefined;
  }
}

/** Equal for equal values. What is boxed cannot be chosen, and is left out. */
export function signatureOf(type: ValueType, contents: readonly unknown[]): string {
  return type.fields.map(({ sort }, i) => (sort === "boxed" ? "" : String(contents[i]))).join();
}
