import type { Body } from "./body.ts";
import { walk } from "./expression.ts";

export interface Usage {
  /** Whether some path from the function's start reads the local before writing it. */
  readsFirst(index: number): boolean;
  writes(index: number): boolean;
}

/**
 * One backward pass, with sets of locals as the bits of a BigInt. A branch back to a loop is
 * ignored: whatever a path reaches by going round, a shorter path reaches with no more writes.
 */
export function usageOf(body: Body, locals: readonly number[]): Usage {
  const bits = new Map(locals.map((index, n) => [index, 1n << BigInt(n)]));
  /** For each open construct, what is live after it and at the start of its second arm. */
  const open: { after: bigint; otherwise: bigint }[] = [];
  let live = 0n;
  let written = 0n;
  const write = (term: { kind: string; index?: number }): void => {
    const bit = term.kind === "local" ? bits.get(term.index!) : undefined;
    if (bit === undefined) return;
    written |= bit;
    live &= ~bit;
  };
  const at = ({ kind, depth }: { kind: string; depth: number }): bigint =>
    kind === "loop" ? 0n : open[depth]!.after;

  for (const statement of body.statements.toReversed()) {
    switch (statement.kind) {
      case "end":
        open.push({ after: live, otherwise: live });
        break;
      case "else":
        open.at(-1)!.otherwise = live;
        live = open.at(-1)!.after;
        break;
      case "open": {
        const { otherwise } = open.pop()!;
        if (statement.label.kind === "if") live |= otherwise;
        break;
      }
      case "br":
        live = at(statement.label);
        break;
      case "brIf":
        live |= at(statement.label);
        break;
      case "brTable":
        live = statement.labels.reduce((all, label) => all | at(label), at(statement.otherwise));
        break;
      case "return":
      case "unreachable":
        live = 0n;
        break;
      case "set":
        write(statement.target);
        break;
      case "call":
        for (const { term } of statement.results) write(term);
        break;
    }
    for (const arg of statement.args) {
      walk(arg, ({ term }) => {
        const bit = term.kind === "local" ? bits.get(term.index) : undefined;
        if (bit !== undefined) live |= bit;
      });
    }
  }
  return {
    readsFirst: (index) => (live & bits.get(index)!) !== 0n,
    writes: (index) => (written & bits.get(index)!) !== 0n,
  };
}
