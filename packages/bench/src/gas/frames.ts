import type { Frame } from "#core";

const CELL_BYTES = 8;
/** What any run may keep in frames that its limits do not count. */
const ALLOWANCE = 2 ** 14;

interface Waiting {
  readonly frame: Frame;
  /** The bytes of all the cells of the frames below this one, and of those that hold stack values. */
  readonly kept: number;
  readonly stacked: number;
}

/** Weighs what waiting frames keep against what the memory and stack limits count. */
export class FrameScales {
  /** The most frames that were in progress at once. */
  depth = 0;
  /** At the moment when the one was the most times the other. */
  kept = 0;
  counted = ALLOWANCE;
  readonly #chain: Waiting[] = [];
  readonly #places = new WeakMap<Frame, number>();

  /** Call it when a step is in another frame than the step before. */
  enter(frame: Frame): void {
    const [chain, place] = [this.#chain, this.#places.get(frame) ?? -1];
    if (chain[place]?.frame === frame) {
      chain.length = place + 1;
      return;
    }
    // A frame that has run to its end is no longer waiting.
    while (chain.length > 0 && !chain.at(-1)!.frame.calls) chain.pop();
    let { kept = 0, stacked = 0 } = chain.at(-1) ?? {};
    for (const store of chain.at(-1)?.frame.stores ?? []) {
      kept += CELL_BYTES * store.cells.length;
      if ("depth" in store) stacked += CELL_BYTES * store.depth;
    }
    this.#places.set(frame, chain.push({ frame, kept, stacked }) - 1);
    this.depth = Math.max(this.depth, chain.length);
    const counted = ALLOWANCE + frame.host.memory + stacked;
    if (kept / counted > this.kept / this.counted) [this.kept, this.counted] = [kept, counted];
  }
}
