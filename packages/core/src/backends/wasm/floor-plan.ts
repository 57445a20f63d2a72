/** Where compiled code keeps a machine, in a WebAssembly memory. */
import type { Refusal } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import { heldType } from "../../meaning/storage-types.ts";
import type { MemoryOptions } from "../../state/options.ts";
import type { Sort } from "../../values/term.ts";
import type { ValueType } from "../../values/type.ts";
import { limbSortsOf } from "../../wasm/terms/limbs.ts";
import { SCRATCH_END } from "../../wasm/terms/long-division.ts";

/** What compiled code and the host tell each other, by address. */
export const HEADER = {
  /** The number of the site at which the code stopped. */
  site: SCRATCH_END,
  /** The address of a computed jump's target, and that of the jump itself. */
  target: SCRATCH_END + 4,
  jumper: SCRATCH_END + 8,
  fuel: SCRATCH_END + 16,
  /** The gas that is left beyond what the fuel holds. */
  gasBeyond: SCRATCH_END + 24,
  end: SCRATCH_END + 32,
} as const;

/** A table from an address to the function and the door that run it: 4 bytes, 2 and 2. */
export const LINKS = { at: 0x1_0000, count: 0x1_0000, size: 8 } as const;

/** Each limb of a value has this many bytes, whatever its width. */
export const LANE = 8;

const MEBIBYTE = 2 ** 20;
/** Compiled code sees only the top of a deep stack, in a window of this size. */
const STACK_WINDOW = MEBIBYTE;
/** Guest memories start here. */
const MACHINE_END = 16 * MEBIBYTE;
const ARENA_END = 4095 * MEBIBYTE;
/** More of a memory that grows is left to `step`. */
const MOST_GROWN = 256 * MEBIBYTE;
/** Every register and belt position is copied in and out whenever compiled code starts and stops. */
const MOST_CELLS = 4096;

/** The cells of a stack, a register file or a belt. */
export interface Cells {
  readonly kind: "stack" | "registers" | "belt";
  readonly type: ValueType;
  /** The limbs of all the type's fields, in order. */
  readonly lanes: readonly Sort[];
  readonly cellSize: number;
  readonly count: number;
  readonly at: number;
  /** For a stack: where the bytes in use are counted, and where the most that may be is. */
  readonly topAt: number;
  readonly ceilingAt: number;
}

/** A guest memory. */
export interface Bytes {
  readonly kind: "memory";
  readonly options: MemoryOptions;
  readonly at: number;
  /** Compiled code reaches the addresses below this. */
  readonly reach: number;
  /** The ranges from which it must not load. */
  readonly devices: readonly Range[];
  /** The table that says where it may store, with an entry for every 2^`shift` bytes. */
  readonly guards:
    { readonly at: number; readonly shift: number; readonly size: number } | undefined;
  /** For one that grows: where its length is, and where the most that it may grow to is. */
  readonly lengthAt: number;
  readonly mostAt: number;
}

export interface Range {
  readonly address: number;
  readonly size: number;
}

export interface FloorPlan {
  /** In the order of `code.storage`. What compiled code cannot touch has none. */
  readonly homes: readonly (Cells | Bytes | undefined)[];
  readonly size: number;
  /** An address is shifted right by this much to find its link. */
  readonly linkShift: number;
}

/** `devicesOf` gives the device ranges of the memory at each place in `code.storage`. */
export function floorPlanOf(
  code: Code,
  devicesOf: (storage: number) => readonly Range[],
): FloorPlan | Refusal {
  const { isa } = code.program;
  const memories = code.storage.filter(({ kind }) => kind === "memory").length;
  const share = Math.floor((ARENA_END - MACHINE_END) / memories / MEBIBYTE) * MEBIBYTE;
  let [word, cellsEnd, bytesEnd, copied] = [
    HEADER.end - 16,
    LINKS.at + LINKS.count * LINKS.size,
    MACHINE_END,
    0,
  ];

  const homes = code.storage.map((storage, index): Cells | Bytes | undefined => {
    word += 16;
    if (storage.kind === "memory") {
      const devices = devicesOf(index).map(({ address, size }) => ({ address, size }));
      const isGuarded = !storage.grows || devices.length > 0 || storage === isa.fetchesFrom;
      const guards = isGuarded ? { at: bytesEnd, ...guardTableFor(storage) } : undefined;
      const at = bytesEnd + roundUp(guards?.size ?? 0);
      const reach = Math.min(
        storage.size,
        bytesEnd + share - at,
        storage.grows ? MOST_GROWN : Infinity,
      );
      bytesEnd = at + roundUp(reach);
      return {
        kind: "memory",
        options: storage,
        at,
        reach,
        devices,
        guards,
        lengthAt: word,
        mostAt: word + 8,
      };
    }
    const { kind } = storage;
    const type = heldType(isa, storage);
    const lanes = type.fields.flatMap(({ sort }) => limbSortsOf(sort));
    const [at, cellSize] = [cellsEnd, LANE * lanes.length];
    const fixed = storage.kind === "belt" ? storage.length : code.slots[index]!.size;
    const count = kind === "stack" ? Math.floor(STACK_WINDOW / cellSize) : fixed;
    cellsEnd += count * cellSize;
    copied += fixed;
    return { kind, type, lanes, cellSize, count, at, topAt: word, ceilingAt: word + 8 };
  });
  if (copied > MOST_CELLS)
    return { refusal: `it has more than ${MOST_CELLS} registers and belt positions` };
  if (
    cellsEnd > MACHINE_END ||
    word + 16 > LINKS.at ||
    homes.some((home) => home?.kind === "memory" && home.reach <= 0)
  ) {
    return { refusal: "it has too many storages" };
  }
  const linkShift = isa.fetchesFrom ? Math.log2(isa.encoding?.opcodeBytes ?? 1) : 0;
  return { homes, size: bytesEnd, linkShift };
}

/** A large memory's table covers every address of 32 bits, so a store needs no other check. */
function guardTableFor({ size, grows }: MemoryOptions): { shift: number; size: number } {
  if (size <= 2 ** 16) return { shift: 0, size };
  const covered = grows ? Math.min(size, MOST_GROWN) : size > 2 ** 24 ? 2 ** 32 : size;
  return { shift: 5, size: Math.ceil(covered / 32) };
}

function roundUp(bytes: number): number {
  return Math.ceil(bytes / 0x1_0000) * 0x1_0000;
}
