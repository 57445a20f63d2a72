/**
 * A loop that starts with its test may be left before it has pushed much, so all of the last round's
 * belt is carried round it. If a copy of the test ends each round, the body is what repeats, and
 * that pushes the old items off before anything could want them.
 */
import type { Block, Exit } from "./actions.ts";

const LONGEST_TEST = 12;

/** The same blocks and then the copies, with the index of the block that each came from. */
export function rotated(blocks: readonly Block[]): { block: Block; origin: number }[] {
  const isTest = ({ exit, cost, charged }: Block): boolean =>
    exit.kind === "if" && cost.steps <= LONGEST_TEST && charged.known === 0n;
  const tests = new Map(blocks.flatMap((block, i) => (isTest(block) ? [[block.address, i]] : [])));
  const copied = new Set<number>();
  const redirected = (exit: Exit, from: number): Exit => {
    if (exit.kind === "if")
      return { ...exit, yes: redirected(exit.yes, from), no: redirected(exit.no, from) };
    if (exit.kind !== "go" || exit.to >= from || !tests.has(exit.to)) return exit;
    copied.add(tests.get(exit.to)!);
    return { ...exit, isToCopy: true };
  };
  const all = blocks.map((block, origin) => ({
    block: { ...block, exit: redirected(block.exit, block.address) },
    origin,
  }));
  const copies = [...copied].map((origin) => ({
    block: { ...all[origin]!.block, isCopy: true },
    origin,
  }));
  return [...all, ...copies];
}
