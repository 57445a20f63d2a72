/** The values at which an instruction is most likely to be wrong, as directions for it. */
import type { Term, Unknown, Way } from "#core";
import type { Dice } from "../generate/dice.ts";
import type { Route } from "./chart.ts";
import { memoryOf, type Direction } from "./director.ts";
import { accessesOf, termsOf } from "./sighting.ts";
import { edgesOf, edgyValue, equalTo, subtermsOf, unknownsIn } from "./solve.ts";

/** Memories are kept in pages of this size or a multiple, so an access may lie across two. */
const PAGE = 4096;

/** Each access at the two ends of its memory, just past the end, out of line, and across pages. */
export function* atEdgesOfMemory({ way, take }: Route): Generator<Direction> {
  for (const { read, address, value } of accessesOf(way)) {
    const [memory, bytes] = [memoryOf(take, read), value.width / 8];
    const reach = 2 ** address.significant;
    const end = memory.grows ? 2 * PAGE : Math.min(memory.size, reach);
    const edges = [
      0,
      255,
      256,
      end - bytes,
      end - bytes + 1,
      end,
      end / 2 - 1,
      PAGE - 1,
      reach - 1,
    ];
    for (const at of new Set(edges)) {
      if (Number.isInteger(at) && at >= 0 && at < reach) {
        yield { way, goals: [equalTo(address, BigInt(at))], anywhere: true };
      }
    }
  }
}

/** Boundary values for each input and for pairs of them, whichever way they lead. */
export function* atBoundaries({ way, take }: Route, dice: Dice): Generator<Direction> {
  const any: Way = { ...way, conditions: [] };
  const terms = take.meaning!.ways.flatMap(termsOf);
  const needed = [...termsOf(way), ...way.conditions];
  const fixing = (...pairs: [Term, bigint][]): Direction => ({
    way: any,
    needed,
    fixed: new Map(pairs),
  });

  const inAddresses = unknownsIn(accessesOf(way).map(({ address }) => address));
  const inputs = unknownsIn(needed).filter((term) => {
    const unknown = term.value as Unknown;
    const isScalar =
      unknown.kind === "read" && take.meaning!.readTypes[unknown.read]!.fields.length === 1;
    return (
      (isScalar || unknown.kind === "load") &&
      typeof term.sort === "number" &&
      !inAddresses.includes(term)
    );
  });
  const [first, second] = inputs.filter(({ width }) => width > 1);
  for (const term of inputs) for (const value of edgesOf(term.width)) yield fixing([term, value]);
  if (first && second) {
    for (const a of edgesOf(first.width)) {
      for (const b of edgesOf(second.width)) yield fixing([first, a], [second, b]);
    }
    for (const gap of [0n, 1n, -1n]) {
      const a = edgyValue(Math.min(first.width, second.width), dice) as bigint;
      yield fixing([first, a], [second, BigInt.asUintN(second.width, a + gap)]);
    }
  }

  for (const { op, args } of subtermsOf(terms)) {
    const isShift = op === "shl" || op === "shrU" || op === "shrS";
    if (!isShift && op !== "eq" && op !== "ltU" && op !== "ltS") continue;
    const open = isShift ? args[1]! : args.find((arg) => arg.known === undefined)!;
    const pivot = isShift ? BigInt(open.width) : args.find((arg) => arg !== open)?.known;
    if (pivot === undefined || open.known !== undefined) continue;
    for (const gap of [-1n, 0n, 1n]) {
      yield { way: any, needed, goals: [equalTo(open, BigInt.asUintN(open.width, pivot + gap))] };
    }
  }
}
