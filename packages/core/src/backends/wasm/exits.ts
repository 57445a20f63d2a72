import { isCall } from "../../program/jumps.ts";
import type { Term } from "../../values/term.ts";
import { Terms } from "../../values/terms.ts";
import type { Limbs } from "../../wasm/terms/wide-arithmetic.ts";
import type { Exit } from "./actions.ts";
import type { Line, Source } from "./source.ts";

/** Where an instruction is known to be able to go, or to come back to. */
export function landingsOf({ operation, next, target }: Line): number[] {
  const { flow } = operation;
  if (flow === "next" || flow === "call" || (flow !== "branch" && isCall(operation))) return [next];
  if (flow === "indirect") return [];
  return [...(flow === "branch" ? [next] : []), ...(target === undefined ? [] : [target])];
}

/**
 * How a block is left at an instruction, given the limbs that decide its flow. Undefined if it is not.
 * `guard` stops the block for the cases that only `step` can take.
 */
export function exitAt(
  { operation, address, next, target }: Line,
  decision: Limbs | undefined,
  { terms: t, source, guard }: { terms: Terms; source: Source; guard: (doubt: Term) => unknown },
): Exit | undefined {
  const { flow } = operation;
  if (flow === "next") return undefined;
  const go = (to: number): Exit => ({ kind: "go", to });
  if (flow === "branch") {
    const [condition] = decision as [Term];
    if (target === undefined) guard(condition);
    if (target === undefined || condition.known === 0n) return undefined;
    return condition.known ? go(target) : { kind: "if", condition, yes: go(target), no: go(next) };
  }
  const [low = t.constant(32, target), ...upper] = decision ?? [];
  const beyond = upper.reduce(
    (all, limb) => t.apply("or", all, limb),
    t.apply("shrU", t.resize(low, 64), 32),
  );
  guard(t.apply("not", t.compare("eq", beyond, 0)));
  const lands = (at: bigint | number): boolean => source(Number(at))?.isLanding ?? false;
  if (isCall(operation) && lands(next) && (flow === "indirect" || lands(target!))) {
    return { kind: "call", to: t.resize(low, 32), from: address, back: next };
  }
  const jumpTo = (to: Term): Exit => {
    if (to.op === "choose" && to.args.some((arg) => arg.op === "constant")) {
      return {
        kind: "if",
        condition: to.args[0]!,
        yes: jumpTo(to.args[1]!),
        no: jumpTo(to.args[2]!),
      };
    }
    const known = t.resize(to, 32).known;
    // A computed jump to nowhere must trap at the jump, so it stays a computed one.
    const isPlace = known !== undefined && (flow !== "indirect" || lands(known));
    return isPlace ? go(Number(known)) : { kind: "jump", to: t.resize(to, 32), from: address };
  };
  return jumpTo(low);
}
