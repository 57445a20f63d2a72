import { parseCases, type Case } from "#check/cases/format";
import { Rejection } from "#core";
import { nameOf, readText } from "../io/files.ts";

/** The cases of a corpus file. Throws a `Rejection` if there are none. */
export function readCorpus(file: string): Case[] {
  const cases = parseCases(readText(file), nameOf(file));
  if (cases.length > 0) return cases;
  throw new Rejection([{ file: nameOf(file), message: "there are no cases in this corpus" }]);
}
