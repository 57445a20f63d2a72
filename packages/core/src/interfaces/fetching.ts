/** For a machine that fetches from memory. Its frames run small programs that are decoded on demand. */
import type { Unit } from "./backend.ts";
import type { Operation } from "./code.ts";

/** A few instructions that lay one after another in memory, as a program of their own. */
export interface Fragment {
  readonly unit: Unit;
  readonly start: number;
  /** What the memory held when it was decoded. */
  readonly bytes: Uint8Array;
  /** The index of each instruction, by its address. */
  readonly indexes: ReadonlyMap<number, number>;
}

/** Keeps a frame on the fragment that holds its next instruction. */
export interface Fetcher {
  /** Goes up whenever a store makes a fragment stale. */
  readonly changes: number;
  /** Whether the frame's own fragment is stale, so that an engine must run no more of it. */
  readonly isStale: boolean;
  /** The same object for all the runs that may share compiled code. */
  readonly space: object;
  /** The `pc` for a jump to `address`: in the frame's fragment if it is there, or else its end. */
  indexOf(address: number): number;
  /** The same for an instruction whose target is -1: it leaves the fragment, or halts. */
  leaveBy(operation: Operation): number;
  /** Moves the frame on if it has left its fragment, or that is stale. False if it stays or halts. */
  settle(): boolean;
  /** Moves the frame to an address now. */
  goTo(address: number): void;
  /** The fragment that holds an instruction at `address`; undefined if that keeps being rewritten. */
  steadyFragmentAt(address: number): Fragment | undefined;
  /** The nearest address, at `address` or below, that the code seen so far calls. */
  routineBefore(address: number): number | undefined;
  /** Whether the memory still holds a fragment's bytes. If so, a change to them will be noticed. */
  holds(fragment: Fragment): boolean;
}
