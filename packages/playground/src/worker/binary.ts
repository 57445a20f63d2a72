/** Files of machine code: ELF, Intel HEX, bare bytes, and bare bytes spelled in hex. */
import { decode, decodeText, fromHex, Rejection, type Isa, type Program } from "#core";
import type { Work } from "../protocol.ts";

function contentOf({ binary = "", file = "" }: Work): { bytes: Uint8Array; isBare: boolean } {
  const bytes = Uint8Array.from(atob(binary), (character) => character.charCodeAt(0));
  if (!/\.(hex|ihex|ihx)$/i.test(file))
    return { bytes, isBare: !binary.startsWith(btoa("\x7fEL")) };
  const text = decodeText(bytes).trim();
  if (text.startsWith(":")) return { bytes: new TextEncoder().encode(text), isBare: false };
  const spelled = fromHex(text.replace(/^0x/i, "").replace(/\s+/g, ""));
  if (!spelled) throw new Rejection("it is neither Intel HEX nor whole pairs of hex digits");
  return { bytes: spelled, isBare: true };
}

/** Throws a `Rejection`. */
export function decodeBinary(isa: Isa, work: Work): Program {
  const { bytes, isBare } = contentOf(work);
  return decode(isa, bytes, isBare && /\.hex$/i.test(work.file ?? "") ? undefined : work.file);
}

/**
 * The first of some ISAs that takes a file. A machine that fetches from memory would take any bare
 * bytes, so it gets them only as the first. Throws the `Rejection` of the last that was tried.
 */
export async function isaTaking(
  work: Work,
  candidates: readonly (() => Promise<Isa>)[],
): Promise<string> {
  const { isBare } = contentOf(work);
  let refusal = new Rejection("no ISA here reads this kind of file");
  for (const [i, load] of candidates.entries()) {
    const isa = await load();
    if (isa.fetchesFrom ? isBare && i > 0 : !isBare) continue;
    try {
      decodeBinary(isa, work);
      return isa.id;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      refusal = error;
    }
  }
  throw refusal;
}
