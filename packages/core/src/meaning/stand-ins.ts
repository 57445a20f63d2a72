/** What `run` is given, while it is traced, in place of a memory, the gas and the host. */
import type { Gas } from "../interfaces/effects.ts";
import type { Rates } from "../interfaces/code.ts";
import { bytesOf, DEFAULT_FAULT, storedWidth, type Address, type Memory } from "../state/memory.ts";
import type { MemoryOptions } from "../state/options.ts";
import { trap } from "../state/trap.ts";
import { Bits } from "../values/bits.ts";
import { contentOf, termOf } from "../values/symbols.ts";
import type { Term } from "../values/term.ts";
import { parameterIn, weightIn } from "../gas/rates.ts";
import type { Attempt } from "./explore.ts";
import type { MemoryAccess, Unknown } from "./meaning.ts";

/** An object that gives up on the way as soon as anything is asked of it. */
export function untouchable(attempt: Attempt, what: string): object {
  const giveUp = (): never => attempt.giveUp(`it uses ${what}`);
  return new Proxy(
    {},
    { get: giveUp, set: giveUp, has: giveUp, ownKeys: giveUp, getPrototypeOf: giveUp },
  );
}

/** An unsigned number as a term of `width` bits, or undefined on a way where it is `limit` or more. */
export function below(
  attempt: Attempt,
  value: Address,
  limit: number,
  width: number,
): Term | undefined {
  const { terms } = attempt;
  if (typeof value === "number") {
    return Number.isInteger(value) && value >= 0 && value < limit
      ? terms.constant(width, value)
      : undefined;
  }
  const term = termOf(value.width, value.content);
  const fits = 2 ** term.significant <= limit || attempt.decide(terms.compare("ltU", term, limit));
  return fits ? terms.resize(term, width) : undefined;
}

export class TracedMemory implements Memory {
  /** In 64 bits. */
  lengthNow: Term;
  readonly #attempt: Attempt;
  readonly #options: MemoryOptions;
  readonly #load: Unknown & { kind: "load" };
  /** Those of all the instruction's memories. */
  readonly #stores: MemoryAccess[];

  constructor(
    attempt: Attempt,
    options: MemoryOptions,
    unknowns: { load: Unknown & { kind: "load" }; length: Unknown },
    stores: MemoryAccess[],
  ) {
    const { terms } = attempt;
    this.#attempt = attempt;
    this.#options = options;
    this.#load = unknowns.load;
    this.#stores = stores;
    this.lengthNow = options.grows
      ? terms.unknown(64, unknowns.length)
      : terms.constant(64, options.size);
  }

  get length(): Bits<64> {
    return new Bits(64, contentOf<bigint>(this.lengthNow));
  }

  load<N extends number>({ width }: { readonly width: N }, at: Address): Bits<N> {
    const { terms, loads } = this.#attempt;
    const { read } = this.#load;
    const [address, count] = [this.#addressOf(at), bytesOf(width)];
    for (const store of this.#stores.filter((each) => each.read === read)) {
      const distance = terms.apply("add", terms.apply("sub", address, store.address), count - 1);
      const overlaps = terms.compare("ltU", distance, count - 1 + store.value.width / 8);
      if (this.#attempt.decide(overlaps)) this.#attempt.giveUp("it loads what it has just stored");
    }
    const value = terms.unknown(width, this.#load, [address]);
    loads.push({ read, when: terms.truth(true), address, value });
    return new Bits(width, value);
  }

  store(at: Address, stored: Bits): void {
    const value = termOf(8 * bytesOf(storedWidth(stored)), stored.content);
    const when = this.#attempt.terms.truth(true);
    this.#stores.push({ read: this.#load.read, when, address: this.#addressOf(at), value });
  }

  grow(length: Address): void {
    const { terms, loads } = this.#attempt;
    const wanted = below(this.#attempt, length, this.#options.size + 1, 64) ?? this.#fault();
    if (!this.#options.grows) return;
    // Accesses are held to the final length, so one that came before must fit the present length.
    for (const { read, address, value } of [...loads, ...this.#stores]) {
      const end = terms.apply("add", terms.resize(address, 64), value.width / 8);
      const isOutside =
        read === this.#load.read && this.#attempt.decide(terms.compare("ltU", this.lengthNow, end));
      if (isOutside) this.#fault();
    }
    this.lengthNow = terms.choose(
      terms.compare("ltU", this.lengthNow, wanted),
      wanted,
      this.lengthNow,
    );
  }

  read(): never {
    return this.#attempt.giveUp("it reads a range of memory");
  }

  write(): never {
    return this.#attempt.giveUp("it writes a range of memory");
  }

  peek(): never {
    return this.read();
  }

  ranges(): never {
    return this.read();
  }

  attach(): never {
    return this.#attempt.giveUp("it attaches a device");
  }

  clear(): never {
    return this.write();
  }

  #addressOf(address: Address): Term {
    return below(this.#attempt, address, 2 ** 32, 32) ?? this.#fault();
  }

  #fault(): never {
    return trap(this.#options.fault ?? DEFAULT_FAULT);
  }
}

/** No run has this much gas, so a term for a charge below it cannot overflow. */
export const UNAFFORDABLE = 2 ** 53;

export class TracedGas implements Gas {
  /** In 64 bits. */
  charged: Term;
  readonly #attempt: Attempt;
  readonly #rates: Rates;
  readonly #before: Term;

  constructor(attempt: Attempt, rates: Rates, left: Unknown) {
    this.#attempt = attempt;
    this.#rates = rates;
    this.#before = attempt.terms.unknown(64, left);
    this.charged = attempt.terms.constant(64, 0);
  }

  get left(): Bits<64> {
    return new Bits(64, this.#attempt.terms.apply("sub", this.#before, this.charged));
  }

  charge(counter: string, amount: Bits | number = 1): void {
    const { terms } = this.#attempt;
    const weight = weightIn(this.#rates, counter);
    if (weight === 0) return;
    const count =
      below(this.#attempt, amount, Math.ceil(UNAFFORDABLE / weight), 64) ?? trap("OutOfGas");
    this.charged = terms.apply("add", this.charged, terms.apply("mul", count, weight));
  }

  refund(): never {
    return this.#attempt.giveUp("it adds to the refund");
  }

  parameter(name: string): number {
    return parameterIn(this.#rates, name);
  }
}
