/** Decides where each cell can be kept, from what is proved of its kind and its aliases. */
import { ALLOCATORS, NONE, STACK_READERS } from "../program/listing.ts";
import type { ValueType } from "../values/types.ts";
import { Edges } from "./edges.ts";
import type { Kinds } from "./kinds.ts";
import type { Slots } from "./slots.ts";

/**
 * Where a cell can be kept. All but the last two are for a scalar of one type that is allocated
 * wherever it is used.
 *
 * - `constant`: an immediate.
 * - `register`: nothing else refers to it, so it is a plain value.
 * - `home`: it needs an address. It is passed by reference, is a string, or is in a long list.
 * - `pointer`: a view or a reference, which is the address of an element.
 * - `cell`: anything else; what it holds is checked when it is used.
 * - `link`: a reference to a `cell`.
 */
export type Residence = "constant" | "register" | "home" | "pointer" | "cell" | "link";

export interface CellFacts {
  readonly residence: Residence;
  /** Its type and its rank whenever it is allocated, if they are always the same. */
  readonly type: ValueType | undefined;
  readonly rank: number | undefined;
  /** Whether a call ever passes the cell itself, and not a copy of its value. */
  readonly shared: boolean;
  /** Whether a view may point into it. */
  readonly viewed: boolean;
}

export function isBoxed({ residence }: CellFacts): boolean {
  return residence === "cell" || residence === "link";
}

export function placeCells(
  passed: Slots,
  reached: readonly number[],
  kinds: Kinds,
  doubtful: ReadonlySet<number>,
): CellFacts[] {
  const { listing, slots, standsIn } = passed;
  const uses = usesOf(passed, reached);
  const boxed = new Set([...doubtful, ...uses.freed]);
  listing.cells.forEach((_, cell) => {
    const [type, rank] = [kinds.types[cell], kinds.ranks[cell]];
    const plain = rank === 0 && type !== "never" && type !== "varies";
    const roles = Number(uses.owning.has(cell)) + Number(uses.viewing.has(cell)) + standsIn[cell]!;
    if (!plain || roles > 1) boxed.add(cell);
  });
  for (const cell of linkedToImmediates(passed)) if (uses.written.has(cell)) boxed.add(cell);
  boxPartners(passed, reached, kinds, boxed);

  const [shared, pointers] = [new Set<number>(), new Set(uses.viewing)];
  for (const { cell, reference, sources } of slots) {
    if (reference !== NONE) pointers.add(cell).add(reference);
    // A string is counted wherever it is, so a slot cannot hold a copy of one.
    if (kinds.types[cell] === "string") pointers.add(cell);
    if (reference !== NONE || boxed.has(cell)) for (const source of sources) shared.add(source);
  }
  const residenceOf = (cell: number): Residence => {
    if (boxed.has(cell)) return standsIn[cell] ? "link" : "cell";
    if (listing.cells[cell]!.constant) return "constant";
    if (pointers.has(cell)) return "pointer";
    const addressed = shared.has(cell) || uses.crowded.has(cell) || kinds.types[cell] === "string";
    return addressed ? "home" : "register";
  };
  return listing.cells.map((_, cell) => {
    const [type, rank] = [kinds.types[cell]!, kinds.ranks[cell]!];
    return {
      residence: residenceOf(cell),
      type: type === "never" || type === "varies" ? undefined : type,
      rank: typeof rank === "number" ? rank : undefined,
      shared: shared.has(cell),
      viewed: uses.viewed.has(cell) || shared.has(cell) || standsIn[cell] === 1,
    };
  });
}

/** Each register of a statement that the interpreter runs is copied for it, so a longer list has none. */
const MAX_REGISTERS = 64;

/** The cells to which each thing is ever done. */
type Uses = Record<"owning" | "viewing" | "freed" | "written" | "crowded" | "viewed", Set<number>>;

function usesOf({ listing: { statements } }: Slots, reached: readonly number[]): Uses {
  const uses: Uses = {
    owning: new Set(),
    viewing: new Set(),
    freed: new Set(),
    written: new Set(),
    crowded: new Set(),
    viewed: new Set(),
  };
  for (const pc of reached) {
    const { op, out, ins } = statements[pc]!;
    if (ins.length > MAX_REGISTERS && op !== "CALL") for (const cell of ins) uses.crowded.add(cell);
    if (op === "REFELM") uses.viewed.add(ins[0]!);
    if (ALLOCATORS.has(op) || op === "CALLX") uses.owning.add(out);
    if (op === "REFELM") uses.viewing.add(out);
    if (op === "FREE") uses.freed.add(out);
    if (op !== "REFPOP") uses.written.add(out);
  }
  return uses;
}

/** The references that may be given an immediate. A write through one must be checked. */
function linkedToImmediates({ listing: { cells }, slots }: Slots): Set<number> {
  const found = new Set<number>();
  const passedOn = new Edges(cells.length);
  for (const { reference, sources } of slots) {
    for (const source of reference === NONE ? [] : sources) {
      if (cells[source]!.constant) found.add(reference);
      else passedOn.add(source, reference);
    }
  }
  passedOn.spread(found);
  return found;
}

/** A slot holds either bare elements or whole cells, so all that go through it are boxed together. */
function boxPartners(
  { listing: { statements, cells }, slots }: Slots,
  reached: readonly number[],
  { types }: Kinds,
  boxed: Set<number>,
): void {
  const drags = new Edges(cells.length);
  for (const { cell, reference, sources, volatile } of slots) {
    if (volatile) boxed.add(cell);
    for (const partner of reference === NONE ? sources : [reference].concat(sources)) {
      if (cells[partner]!.constant) continue;
      drags.add(cell, partner);
      drags.add(partner, cell);
    }
  }
  for (const pc of reached) {
    const { op, type, out, ins } = statements[pc]!;
    if (!STACK_READERS.has(op)) continue;
    // Only a pop that cannot fail may take a bare element.
    if (types[ins[0]!] !== type || types[out] !== type) boxed.add(ins[0]!);
    drags.add(out, ins[0]!);
  }
  drags.spread(boxed);
}
