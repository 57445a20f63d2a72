/** Accesses that no instruction declares ahead: those of memories and of keyed storage. */
import { hexAddress, toHex } from "../bytes/hex.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { StepValues } from "../meaning/pseudo-code.ts";
import { keyedRow } from "../runtime/state.ts";
import { MemoryStore } from "../state/memory.ts";
import type { DeviceOn } from "../state/options.ts";
import { bitsOf, bounded } from "./values.ts";
import type { Touched } from "./view.ts";

/** An access that is about to happen. */
export type Heard = { readonly where: string; readonly kind: "read" | "write" } & (
  | { readonly memory: MemoryStore<unknown>; readonly address: number; readonly length: number }
  | { readonly key: unknown; label(): string; shown(): Touched }
);

/** Tells `hear` of each access to a frame's memories and the run's keyed storage, until told to stop. */
export function listenTo(frame: Frame, hear: (access: Heard) => void): () => void {
  const { storage, keyed = {} } = frame.program.isa;
  const undo: (() => void)[] = [];
  Object.keys(storage).forEach((where, i) => {
    const memory = frame.stores[i];
    if (!(memory instanceof MemoryStore)) return;
    const { listeners } = memory;
    listeners.access = (kind, address, length) => {
      hear({ where, kind, memory: memory, address, length });
    };
    undo.push(() => (listeners.access = undefined));
  });
  for (const [where, declared] of Object.entries(keyed)) {
    const store = frame.of(declared);
    const { listener } = store;
    store.listener = (kind, key, value) => {
      const label = (): string => declared.showKey?.(key) ?? String(key);
      const shown = (): Touched => ({
        where,
        label: label(),
        ...bounded(value === undefined ? "none" : keyedRow(declared, [key, value]).value),
      });
      hear({ where, kind, key, label, shown });
    };
    undo.push(() => (store.listener = listener));
  }
  return () => {
    for (const each of undo) each();
  };
}

/** A step may touch any number of places. Only so many are shown. */
const MAX_ACCESSES = 64;
/** A longer access is shown as bytes, and not as a number. */
const WIDEST = 32;

export interface Access {
  readonly kind: "read" | "write";
  readonly touched: Touched;
  readonly memory?: MemoryStore<unknown>;
  /** For a memory: the bytes as a number, unless there are many. */
  readonly value?: bigint;
}

/** Runs `action`, and gives the accesses that it made in these frames, with their values. */
export function accessesDuring(frames: readonly Frame[], action: () => void): Access[] {
  const heard: { access: Heard; bytes?: Uint8Array; fromDevice?: bigint }[] = [];
  const stops = frames.flatMap((frame) => [
    listenTo(frame, (access) => {
      if (heard.length === MAX_ACCESSES) return;
      heard.push({ access, bytes: access.kind === "read" ? bytesOf(access) : undefined });
    }),
    overhearDevices(frame, (address, length, value) => {
      const last = heard.at(-1);
      const isWhole =
        last &&
        "address" in last.access &&
        last.access.address === address &&
        last.access.length === length;
      if (isWhole) last.fromDevice = BigInt.asUintN(8 * length, BigInt(value));
    }),
  ]);
  try {
    action();
  } finally {
    for (const stop of stops.reverse()) stop();
  }
  return heard.map(({ access, bytes = bytesOf(access)!, fromDevice }): Access => {
    const { kind, where } = access;
    if ("key" in access) return { kind, touched: access.shown() };
    const { memory, address, length } = access;
    const place = { where, label: hexAddress(address), range: { address, length } };
    if (length > WIDEST)
      return {
        kind,
        memory,
        touched: { ...place, text: `${toHex(bytes)}…`, type: `${length} bytes` },
      };
    const value =
      fromDevice ?? BigInt(`0x${toHex(memory.options.bigEndian ? bytes : bytes.reverse())}`);
    const bits = bitsOf(value, 8 * length);
    return { kind, memory, value, touched: { ...place, text: bits.hex, bits } };
  });
}

/** What a step loaded from a frame's memory. */
export function loadedBy(accesses: readonly Access[], frame: Frame): StepValues["loaded"] {
  return (storage, address, width) =>
    accesses.find(({ kind, memory, touched: { range } }) => {
      const isThere = range?.address === address && 8 * range.length === width;
      return (
        kind === "read" && isThere && memory === frame.stores[frame.code.storage.indexOf(storage)]
      );
    })?.value;
}

function bytesOf(access: Heard): Uint8Array | undefined {
  return "memory" in access
    ? access.memory.peek(access.address, Math.min(access.length, WIDEST))
    : undefined;
}

/** What a device is given or answers is in no memory, so for one step each is wrapped. */
function overhearDevices(
  frame: Frame,
  hear: (address: number, length: number, value: number) => void,
): () => void {
  const wrapped = (device: DeviceOn<unknown>): DeviceOn<unknown> => ({
    address: device.address,
    size: device.size,
    read(address, length, machine) {
      const value = device.read?.(address, length, machine) ?? 0;
      hear(address, length, value);
      return value;
    },
    write(address, value, length, machine) {
      hear(address, length, value);
      device.write?.(address, value, length, machine);
    },
  });
  const lists = frame.stores.flatMap((store) =>
    store instanceof MemoryStore ? [store.devices] : [],
  );
  const originals = lists.map((devices) =>
    devices.splice(0, devices.length, ...devices.map(wrapped)),
  );
  return () => {
    lists.forEach((devices, i) => devices.splice(0, originals[i]!.length, ...originals[i]!));
  };
}
