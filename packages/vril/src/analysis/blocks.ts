import { blocksOf } from "#core";
import { NONE, type Listing, type Statement } from "../program/listing.ts";

/** The statements from `start` up to `end`. Control enters at the first and leaves at the last. */
export interface Block {
  readonly start: number;
  readonly end: number;
  /** The block after a jump that is taken, or the entry of a function that is called. */
  readonly taken: number;
  /** The block that follows when no jump is taken, or once a call has returned. */
  readonly next: number;
}

const STOPS = new Set(["RET", "END", "ENDFUN"]);
const TRANSFERS = new Set(["JMP", "JMPN", "CALL"]);

const stops = ({ op, callee }: Statement): boolean => STOPS.has(op) || callee?.halts === true;

/** Whether a JMP or JMPN is taken, if its condition is an immediate. */
export function alwaysTaken({ op, type, ins }: Statement, { cells }: Listing): boolean | undefined {
  const value = cells[ins[0]!]!.constant?.value;
  return type === "bool" && typeof value === "boolean" ? value === (op === "JMP") : undefined;
}

/** The program's basic blocks, with their two ways out told apart. The last one stands for its end. */
export function findBlocks(listing: Listing): Block[] {
  const { statements } = listing;
  const { blocks } = blocksOf(statements.length, (pc) => {
    const statement = statements[pc]!;
    if (stops(statement)) return [];
    return TRANSFERS.has(statement.op) ? [pc + 1, statement.target] : undefined;
  });
  return blocks.map(({ start, end, successors: [next = NONE, taken = NONE] }) => {
    const last = statements[end - 1]!;
    const always = taken === NONE || last.op === "CALL" ? undefined : alwaysTaken(last, listing);
    return {
      start,
      end,
      taken: always === false ? NONE : taken,
      next: always === true ? NONE : next,
    };
  });
}
