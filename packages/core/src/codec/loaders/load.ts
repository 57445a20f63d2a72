// From a file to an image and back, for machines that fetch their instructions from memory.
import { hexAddress } from "../../bytes/hex.ts";
import type { Contents, Image, ImageOptions, Loader, Segment } from "../../interfaces/image.ts";
import type { Isa } from "../../interfaces/isa.ts";
import type { Program } from "../../interfaces/program.ts";
import { Problem, quote, Rejection } from "../../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../../text/source.ts";
import { didYouMean } from "../../text/suggest.ts";
import { elfLoader } from "./elf.ts";
import { intelHex, writeIntelHex } from "./intel-hex.ts";
import { writeElf } from "./write-elf.ts";

const MAX_SEGMENTS = 4096;

/** An image, and a file that loads as that image with no options. */
export interface Packed {
  readonly image: Image;
  readonly bytes: Uint8Array;
}

/** How many addresses the memory that holds the code has. */
export function memorySizeOf({ fetchesFrom }: Isa): number {
  return (fetchesFrom as { size?: number } | undefined)?.size ?? 2 ** 32;
}

function endOf({ address, bytes, size = bytes.length }: Segment): number {
  return address + size;
}

/** Bare bytes. An image of the whole memory can only go at address 0. */
function flatLoader(isa: Isa, loadAddress?: number): Loader {
  return {
    name: "flat",
    recognises: () => true,
    load(bytes) {
      const usual = bytes.length === memorySizeOf(isa) ? 0 : (isa.encoding?.loadAddress ?? 0);
      const address = loadAddress ?? usual;
      return { segments: [{ address, bytes }], end: address + bytes.length };
    },
  };
}

function loaderFor(isa: Isa, bytes: Uint8Array, options: ImageOptions, file = ""): Loader {
  const { format, loadAddress } = options;
  const loaders = [...(isa.loaders ?? []), elfLoader(isa), intelHex, flatLoader(isa, loadAddress)];
  const hasEnding = (extension: string): boolean => file.toLowerCase().endsWith(extension);
  const loader =
    format === undefined
      ? (loaders.find(({ extensions }) => extensions?.some(hasEnding)) ??
        loaders.find((each) => each.recognises(bytes)))
      : loaders.find(({ name }) => name === format.toLowerCase());
  if (!loader) {
    const hint = `it loads ${loaders.map(({ name }) => name).join(", ")}`;
    throw new Problem(`${isa.id} has no format ${quote(format!)}`, { hint });
  }
  if (loadAddress !== undefined && loader !== loaders.at(-1)) {
    throw new Problem(`only a flat image takes a load address; this file is ${loader.name}`);
  }
  return loader;
}

/** The name of the loader that would read a file. It is `flat` if none knows the file. */
export function formatOf(isa: Isa, bytes: Uint8Array, file?: string): string {
  return loaderFor(isa, bytes, {}, file).name;
}

/** Reads a file. Faults are thrown as `Problem`s. */
export function loadImage(
  isa: Isa,
  bytes: Uint8Array,
  options: ImageOptions,
  file?: string,
): Packed {
  const loader = loaderFor(isa, bytes, options, file);
  const contents = loader.load(bytes);
  const image = imageOf(isa, contents, options.entry);
  const isPlain =
    options.entry === undefined &&
    options.loadAddress === undefined &&
    formatOf(isa, bytes) === loader.name &&
    image.segments.every((segment) => segment.bytes.buffer === bytes.buffer);
  return isPlain ? { image, bytes } : pack(isa, image);
}

