import { numberReaderOf, writeChecked, type Wire } from "../bytes/wires.ts";
import type { Operand } from "../interfaces/operand.ts";
import { Problem } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { parseString, printString } from "./literals.ts";
import { operand } from "./operand.ts";
import { sampleInteger } from "./random.ts";

/** `min` and `max` narrow the range that the wire could hold. */
interface Bounds {
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** A label may stand for its address, as where a computed jump's target is pushed. */
  readonly labels?: boolean;
}

/** An integer of any size, in decimal or `0x` hex, or the name of a constant. */
export function bigInteger(name: string, wire: Wire, bounds: Bounds = {}): Operand<bigint> {
  if (typeof wire !== "object") {
    throw new TypeError(`operand ${name}: it needs a wire, such as unsigned(8)`);
  }
  const [min, max] = [BigInt(bounds.min ?? wire.min), BigInt(bounds.max ?? wire.max)];
  const step = wire.step ?? 1n;
  if (min < wire.min || max > wire.max || min % step !== 0n || max % step !== 0n) {
    throw new RangeError(`operand ${name}: ${min} to ${max} does not fit ${wire.name}`);
  }
  const form = `${step > 1n ? `a multiple of ${step}` : "an integer"} from ${min} to ${max}`;
  const fits = (value: bigint): boolean => value >= min && value <= max && value % step === 0n;
  const checked = (value: bigint): bigint => {
    if (!fits(value)) throw new Problem(`\`${name}\` is ${value}, but must be ${form}`);
    return value;
  };
  const spelling = bounds.labels ? `${form}, or a label` : form;
  return operand<bigint>({
    name,
    form: spelling,
    encoding: wire.name,
    mask: wire.mask,
    fromAddress: bounds.labels ? BigInt : undefined,
    parse: (words) => {
      if (words.hasExpressions) return words.expression(form, fits);
      return words.take(spelling, (word) => {
        const text = words.constant(word) ?? word;
        const address = bounds.labels ? words.label(text) : undefined;
        if (address !== undefined) return checked(BigInt(address));
        const value = min >= 0n && text.startsWith("-") ? undefined : words.integer(text);
        return value !== undefined && fits(value) ? value : undefined;
      });
    },
    print: String,
    write: (out, value) => {
      wire.write(out, checked(value));
    },
    read: (from) => checked(wire.read(from)),
    sample: (random) => sampleInteger(random, min / step, max / step) * step,
  });
}

/** As `bigInteger`, for values that a `number` holds exactly. */
export function integer(name: string, wire: Wire, bounds: Bounds = {}): Operand<number> {
  const limit = Number.MAX_SAFE_INTEGER;
  if ((bounds.max ?? wire.max) > limit || (bounds.min ?? wire.min) < -limit) {
    throw new RangeError(`operand ${name}: ${wire.name} overflows a number; use bigInteger`);
  }
  const big = bigInteger(name, wire, bounds);
  const isNarrowed = (bounds.min ?? wire.min) > wire.min || (bounds.max ?? wire.max) < wire.max;
  return operand<number>({
    ...big,
    fromAddress: bounds.labels ? Number : undefined,
    parse: (words) => Number(big.parse(words)),
    print: String,
    write: (out, value) => {
      big.write(out, BigInt(value));
    },
    read: isNarrowed ? (from) => Number(big.read(from)) : numberReaderOf(wire),
    sample: (random) => Number(big.sample(random)),
  });
}

/**
 * One of some words, in any letter case; its value is the word's number. Where several words have
 * one number, the first is printed.
 */
export function choice(
  name: string,
  wire: Wire,
  numbers: Readonly<Record<string, number>>,
): Operand<number> {
  const spellings = Object.keys(numbers);
  const byWord = new Map(spellings.map((word) => [word.toLowerCase(), numbers[word]!]));
  const byNumber = new Map(spellings.toReversed().map((word) => [numbers[word]!, word]));
  const values = [...new Set(byWord.values())];
  const shown =
    spellings.length > 8 ? [...spellings.slice(0, 4), "…", spellings.at(-1)] : spellings;
  const form = `one of ${shown.join(", ")}`;
  const base = integer(name, wire, { min: Math.min(...values), max: Math.max(...values) });
  return operand({
    ...base,
    form,
    spellings,
    parse: (words) =>
      words.take(
        form,
        (word) => byWord.get(word.toLowerCase()),
        (word) => didYouMean(word, spellings),
      ),
    print: (value) => byNumber.get(value)!,
    read: (from) => {
      const value = base.read(from);
      if (!byNumber.has(value)) throw new Problem(`\`${name}\` is ${value}, which is not ${form}`);
      return value;
    },
    sample: (random) => values[Number(sampleInteger(random, 0n, BigInt(values.length - 1)))]!,
  });
}

