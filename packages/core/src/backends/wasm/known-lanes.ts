/**
 * In most programs a variable keeps one type, so the tag of its record, and the fields that the type
 * does not use, never change. A region takes them to be as it finds them when it is compiled, and
 * follows them from block to block. Tests of them then fold away, and they need no moves or stores.
 * So it is with a flag that the region only reads, such as a processor's decimal mode.
 * Each porch checks what its block takes for granted, and a miss has the code compiled again.
 */
import type { Access, Code, Operation } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import type { Belt } from "../../state/stores.ts";
import type { Term } from "../../values/term.ts";
import { limbSortsOf } from "../../wasm/terms/limbs.ts";
import { LANE, type Cells, type FloorPlan } from "./floor-plan.ts";
import { cellsInUse } from "./transfer.ts";
import type { Variable } from "./variables.ts";

/** A field of at most this many bits is taken for a tag. */
const WIDEST_TAG = 8;
/** A register's tag is no longer followed once it has missed this often. */
const MISSES_PER_TAG = 2;
/** After this many misses in all, nothing is. */
const MOST_MISSES = 16;

/** By a lane's address, where it differs from the region's start: its value, or null if unknown. */
export type Known = ReadonlyMap<number, number | null>;

/** What is followed of one limb of a register or a belt position. */
interface Lane {
  /** Lanes that are given up together have the same one. */
  readonly group: string;
  readonly isTag: boolean;
  readonly isInBelt: boolean;
  /** Its value at the region's start. */
  readonly first: number | null;
}

/** The guesses that have failed in one program. */
export class Misses {
  total = 0;
  readonly #byGroup = new Map<string, number>();

  add(group: string): void {
    this.total++;
    this.#byGroup.set(group, (this.#byGroup.get(group) ?? 0) + 1);
  }

  allows({ group, isTag, isInBelt }: Lane): boolean {
    return (this.#byGroup.get(group) ?? 0) < (isTag && !isInBelt ? MISSES_PER_TAG : 1);
  }
}

/** The registers of one bit that some of the operations read, and none writes. */
function modesIn(
  storage: number,
  { kind, type }: Cells,
  operations: readonly Operation[],
): number[] {
  if (kind !== "registers" || type.fields[0]!.sort !== 1) return [];
  const slotsIn = (accesses: readonly Access[]): number[] =>
    accesses.flatMap((each) =>
      each.kind === "register" && each.storage === storage ? each.index : [],
    );
  const written = new Set(operations.flatMap(({ writes }) => slotsIn(writes)));
  const read = new Set(operations.flatMap(({ reads }) => slotsIn(reads)));
  return [...read].filter((slot) => !written.has(slot));
}

/** The lanes that one region follows. */
export class KnownLanes {
  readonly #lanes = new Map<number, Lane>();

  /** Without a frame, as for a listing, nothing is known at the start. */
  constructor(
    code: Code,
    { homes }: FloorPlan,
    misses: Misses,
    frame: Frame | undefined,
    operations: readonly Operation[],
  ) {
    if (misses.total >= MOST_MISSES) return;
    homes.forEach((home, storage) => {
      if (!home || home.kind === "memory" || home.kind === "stack") return;
      const cells = home.type.mapping
        ? cellsInUse(code, storage, home)
        : modesIn(storage, home, operations);
      const store = frame?.stores[storage];
      const valueIn = (cell: number): unknown =>
        home.kind === "belt" ? (store as Belt<unknown>).at(cell) : store!.cells[cell];
      this.#follow(
        home,
        cells,
        store && cells.map((cell) => home.type.split(valueIn(cell))),
        misses,
      );
    });
  }

  valueOf({ at }: Variable, known: Known): number | undefined {
    return this.#valueAt(at, known) ?? undefined;
  }

  follows({ at }: Variable): boolean {
    return this.#lanes.has(at);
  }

  groupOf({ at }: Variable): string {
    return this.#lanes.get(at)!.group;
  }

  /** What is known after a block that assigns these. */
  after(known: Known, assigned: ReadonlyMap<Variable, Term>): Known {
    if (this.#lanes.size === 0) return known;
    const changed = new Map(known);
    for (const [{ at }, term] of assigned) {
      const lane = this.#lanes.get(at);
      if (!lane) continue;
      const value = term.op === "constant" ? Number(term.value) : null;
      changed.set(at, lane.isTag || Object.is(value, 0) ? value : null);
    }
    return changed;
  }

  /** Code outside the region may have moved the belts. Registers are taken to keep their tags. */
  onResuming(known: Known): Known {
    if (known.size === 0) return known;
    return new Map([...known].filter(([at]) => !this.#lanes.get(at)!.isInBelt));
  }

  /** What holds on both paths. It is `known` itself if that holds on both. */
  join(known: Known, arriving: Known): Known {
    if (arriving === known) return known;
    const lost = [...known.keys(), ...arriving.keys()].filter((at) => {
      const value = this.#valueAt(at, known);
      return value !== null && value !== this.#valueAt(at, arriving);
    });
    return lost.length === 0
      ? known
      : new Map([...known, ...lost.map((at) => [at, null] as const)]);
  }

  #valueAt(at: number, known: Known): number | null {
    return (known.has(at) ? known.get(at) : this.#lanes.get(at)?.first) ?? null;
  }

  /** Follows each tag, and each other field that is zero in all the cells. */
  #follow(
    home: Cells,
    cells: readonly number[],
    contents: readonly unknown[][] | undefined,
    misses: Misses,
  ): void {
    const isInBelt = home.kind === "belt";
    let offset = 0;
    home.type.fields.forEach(({ sort }, field) => {
      const isTag = typeof sort === "number" && sort <= WIDEST_TAG;
      const zero = sort === "boxed" ? undefined : sort === "float" ? 0 : 0n;
      const isFollowed =
        isTag || (contents?.every((each) => Object.is(each[field], zero)) ?? false);
      for (let limb = limbSortsOf(sort).length; limb > 0; limb--, offset += LANE) {
        for (const [i, cell] of isFollowed ? cells.entries() : []) {
          const at = home.at + cell * home.cellSize + offset;
          const group = isTag && !isInBelt ? `${at}` : `${home.at} ${field}`;
          const first = !isTag ? 0 : contents && !isInBelt ? Number(contents[i]![field]) : null;
          const lane = { group, isTag, isInBelt, first };
          if (misses.allows(lane)) this.#lanes.set(at, lane);
        }
      }
    });
  }
}
