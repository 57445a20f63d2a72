import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { CodeRow, ValueView } from "#core";

/** `auto` is as the ISA shows a value. */
export const RADIXES = ["auto", "hex", "signed", "unsigned"] as const;
export type Radix = (typeof RADIXES)[number];

export const RadixContext = createContext<Radix>("auto");
/** Whether code lies in memory, where addresses are read in hex. */
export const InMemoryContext = createContext(false);

export function useValueText(): (value: ValueView) => string {
  const radix = useContext(RadixContext);
  return ({ text, bits }) => (radix === "auto" || !bits ? text : bits[radix]);
}

export function useAddressText(): (address: number) => string {
  return useContext(InMemoryContext) ? hexAddress : String;
}

export function hexAddress(address: number): string {
  return address.toString(16).padStart(4, "0");
}

/** An instruction in the user's own names. One part of a macro also says which part it is. */
export function wordsOf({ text, source, isPart }: CodeRow): string {
  return isPart ? `${source ?? ""} → ${text}` : (source ?? text);
}
