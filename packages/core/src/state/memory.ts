import { Bits } from "../values/bits.ts";
import type { Host } from "./host.ts";
import type { DeviceOn, MemoryOptions } from "./options.ts";
import { BLANK, PageCache, REFUSED } from "./page-cache.ts";
import { bytesIn, Pages } from "./pages.ts";
import { trap } from "./trap.ts";
import { readWide, scratch, scratchView, writeWide } from "./wide.ts";

/** An unsigned address of any width. */
export type Address = Bits | number;

/** A memory as an instruction or a hook sees it. An access outside it traps as it was declared to. */
export interface Memory<Machine = never> {
  /** `type` is `bits(n)`, for a whole number of bytes. */
  load<N extends number>(type: { readonly width: N }, address: Address): Bits<N>;
  store(address: Address, value: Bits): void;
  /** In bytes. A memory that `grows` starts with none. */
  readonly length: Bits<64>;
  /** Makes a memory that `grows` at least this long. */
  grow(length: Address): void;

  // A way through an instruction that uses one of the rest cannot be compiled.

  /** A copy of `count` bytes. */
  read(address: number, count: number): Uint8Array;
  write(address: number, bytes: ArrayLike<number>): void;
  /** As `read`, for a person to look at: it asks no device, and gives zeros outside the memory. */
  peek(address: number, count: number): Uint8Array;
  /** The ranges that have been written to, in whole pages and in order. The rest is zeros. */
  ranges(): { address: number; size: number }[];
  /** Gives a range of addresses to a device, for the rest of the run. */
  attach(device: DeviceOn<Machine>): void;
  /** Empties it, and releases its bytes. */
  clear(): void;
}

/** Who wants to know what happens in a memory. */
export interface Listeners {
  /** Before each access by the guest that `step` makes. */
  access?: (kind: "read" | "write", address: number, count: number) => void;
  /** Before a watched byte changes. */
  change?: (address: number) => void;
  /** When the answers of `plainBytes` for a range have changed. */
  plainness?: (from: number, to: number) => void;
}

export const DEFAULT_FAULT = "AccessFault";

/** A memory in a running machine. */
export class MemoryStore<Machine = never> implements Memory<Machine> {
  /** A memory has no cells; this lets code that walks all the stores treat it as empty. */
  readonly cells: unknown[] = [];
  readonly options: MemoryOptions<Machine>;
  readonly pages: Pages;
  readonly devices: DeviceOn<Machine>[];
  readonly listeners: Listeners = {};
  /** The addresses below this exist. */
  limit: number;
  readonly #host: Host;
  readonly #machine: Machine;
  readonly #pageSize: number;
  readonly #littleEndian: boolean;
  /** By page, a 1 for each byte whose change must be heard of. */
  #watched: Map<number, Uint8Array> | undefined;
  #counted = 0;
  #cache: PageCache | undefined;

  constructor(options: MemoryOptions<Machine>, host: Host, machine: Machine) {
    this.options = options;
    this.#host = host;
    this.#machine = machine;
    this.pages = new Pages(pageShiftOf(options));
    this.#pageSize = 1 << this.pages.shift;
    this.#littleEndian = !options.bigEndian;
    this.devices = [...(options.devices ?? [])];
    this.limit = options.grows ? 0 : options.size;
  }

  get length(): Bits<64> {
    return new Bits(64, BigInt(this.limit));
  }

