/** Files of machine code: ELF, Intel HEX, bare bytes, and bare bytes spelled in hex. */
import {
  decode,
  decodeText,
  fromHex,
  instructionAt,
  Rejection,
  type Isa,
  type Program,
} from "#core";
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
 * The first of some ISAs that takes a file. A machine that fetches from memory loads any bytes, so
 * it must also find an instruction at the entry. Throws the `Rejection` of the last that refused.
 */
export async function isaTaking(
  work: Work,
  candidates: readonly (() => Promise<Isa>)[],
): Promise<string> {
  const { isBare } = contentOf(work);
  let refusal = new Rejection("no ISA here reads it");
  for (const load of candidates) {
    const isa = await load();
    if (!isBare && !isa.fetchesFrom) continue;
    try {
      if (startsWell(decodeBinary(isa, work))) return isa.id;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      refusal = error;
    }
  }
  throw refusal;
}

function startsWell({ isa, image }: Program): boolean {
  if (!image) return true;
  const segment = image.segments.findLast(({ address }) => address <= image.entry);
  if (!segment) return false;
  const { definition } = instructionAt(
    isa,
    segment.bytes,
    image.entry,
    image.entry - segment.address,
  );
  return Object.values(isa.instructions).includes(definition);
}