/** A register, written `r0`, `r1` and so on, or by one of its `aliases`. */
export function register(
  name: string,
  wire: Wire,
  options: { count?: number; prefix?: string; aliases?: Readonly<Record<string, number>> } = {},
): Operand<number> {
  const { count = Number(wire.max) + 1, prefix = "r", aliases } = options;
  const numbered = Array.from({ length: count }, (_, i) => [`${prefix}${i}`, i] as const);
  return choice(name, wire, { ...Object.fromEntries(numbered), ...aliases });
}

/**
 * An address in the code, written as a label or as a number. With `relative`, the bytecode holds
 * its distance from the instruction's own address plus `bias`; the value is always the address.
 */
export function label(
  name: string,
  wire: Wire,
  { relative = false, bias = 0 } = {},
): Operand<number> {
  const read = numberReaderOf(wire);
  const origin = ({ address }: { address: number }): number => (relative ? address + bias : 0);
  return operand({
    name,
    form: "a label",
    encoding: relative ? `${wire.name}, relative` : wire.name,
    mask: wire.mask,
    isLabel: true,
    parse: (words) => {
      const isExact = (value: unknown): boolean => Number.isSafeInteger(Number(value));
      if (words.hasExpressions) return Number(words.expression("a label", isExact));
      return words.take("a label", (word) => {
        const value = words.integer(word) ?? words.label(word);
        return isExact(value) ? Number(value) : undefined;
      });
    },
    print: (value, labelAt) => labelAt(value) ?? String(value),
    write: (out, value) => {
      const what = relative ? "the distance to the label" : "the label's address";
      writeChecked(wire, out, BigInt(value - origin(out)), what);
    },
    read: (from) => read(from) + origin(from),
    // The address nearest to 0 that the wire can reach from there.
    sample: (_, address = 0) => {
      const [from, step] = [origin({ address }), Number(wire.step ?? 1)];
      const distance = Math.min(Math.max(-from, Number(wire.min)), Number(wire.max));
      return from + Math.ceil(distance / step) * step;
    },
  });
}

/** The rest of the statement as a list. Its length goes first in the bytecode. */
export function list<T>(
  name: string,
  length: Wire,
  item: Operand<T>,
  { min = 0, separator = " " } = {},
): Operand<readonly T[]> {
  const mark = separator.trim();
  return operand<readonly T[]>({
    name,
    form: `${min} or more of: ${item.form}`,
    encoding: `${length.name} count, then each ${item.encoding}`,
    parse: (words) => {
      const items: T[] = [];
      while (items.length < min || !words.done) {
        if (items.length > 0 && mark) words.accept(mark);
        items.push(item.parse(words));
      }
      return items;
    },
    print: (items, labelAt) => items.map((value) => item.print(value, labelAt)).join(separator),
    write: (out, items) => {
      writeChecked(length, out, BigInt(items.length), `the length of \`${name}\``);
      for (const value of items) item.write(out, value);
    },
    read: (from) => {
      const items: T[] = [];
      for (let left = length.read(from); left > 0n; left--) items.push(item.read(from));
      if (items.length < min) throw new Problem(`\`${name}\` needs at least ${min} items`);
      return items;
    },
    sample: (random, address) =>
      Array.from({ length: min + random.int(0, 2) }, () => item.sample(random, address)),
  });
}

const SAMPLE_TEXTS = [
  "",
  "\r\0",
  "a",
  "b",
  "hello",
  "two words",
  'a "quote"',
  "tab\tline\n",
  "é;#\\",
  "😀",
];
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A quoted string. In bytecode: its length, its UTF-8, and zeros up to a multiple of `padTo`. */
export function text(name: string, length: Wire, { padTo = 1 } = {}): Operand<string> {
  const padding = (size: number): number => (padTo - (size % padTo)) % padTo;
  return operand({
    name,
    form: "a quoted string",
    encoding: `${length.name} length, then UTF-8`,
    parse: (words) => words.take("a quoted string", (word) => parseString(word)),
    print: (value) => printString(value),
    write: (out, value) => {
      if (/\p{Cs}/u.test(value)) throw new Problem(`\`${name}\` is not valid Unicode`);
      const bytes = new TextEncoder().encode(value);
      writeChecked(length, out, BigInt(bytes.length), `the length of \`${name}\``);
      out.bytes(bytes);
      out.bytes(new Uint8Array(padding(bytes.length)));
    },
    read: (from) => {
      const bytes = from.bytes(Number(length.read(from)));
      if (from.bytes(padding(bytes.length)).some(Boolean)) throw new Problem("padding is not zero");
      try {
        return utf8.decode(bytes);
      } catch {
        throw new Problem(`\`${name}\` is not valid UTF-8`);
      }
    },
    sample: (random) => SAMPLE_TEXTS[random.int(0, SAMPLE_TEXTS.length - 1)]!,
  });
}
