import type { Unit } from "../interfaces/backend.ts";
import type { Fragment } from "../interfaces/fetching.ts";
import { decodeFrom, fragmentCode, indexesOf, targetOf } from "../program/fragment.ts";
import { isCall } from "../program/jumps.ts";
import type { MemoryStore } from "../state/memory.ts";
import { compileCode } from "./unit.ts";

/** An instruction that has been rewritten this often is no longer compiled with its neighbours. */
const REWRITES_BORNE = 2;
/** It is again once it has run this often unchanged, and four times as often after each relapse. */
const FIRST_PROBATION = 256;
const VERSIONS_KEPT = 4;
/** Past this many addresses, what is known of them is forgotten, so that it cannot pile up. */
const ADDRESSES_KEPT = 2 ** 16;

const ROUTINES_KEPT = 2 ** 12;

interface Restless {
  rewrites: number;
  /** How often it has run since it last changed, and how often it must. */
  calm: number;
  probation: number;
}

const byUnit = new WeakMap<Unit, Fragments>();

/** What has been decoded and compiled of a loaded program. Its runs share it, and check its bytes. */
export class Fragments {
  /** The addresses that decoded code calls. */
  readonly routines = new Set<number>();
  readonly #whole: Unit;
  /** By start, the latest first. */
  readonly #steady = new Map<number, Fragment[]>();
  readonly #single = new Map<number, Fragment>();
  readonly #restless = new Map<number, Restless>();

  static of(whole: Unit): Fragments {
    if (!byUnit.has(whole)) byUnit.set(whole, new Fragments(whole));
    return byUnit.get(whole)!;
  }

  private constructor(whole: Unit) {
    this.#whole = whole;
  }

  /** Whether the instruction at `address` is fetched anew each time. The oracle fetches all so. */
  isRestless(address: number): boolean {
    return (
      !this.#whole.code.optimised || (this.#restless.get(address)?.rewrites ?? 0) >= REWRITES_BORNE
    );
  }

  noteRewrite(address: number): void {
    const known = this.#restless.get(address) ?? {
      rewrites: 0,
      calm: 0,
      probation: FIRST_PROBATION,
    };
    known.rewrites++;
    keep(this.#restless, address, known);
  }

  /** The fragment that starts at `start`, as the memory now stands. */
  steadyAt(memory: MemoryStore<unknown>, start: number): Fragment {
    const versions = this.#steady.get(start) ?? [];
    const known = versions.find((each) => isIn(memory, each) && !this.hasRestless(each));
    if (known) return known;
    const { end } = this.#whole.code.program.image!;
    const fragment = this.#decode(
      memory,
      start,
      (address) => address === end || this.isRestless(address),
    );
    keep(this.#steady, start, [fragment, ...versions].slice(0, VERSIONS_KEPT));
    return fragment;
  }

  hasRestless({ indexes }: Fragment): boolean {
    return (
      this.#restless.size > 0 && [...indexes.keys()].some((address) => this.isRestless(address))
    );
  }

  /** Just the instruction at `address`, for `step`. Its bytes are read from the memory every time. */
  singleAt(memory: MemoryStore<unknown>, address: number): Fragment {
    let fragment = this.#single.get(address);
    const isSame = fragment !== undefined && isIn(memory, fragment);
    const restless = this.#restless.get(address);
    if (restless) {
      restless.calm = isSame ? restless.calm + 1 : 0;
      if (restless.calm === restless.probation) {
        Object.assign(restless, {
          rewrites: REWRITES_BORNE - 1,
          calm: 0,
          probation: 4 * restless.probation,
        });
      }
    }
    if (!isSame) keep(this.#single, address, (fragment = this.#decode(memory, address)));
    return fragment!;
  }

  #decode(
    memory: MemoryStore<unknown>,
    start: number,
    stopsAt?: (address: number) => boolean,
  ): Fragment {
    const { code: whole, backend } = this.#whole;
    const instructions = decodeFrom(whole.program, memory, start, stopsAt ?? (() => true));
    const last = instructions.at(-1)!;
    const bytes = memory.peek(start, last.address + last.size - start);
    const indexes = indexesOf(instructions);
    const code = fragmentCode(whole, instructions, bytes, indexes);
    for (const { instruction } of this.routines.size < ROUTINES_KEPT
      ? code.operations.filter(isCall)
      : []) {
      const target = targetOf(whole.program.isa, instruction);
      if (target !== undefined) this.routines.add(target);
    }
    // A backend that is not optimised meets only single instructions, and may want to watch them.
    const isCompiled = stopsAt !== undefined || !whole.optimised;
    const unit = isCompiled
      ? compileCode(code, backend)
      : { code, backend, notes: [], engine: IDLE };
    return { unit, start, bytes, indexes };
  }
}

const IDLE = { run: (): void => undefined, resumable: true };

/** Bytes that are no instruction never count: that depends on the bytes after them too. */
export function isIn(memory: MemoryStore<unknown>, { unit, start, bytes }: Fragment): boolean {
  if (start + bytes.length > memory.limit || isData(unit)) return false;
  for (let i = 0; i < bytes.length; i++)
    if (memory.loadNumber(start + i, 1) !== bytes[i]) return false;
  return true;
}

export function isData({ code }: Unit): boolean {
  return code.operations[0]!.instruction.definition.code < 0;
}

function keep<T>(table: Map<number, T>, address: number, value: T): void {
  if (table.size === ADDRESSES_KEPT) table.clear();
  table.set(address, value);
}
