import type { Term } from "../../values/term.ts";
import type { Terms } from "../../values/terms.ts";
import { mem, type Expr, type I32, type I64, type Place } from "../../wasm/ir/expression.ts";
import { i64x2, i8x16 } from "../../wasm/ir/simd.ts";
import type { Leaf } from "../../wasm/terms/leaves.ts";
import { limbSortsOf } from "../../wasm/terms/limbs.ts";
import type { Limbs } from "../../wasm/terms/wide-arithmetic.ts";
import type { Guard, Store } from "./actions.ts";
import type { Bytes } from "./floor-plan.ts";

/** The table of guards counts open bytes up to this many, from the start of each of its granules. */
export const MOST_OPEN = 255;
/** Accesses from one base share a guard as long as they span no more than this. */
const WIDEST_SPAN = 192;

/** The accesses that one guard vouches for: from `base + low` up to `base + high`. */
interface Span {
  readonly guard: Guard;
  low: number;
  high: number;
}

const PIECES = { 1: mem.u8, 2: mem.u16, 4: mem.i32, 8: mem.i64 };
type PieceSize = keyof typeof PIECES;

// WebAssembly has no instruction that reverses bytes, but one shuffle of a vector does it.
const REVERSED = Array.from({ length: 16 }, (_, i) => i ^ 7);
const reversed: Leaf = {
  read: (f, [value]) => {
    const vector = f.let(i64x2.splat(value as I64), "bytes");
    return i64x2.lane(i8x16.shuffle(vector, vector, REVERSED), 0);
  },
};

/** One block's loads and stores in one guest memory. */
export class MemoryTerms {
  readonly #terms: Terms;
  readonly #home: Bytes;
  readonly #guardAt: Leaf;
  readonly #spans = { load: new Map<Term, Span>(), store: new Map<Term, Span>() };

  constructor(terms: Terms, home: Bytes) {
    this.#terms = terms;
    this.#home = home;
    this.#guardAt = { name: "open", read: (_, [index]) => mem.u8(index as I32, home.guards!.at) };
  }

  /** Whether an access may be other than plain. `length` is that of a memory that grows. */
  doubt(kind: "load" | "store", address: Term, count: number, length: Term | undefined): Term {
    const t = this.#terms;
    const { reach, guards, devices } = this.#home;
    const isOutside = length
      ? t.compare("ltU", length, t.apply("add", t.resize(address, 64), count))
      : count > reach
        ? t.truth(true)
        : t.compare("ltU", t.constant(32, reach - count), address);
    if (kind === "load" || !guards) {
      return devices.reduce((doubt, device) => {
        const past = t.apply("add", address, count - 1 - device.address);
        return t.apply(
          "or",
          doubt,
          t.compare("ltU", past, Math.min(count - 1 + device.size, 2 ** 32 - 1)),
        );
      }, isOutside);
    }
    const granule = 2 ** guards.shift;
    const isCovered = guards.size * granule === 2 ** 32;
    const inTable = isCovered ? address : t.choose(isOutside, t.constant(32, 0), address);
    const open = t.unknown(32, this.#guardAt, [t.apply("shrU", inTable, guards.shift)]);
    const isShut = t.compare(
      "ltU",
      open,
      t.apply("add", t.apply("and", address, granule - 1), count),
    );
    return isCovered ? isShut : t.apply("or", isOutside, isShut);
  }

  isMisaligned(address: Term, count: number): Term {
    const t = this.#terms;
    if (!this.#home.options.aligned) return t.truth(false);
    return t.apply("not", t.compare("eq", t.apply("remU", address, count), 0));
  }

  /**
   * Has an earlier guard of the block vouch for this access too, if it tests a neighbouring address.
   * Stopping early is always right. Otherwise `addGuard` is asked for a new one.
   */
  vouchFor(
    kind: "load" | "store",
    address: Term,
    count: number,
    addGuard: (doubt: Term) => Guard | undefined,
  ): void {
    const offset = address.op === "add" ? address.args[1]!.known : undefined;
    const base = offset === undefined ? address : address.args[0]!;
    const from = Number(BigInt.asIntN(32, offset ?? 0n));
    const stored = this.#spans.store.get(base);
    if (stored && stored.low <= from && from + count <= stored.high) return;

    const span = this.#spans[kind].get(base);
    const [low, high] = [
      Math.min(from, span?.low ?? from),
      Math.max(from + count, span?.high ?? -Infinity),
    ];
    if (span && high - low <= WIDEST_SPAN) {
      const doubt = this.doubt(kind, this.#terms.apply("add", base, low), high - low, undefined);
      Object.assign(span, { low, high }).guard.doubt = doubt;
      return;
    }
    const guard = addGuard(this.doubt(kind, address, count, undefined));
    if (guard) this.#spans[kind].set(base, { guard, low: from, high: from + count });
  }

  /** The limbs of a value, and the loads that must be made now for them. */
  load(address: Term, width: number): { limbs: Limbs; loads: Term[] } {
    const t = this.#terms;
    const loads: Term[] = [];
    const limbs = limbSortsOf(width).map((sort) => t.constant(sort, 0));
    for (const { size, offset, limb, shift } of this.#piecesOf(width / 8)) {
      const leaf: Leaf = {
        name: "loaded",
        read: (_, [at]) => PIECES[size](at as I32, this.#home.at + offset),
      };
      loads.push(t.unknown(8 * size, leaf, [address]));
      const piece = t.resize(this.#inOrder(loads.at(-1)!), limbs[limb]!.width);
      limbs[limb] = t.apply("or", limbs[limb]!, t.apply("shl", piece, shift));
    }
    return { limbs, loads };
  }

  store(address: Term, limbs: Limbs, width: number, when: Term): Store[] {
    return this.#piecesOf(width / 8).map(({ size, offset, limb, shift }) => ({
      kind: "store",
      when: when.known === 1n ? undefined : when,
      base: address,
      value: this.#inOrder(this.#terms.make("slice", 8 * size, [limbs[limb]!], shift)),
      place: (at: Expr<"i32"> | 0): Place => PIECES[size](at, this.#home.at + offset),
    }));
  }

  /** Cuts a value into accesses of 8, 4, 2 and 1 bytes, from its lowest byte up. */
  #piecesOf(count: number): { size: PieceSize; offset: number; limb: number; shift: number }[] {
    const pieces = [];
    for (let done = 0, size = 8; done < count; done += size) {
      while (size > count - done) size /= 2;
      const offset = this.#home.options.bigEndian ? count - done - size : done;
      pieces.push({ size: size as PieceSize, offset, limb: done >> 3, shift: 8 * (done & 7) });
    }
    return pieces;
  }

  /** Turns a piece from WebAssembly's byte order to the memory's, or back. */
  #inOrder(piece: Term): Term {
    const t = this.#terms;
    const { width, op } = piece;
    if (!this.#home.options.bigEndian || width === 8) return piece;
    if (width === 64 && op !== "constant")
      return piece.value === reversed ? piece.args[0]! : t.unknown(64, reversed, [piece]);
    const half = (low: number): Term => this.#inOrder(t.make("slice", width / 2, [piece], low));
    return t.make("concat", width, [half(0), half(width / 2)]);
  }
}
