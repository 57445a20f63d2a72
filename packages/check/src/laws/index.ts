import { didYouMean, quote, Rejection } from "#core";
import { backends } from "./backends.ts";
import { meanings } from "./meanings.ts";
import { pauses } from "./pauses.ts";
import { robust } from "./robust.ts";
import { roundTrip } from "./round-trip.ts";
import { variants } from "./variants.ts";
import { verifier } from "./verifier.ts";
import { weft } from "./weft.ts";

export const LAWS = {
  "round-trip": roundTrip,
  robust,
  backends,
  verifier,
  weft,
  variants,
  meanings,
  pauses,
};

export type LawName = keyof typeof LAWS;

export const LAW_NAMES = Object.keys(LAWS) as LawName[];

/** Throws a `Rejection` if there is no such law. */
export function lawNamed(name: string): LawName {
  const found = LAW_NAMES.find((law) => law === name.toLowerCase());
  if (found) return found;
  const hint = didYouMean(name, LAW_NAMES) ?? `there are ${LAW_NAMES.join(", ")}`;
  throw new Rejection([{ message: `there is no law ${quote(name)}`, hint }]);
}
