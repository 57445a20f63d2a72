import type { Memory, Term } from "#core";
import { Opaque, type Logic } from "./logic.ts";

/** The most bytes that a load from an unknown address may choose among. */
const MAX_CANDIDATES = 8192;

type Reader = (address: Term) => Term;

/** A memory whose bytes are terms: those stored at known addresses, over all that came before. */
export class SymbolicMemory {
  /** In 64 bits. */
  length: Term;
  readonly #logic: Logic;
  readonly #bigEndian: boolean;
  /** By the ids of its bytes, each word that was stored, so that loading it gives the same term back. */
  readonly #words: Map<string, Term>;
  #cells = new Map<number, Term>();
  #below: Reader;

  constructor(
    logic: Logic,
    bigEndian: boolean,
    length: Term,
    below: Reader,
    words = new Map<string, Term>(),
  ) {
    this.#logic = logic;
    this.#bigEndian = bigEndian;
    this.length = length;
    this.#below = below;
    this.#words = words;
  }

  /** It starts with the bytes of a real memory, which must not change afterwards. */
  static of(logic: Logic, real: Memory, bigEndian: boolean): SymbolicMemory {
    const initial: Reader = (address) => {
      if (address.known !== undefined)
        return logic.constant(8, real.peek(Number(address.known), 1)[0]);
      const cells = real
        .ranges()
        .flatMap(({ address: start, size }) =>
          [...real.peek(start, size).entries()].flatMap(([i, byte]) =>
            byte ? [[start + i, logic.constant(8, byte)] as const] : [],
          ),
        );
      return among(logic, cells, address, logic.constant(8, 0));
    };
    return new SymbolicMemory(
      logic,
      bigEndian,
      logic.constant(64, real.length.toBigInt()),
      remembering(initial),
    );
  }

  copy(): SymbolicMemory {
    const copy = new SymbolicMemory(
      this.#logic,
      this.#bigEndian,
      this.length,
      this.#below,
      this.#words,
    );
    copy.#cells = new Map(this.#cells);
    return copy;
  }

  /** Becomes `other` wherever `mine` does not hold. */
  merge(mine: Term, other: SymbolicMemory): void {
    const logic = this.#logic;
    const pick =
      (a: Reader, b: Reader): Reader =>
      (address) =>
        logic.choose(mine, a(address), b(address));
    const either = pick(this.#reader(), other.#reader());
    const addresses = new Set([...this.#cells.keys(), ...other.#cells.keys()]);
    this.#cells = new Map(Array.from(addresses, (at) => [at, either(logic.constant(32, at))]));
    if (this.#below !== other.#below) this.#below = remembering(pick(this.#below, other.#below));
    this.length = logic.choose(mine, this.length, other.length);
  }

  load(address: Term, width: number): Term {
    const read = this.#reader();
    const bytes = this.#addressesOf(address, width).map(read);
    const joined = (): Term =>
      bytes.reduce((low, high) => this.#logic.make("concat", low.width + 8, [high, low]));
    return this.#words.get(keyOf(bytes)) ?? joined();
  }

  store(address: Term, value: Term, when = this.#logic.yes): void {
    const logic = this.#logic;
    if (when === logic.no) return;
    const word =
      when === logic.yes ? value : logic.choose(when, value, this.load(address, value.width));
    const addresses = this.#addressesOf(address, word.width);
    const bytes = addresses.map((_, i) => logic.make("slice", 8, [word], 8 * i));
    this.#words.set(keyOf(bytes), word);
    if (address.known !== undefined) {
      addresses.forEach((at, i) => this.#cells.set(Number(at.known), bytes[i]!));
      return;
    }
    const before = this.#reader();
    this.#cells = new Map();
    this.#below = remembering((wanted) =>
      addresses.reduce(
        (old, at, i) => logic.choose(logic.compare("eq", wanted, at), bytes[i]!, old),
        before(wanted),
      ),
    );
  }

  /** From the lowest byte of a word to its highest. */
  #addressesOf(address: Term, width: number): Term[] {
    const addresses = Array.from({ length: width / 8 }, (_, i) =>
      this.#logic.apply("add", address, i),
    );
    return this.#bigEndian ? addresses.reverse() : addresses;
  }

  #reader(): Reader {
    const [cells, below] = [this.#cells, this.#below];
    return (address) =>
      address.known === undefined
        ? among(this.#logic, [...cells], address, below(address))
        : (cells.get(Number(address.known)) ?? below(address));
  }
}

const keyOf = (bytes: readonly Term[]): string => bytes.map(({ id }) => id).join();

function among(
  logic: Logic,
  cells: readonly (readonly [number, Term])[],
  address: Term,
  otherwise: Term,
): Term {
  if (cells.length > MAX_CANDIDATES) {
    throw new Opaque(`it loads from an unknown address among more than ${MAX_CANDIDATES} bytes`);
  }
  return cells.reduce(
    (rest, [at, byte]) => logic.choose(logic.compare("eq", address, at), byte, rest),
    otherwise,
  );
}

function remembering(read: Reader): Reader {
  const known = new Map<Term, Term>();
  return (address) => {
    if (!known.has(address)) known.set(address, read(address));
    return known.get(address)!;
  };
}
