import type { Replay } from "./replay.ts";

const MAX_PARKED = 12;
/** A search needs one run to look ahead with, and one to show what it found. */
const MIN_PARKED = 2;
const MAX_PARKED_BYTES = 128 * 2 ** 20;

/** A stretch of the run in which it would pay to have a replay waiting. */
export interface Spot {
  readonly from: number;
  readonly to: number;
}

/**
 * A few paused replays of one run. A machine cannot be copied, since an ISA may keep anything in its
 * context; so any position is reached by the nearest replay that has yet to pass it.
 */
export class Timeline {
  /** The furthest position that any replay has reached. */
  reached = 0;
  /** The last position, once a replay has reached it. */
  length: number | undefined;
  readonly #start: () => Replay;
  /** The longest unused first. */
  readonly #parked: Replay[] = [];
  /** On its way from the start to a spot. */
  #spare: Replay | undefined;
  /** Kept so that the final memory can be read without another run. */
  #ended: Replay | undefined;
  #heaviest = 0;

  constructor(start: () => Replay) {
    this.#start = start;
  }

  /** The position of the replay that `visit` would start from. */
  nearestTo(position: number): number {
    return Math.max(
      0,
      ...this.#parked.map((each) => (each.position <= position ? each.position : 0)),
    );
  }

  /** Lends a replay at `position`, or at the end if that comes first. */
  visit<T>(position: number, use: (replay: Replay) => T): T {
    if (this.#ended && position >= this.#ended.position) return use(this.#ended);
    let nearest: Replay | undefined;
    for (const replay of this.#parked) {
      if (replay.position <= position && replay.position >= (nearest?.position ?? 0)) {
        nearest = replay;
      }
    }
    if (nearest) this.#parked.splice(this.#parked.indexOf(nearest), 1);
    const replay = nearest ?? this.#start();
    replay.advance(position);
    const result = use(replay);
    this.#park(replay, []);
    return result;
  }

  /** Spends up to `steps` on parking a replay in one of the spots. False if none is left to fill. */
  fill(spots: readonly Spot[], steps: number): boolean {
    const room = Math.floor(Math.min(MAX_PARKED, MAX_PARKED_BYTES / this.#heaviest)) - MIN_PARKED;
    const wanted = spots.slice(0, Math.max(0, room));
    const spot = wanted.find((each) => !this.#parked.some((replay) => isIn(each, replay)));
    if (this.#spare && (!spot || this.#spare.position > spot.to)) {
      this.#spare.abandon();
      this.#spare = undefined;
    }
    if (!spot) return false;
    const spare = (this.#spare ??= this.#start());
    spare.advance(Math.min(spot.to, spare.position + steps));
    if (spare.ended || spare.position === spot.to) {
      this.#spare = undefined;
      this.#park(spare, wanted);
    }
    return true;
  }

  close(): void {
    for (const replay of [...this.#parked.splice(0), this.#spare, this.#ended]) replay?.abandon();
    this.#spare = this.#ended = undefined;
  }

  #park(replay: Replay, wanted: readonly Spot[]): void {
    this.reached = Math.max(this.reached, replay.position);
    if (replay.ended) {
      this.length = this.reached = replay.position;
      this.#ended?.abandon();
      this.#ended = replay;
      return;
    }
    const parked = this.#parked;
    parked.push(replay);
    this.#heaviest = Math.max(this.#heaviest, replay.weight);
    const most = Math.max(MIN_PARKED, Math.min(MAX_PARKED, MAX_PARKED_BYTES / this.#heaviest));
    while (parked.length > most) {
      const keepers = wanted.map((spot) => parked.findLast((each) => isIn(spot, each)));
      const oldest = parked.findIndex((each) => !keepers.includes(each));
      parked.splice(oldest, 1)[0]!.abandon();
    }
  }
}

function isIn({ from, to }: Spot, { position }: Replay): boolean {
  return position >= from && position <= to;
}