  load<N extends number>({ width }: { readonly width: N }, address: Address): Bits<N> {
    const [at, count] = [numberOf(address), bytesOf(width)];
    if (!this.listeners.access && this.canLoad(at, count)) {
      if (count > 4) return new Bits(width, this.loadBigInt(at, count));
      return new Bits(width, BigInt(this.loadNumber(at, count)));
    }
    this.#check("read", at, count, this.options.aligned);
    const device = this.#deviceFor(at, count);
    if (!device) return new Bits(width, this.#join(this.#read(at, count)));
    const value = device.read?.(at, count, this.#machine) ?? 0;
    return new Bits(width, BigInt.asUintN(width, BigInt(value)));
  }

  store(address: Address, value: Bits): void {
    const [at, count] = [numberOf(address), bytesOf(storedWidth(value))];
    if (!this.listeners.access && this.canStore(at, count)) {
      if (count > 4) this.storeBigInt(at, count, value.toBigInt());
      else this.storeNumber(at, count, value.toNumber());
      return;
    }
    this.#check("write", at, count, this.options.aligned);
    const device = this.#deviceFor(at, count);
    if (device) device.write?.(at, value.toNumber(), count, this.#machine);
    else this.#write(at, this.#split(value.toBigInt(), count));
  }

  grow(length: Address): void {
    const wanted = numberOf(length);
    if (wanted <= this.limit) return;
    if (wanted > this.options.size)
      this.#fault(`the memory cannot grow past ${this.options.size} bytes`);
    this.#count(wanted - this.limit);
    this.limit = wanted;
  }

  read(address: number, count: number): Uint8Array {
    if (count > 0) this.#check("read", address, count, false);
    return this.#read(address, count);
  }

  write(address: number, bytes: ArrayLike<number>): void {
    if (bytes.length > 0) this.#check("write", address, bytes.length, false);
    this.#write(address, bytes instanceof Uint8Array ? bytes : Uint8Array.from(bytes));
  }

  peek(address: number, count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    const end = Math.min(address + count, this.limit);
    for (let at = Math.max(0, address); at < end; at += this.#pageSize - (at % this.#pageSize)) {
      const page = this.pages.at(at);
      const offset = at % this.#pageSize;
      if (page) bytes.set(bytesIn(page).subarray(offset, offset + end - at), at - address);
    }
    return bytes;
  }

  ranges(): { address: number; size: number }[] {
    const ranges: { address: number; size: number }[] = [];
    for (const number of this.pages.numbers.toSorted((a, b) => a - b)) {
      const [address, last] = [number * this.#pageSize, ranges.at(-1)];
      const size = Math.min(this.#pageSize, this.limit - address);
      if (last && last.address + last.size === address) last.size += size;
      else if (size > 0) ranges.push({ address, size });
    }
    return ranges;
  }

  attach(device: DeviceOn<Machine>): void {
    const fault = deviceFault(device, this.options.size);
    if (fault) throw new RangeError(fault);
    this.devices.push(device);
    this.#cache?.clear();
    this.listeners.plainness?.(device.address, device.address + device.size);
  }

  clear(): void {
    const ranges = this.#watched || this.listeners.plainness ? this.ranges() : [];
    for (const { address, size } of ranges) this.#announce(address, new Uint8Array(size));
    this.pages.clear();
    this.#cache?.clear();
    this.#count(-this.#counted);
    if (this.options.grows) this.limit = 0;
    for (const { address, size } of ranges) this.listeners.plainness?.(address, address + size);
  }

  // The rest is for engines. They make the plain accesses, and leave any other to `step`.

  get cache(): PageCache {
    return (this.#cache ??= new PageCache());
  }

  /** The page for a plain access that lies in one, and otherwise `REFUSED`. It is cached if it can be. */
  pageFor(kind: "load" | "store", address: number, count: number): DataView {
    const start = address - (address % this.#pageSize);
    const isPlain = kind === "load" ? this.canLoad(address, count) : this.canStore(address, count);
    if (!isPlain || address + count > start + this.#pageSize) return REFUSED;
    const page = this.pages.at(address);
    if (
      page &&
      start + this.#pageSize <= this.limit &&
      !this.#touchesDevice(start, this.#pageSize)
    ) {
      const number = address >>> this.pages.shift;
      this.cache.add(number, page, this.#watched?.get(number));
    }
    return page ?? BLANK;
  }

  /** Moves the bytes into a flat array for WebAssembly to work on, or without one, out again. */
  moveTo(home: Uint8Array | undefined): void {
    this.pages.moveTo(home);
    this.#cache?.clear();
  }

  /** Whether a load does nothing but read the memory's own bytes. */
  canLoad(address: number, count: number): boolean {
    if (!(address >= 0 && address + count <= this.limit)) return false;
    if (this.options.aligned && address % count !== 0) return false;
    return this.devices.length === 0 || !this.#touchesDevice(address, count);
  }

  /** Whether a store does nothing but write the memory's own bytes. */
  canStore(address: number, count: number): boolean {
    if (!this.canLoad(address, count)) return false;
    const first = this.plainBytes(address, count);
    return first === count || this.plainBytes(address + first, count - first) === count - first;
  }

  /** How many bytes from `address` on can be stored to plainly, up to `most` and within one page. */
  plainBytes(address: number, most: number): number {
    if (!this.pages.at(address)) return 0;
    const offset = address & (this.#pageSize - 1);
    let count = Math.min(most, this.#pageSize - offset, this.limit - address);
    for (const device of this.devices) {
      if (device.address + device.size > address) count = Math.min(count, device.address - address);
    }
    const watched = this.#watched?.get(address >>> this.pages.shift);
    for (let i = 0; watched && i < count; i++) if (watched[offset + i]) return i;
    return Math.max(0, count);
  }

  /** A plain load of at most 4 bytes, unsigned. */
  loadNumber(address: number, count: number): number {
    const offset = address & (this.#pageSize - 1);
    if (count === 3 || offset + count > this.#pageSize)
      return Number(this.loadBigInt(address, count));
    const page = this.pages.at(address);
    if (!page) return 0;
    if (count === 4) return page.getUint32(offset, this.#littleEndian);
    return count === 1 ? page.getUint8(offset) : page.getUint16(offset, this.#littleEndian);
  }

  /** A plain store of at most 4 bytes. */
  storeNumber(address: number, count: number, value: number): void {
    const offset = address & (this.#pageSize - 1);
    const page = this.pages.at(address)!;
    if (count === 3 || offset + count > this.#pageSize)
      this.storeBigInt(address, count, BigInt(value));
    else if (count === 4) page.setUint32(offset, value, this.#littleEndian);
    else if (count === 1) page.setUint8(offset, value);
    else page.setUint16(offset, value, this.#littleEndian);
  }

  loadBigInt(address: number, count: number): bigint {
    const [page, offset] = [this.pages.at(address), address & (this.#pageSize - 1)];
    if (!page || offset + count > this.#pageSize) return this.#join(this.peek(address, count));
    return readWide(page, offset, count, this.#littleEndian);
  }

  storeBigInt(address: number, count: number, value: bigint): void {
    const [page, offset] = [this.pages.at(address), address & (this.#pageSize - 1)];
    if (!page || offset + count > this.#pageSize) this.#put(address, this.#split(value, count));
    else writeWide(page, offset, count, value, this.#littleEndian);
  }

  /** Puts a program's bytes in place. No device hears of it. */
  place(address: number, bytes: Uint8Array): void {
    this.#put(address, bytes);
  }

  /** Starts or stops telling `listeners.change` of a range. */
  watch(from: number, to: number, on: boolean): void {
    const watched = (this.#watched ??= new Map<number, Uint8Array>());
    for (let at = from; at < to; at += this.#pageSize - (at % this.#pageSize)) {
      const number = at >>> this.pages.shift;
      if (!watched.has(number)) watched.set(number, new Uint8Array(this.#pageSize));
      const offset = at % this.#pageSize;
      watched.get(number)!.fill(Number(on), offset, offset + to - at);
    }
    this.#cache?.clear();
    this.listeners.plainness?.(from, to);
  }

  /** Whether nothing in the page of `address` is watched or is a device's. */
  isOrdinaryPage(address: number): boolean {
    const start = address - (address % this.#pageSize);
    return (
      !this.#watched?.has(address >>> this.pages.shift) &&
      !this.#touchesDevice(start, this.#pageSize)
    );
  }

  #check(kind: "read" | "write", address: number, count: number, aligned?: boolean): void {
    if (!(address >= 0 && address + count <= this.limit && Number.isInteger(address))) {
      this.#fault(`${describe(kind, address, count)} is outside the memory`);
    }
    if (aligned && address % count !== 0)
      this.#fault(`${describe(kind, address, count)} is not aligned`);
    this.listeners.access?.(kind, address, count);
  }

  #fault(message: string): never {
    return trap(this.options.fault ?? DEFAULT_FAULT, message);
  }

  #touchesDevice(address: number, count: number): boolean {
    return this.devices.some(
      (each) => address < each.address + each.size && each.address < address + count,
    );
  }

  /** The device that takes an access whole. Any other access reaches devices a byte at a time. */
  #deviceFor(address: number, count: number): DeviceOn<Machine> | undefined {
    if (count > 4) return undefined;
    return this.devices.findLast(
      (each) => address >= each.address && address + count <= each.address + each.size,
    );
  }

  #read(address: number, count: number): Uint8Array {
    const bytes = this.peek(address, count);
    if (!this.#touchesDevice(address, count)) return bytes;
    return bytes.map((byte, i) => {
      const device = this.#deviceFor(address + i, 1);
      return device ? (device.read?.(address + i, 1, this.#machine) ?? 0) : byte;
    });
  }

  #write(address: number, bytes: Uint8Array): void {
    if (!this.#touchesDevice(address, bytes.length)) {
      this.#put(address, bytes);
      return;
    }
    bytes.forEach((byte, i) => {
      const device = this.#deviceFor(address + i, 1);
      if (device) device.write?.(address + i, byte, 1, this.#machine);
      else this.#put(address + i, Uint8Array.of(byte));
    });
  }

  #put(address: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const at = address + done;
      const offset = at % this.#pageSize;
      const part = bytes.subarray(done, done + this.#pageSize - offset);
      const page = this.pages.at(at) ?? this.#makePage(at - offset);
      if (this.#watched?.has(at >>> this.pages.shift)) this.#announce(at, part);
      bytesIn(page).set(part, offset);
      done += part.length;
    }
  }

  /** Tells of each watched byte that is about to change. */
  #announce(address: number, bytes: Uint8Array): void {
    if (!this.#watched) return;
    bytes.forEach((byte, i) => {
      const at = address + i;
      const isWatched = this.#watched!.get(at >>> this.pages.shift)?.[at % this.#pageSize];
      if (isWatched && this.loadNumber(at, 1) !== byte) this.listeners.change?.(at);
    });
  }

  #makePage(start: number): DataView {
    if (!this.options.grows) this.#count(Math.min(this.#pageSize, this.limit - start));
    const page = this.pages.make(start);
    this.listeners.plainness?.(start, start + this.#pageSize);
    return page;
  }

  #count(bytes: number): void {
    if (bytes > 0) this.#host.allocate(bytes);
    else this.#host.release(-bytes);
    this.#counted += bytes;
  }

  #join(bytes: Uint8Array): bigint {
    scratch.set(bytes);
    return readWide(scratchView, 0, bytes.length, this.#littleEndian);
  }

  #split(value: bigint, count: number): Uint8Array {
    writeWide(scratchView, 0, count, value, this.#littleEndian);
    return scratch.slice(0, count);
  }
}

/** Pages have 4 KiB, or 64 KiB in a fixed memory of more than 16 MiB. */
export function pageShiftOf({ size, grows }: MemoryOptions): number {
  return grows || size <= 2 ** 24 ? 12 : 16;
}

export function deviceFault({ address, size }: DeviceOn<never>, limit: number): string | undefined {
  const fits = Number.isInteger(address) && Number.isInteger(size) && address >= 0 && size > 0;
  if (fits && address + size <= limit) return undefined;
  return `a device needs an \`address\` and a \`size\` inside the memory, not ${address} and ${size}`;
}

export function bytesOf(width: number): number {
  if (width % 8 === 0) return width / 8;
  throw new TypeError(`memory is read and written in whole bytes, not in ${width} bits`);
}

export function storedWidth(value: unknown): number {
  if (value instanceof Bits) return (value as Bits).width;
  throw new TypeError("store takes an address, then a typed value such as bits(8)(0)");
}

function numberOf(address: Address): number {
  return typeof address === "number" ? address : address.toNumber();
}

function describe(kind: string, address: number, count: number): string {
  const where = address >= 0 ? `0x${address.toString(16)}` : address;
  return `a ${kind} of ${count} ${count === 1 ? "byte" : "bytes"} at ${where}`;
}