/** Checks that contents fit the machine, and settles where a run starts. */
export function imageOf(isa: Isa, contents: Contents, wanted?: number | string): Image {
  const { symbols = [] } = contents;
  const segments = contents.segments
    .filter((segment) => endOf(segment) > segment.address)
    .sort((a, b) => a.address - b.address);
  checkSegments(isa, segments);
  const named = (name: string): number | undefined =>
    symbols.find((symbol) => symbol.name === name)?.address;
  const chosen = typeof wanted === "string" ? named(wanted) : wanted;
  if (typeof wanted === "string" && chosen === undefined) {
    const names = symbols.map(({ name }) => name);
    throw new Problem(`there is no symbol ${quote(wanted)}`, { hint: didYouMean(wanted, names) });
  }
  const first = contents.sections?.find(({ isCode }) => isCode) ?? contents.segments[0];
  const entry =
    chosen ??
    contents.entry ??
    named("_start") ??
    isa.entry?.({ ...contents, segments }) ??
    first?.address ??
    contents.end;
  if (entry === undefined) throw new Problem("the file has nothing to load");
  if (!(Number.isInteger(entry) && entry >= 0 && entry < memorySizeOf(isa))) {
    throw new Problem(`the entry, ${hexAddress(entry)}, is outside memory`);
  }
  return { ...contents, segments, symbols, entry };
}

function checkSegments(isa: Isa, segments: readonly Segment[]): void {
  if (segments.length > MAX_SEGMENTS) {
    throw new Problem(`the program has more than ${MAX_SEGMENTS} segments`);
  }
  if (segments.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_SOURCE_SIZE) {
    throw new Problem(`the segments pass the limit of ${MAX_SOURCE_SIZE} bytes`);
  }
  const size = memorySizeOf(isa);
  segments.forEach((segment, i) => {
    const { address } = segment;
    const range = `the bytes from ${hexAddress(address)} to ${hexAddress(endOf(segment) - 1)}`;
    if (!Number.isInteger(address) || address < 0 || endOf(segment) > size) {
      throw new Problem(`${range} do not fit in memory, which ends at ${hexAddress(size - 1)}`);
    }
    if (i > 0 && address < endOf(segments[i - 1]!)) throw new Problem(`${range} overlap others`);
  });
}

/** Gives an image its file: bare bytes if those load as the same program, and otherwise ELF. */
export function pack(isa: Isa, image: Image): Packed {
  const [only, another] = image.segments;
  const flat = only?.bytes ?? new Uint8Array();
  if (!another && (!only || endOf(only) === only.address + flat.length)) {
    const loader = loaderFor(isa, flat, {});
    const contents = loader.name === "flat" ? loader.load(flat) : undefined;
    const isSame =
      contents !== undefined &&
      contents.end === image.end &&
      contents.end === (only ? endOf(only) : image.end) &&
      imageOf(isa, contents).entry === image.entry &&
      // An ISA that finds its entry among the symbols needs them, and bare bytes have none.
      isa.entry?.(contents) === isa.entry?.(image);
    if (isSame) return { image, bytes: flat };
  }
  const bytes = writeElf(isa, image);
  return { image: { ...image, segments: elfLoader(isa).load(bytes).segments }, bytes };
}

/** From the lowest address to the highest, with zeros in the gaps. */
function writeFlat({ segments }: Image): Uint8Array {
  const stored = segments.filter(({ bytes }) => bytes.length > 0);
  const [first, last] = [stored[0], stored.at(-1)];
  if (!first || !last) return new Uint8Array();
  const size = last.address + last.bytes.length - first.address;
  if (size > MAX_SOURCE_SIZE) {
    throw new Rejection(`a flat image would take ${size} bytes, as the segments lie far apart`);
  }
  const flat = new Uint8Array(size);
  for (const { address, bytes } of stored) flat.set(bytes, address - first.address);
  return flat;
}

/** A program of a machine that fetches from memory, as a file in one of the built-in formats. */
export function writeImage({ isa, image }: Program, format: "elf" | "ihex" | "flat"): Uint8Array {
  if (!image) throw new Rejection(`${isa.id} has only its bytecode, and no other format`);
  if (format === "elf") return writeElf(isa, image);
  return format === "ihex" ? writeIntelHex(image) : writeFlat(image);
}
