// Intel HEX: a line for each record, of a colon, a length, an address, a type, data and a checksum.
import { ByteWriter } from "../../bytes/bytes.ts";
import { fromHex, toHex } from "../../bytes/hex.ts";
import type { Contents, Image, Loader, Segment } from "../../interfaces/image.ts";
import { Problem } from "../../text/diagnostic.ts";
import { decodeText, sourceOf } from "../../text/source.ts";
import { lastFrom } from "../addresses.ts";

const [DATA, END, SEGMENT_BASE, SEGMENT_ENTRY, LINEAR_BASE, LINEAR_ENTRY] = [0, 1, 2, 3, 4, 5];
/** How many bytes of data each type of record has, where that is fixed. */
const LENGTHS = [undefined, 0, 2, 4, 2, 4];
const BYTES_PER_RECORD = 16;

export const intelHex: Loader = {
  name: "ihex",
  extensions: [".ihex", ".ihx"],
  recognises(bytes) {
    // Without its zeros and byte-order mark, this much of the text is the same in any encoding.
    // Either of the first records will do, since the other may be the damaged one.
    const start = bytes.subarray(0, 256).filter((byte) => byte > 0 && byte < 128);
    const text = String.fromCharCode(...start);
    return /^\s*:[\da-f]{8}/i.test(text) || /^\s*:[^\0-\b]*[\r\n]:[\da-f]{8}/i.test(text);
  },
  load: (bytes) => readRecords(sourceOf(decodeText(bytes)).text),
};

interface HexRecord {
  readonly type: number;
  readonly address: number;
  readonly data: Uint8Array;
}

const sumOf = (bytes: Iterable<number>): number => [...bytes].reduce((a, b) => a + b, 0) & 255;
const numberOf = (bytes: Uint8Array): number => bytes.reduce((a, b) => a * 256 + b, 0);

function recordOf(text: string, line: number): HexRecord {
  const damaged = (what: string): Problem =>
    new Problem(`this Intel HEX file is damaged: ${what}`, {
      at: { line, column: 1, length: text.length },
    });
  const bytes = text.startsWith(":") ? fromHex(text.slice(1)) : undefined;
  if (!bytes) throw damaged("a record is a colon and pairs of hex digits");
  if (bytes.length !== (bytes[0] ?? 0) + 5) throw damaged("a record is not as long as it says");
  if (sumOf(bytes) !== 0) throw damaged("a record's checksum is wrong");
  const [type, data] = [bytes[3]!, bytes.subarray(4, -1)];
  if (type >= LENGTHS.length) throw damaged(`there is no record of type ${type}`);
  if ((LENGTHS[type] ?? data.length) !== data.length) {
    throw damaged(`a record of type ${type} cannot have ${data.length} bytes`);
  }
  return { type, address: numberOf(bytes.subarray(1, 3)), data };
}

function readRecords(text: string): Contents {
  const records: Segment[] = [];
  let base = 0;
  let entry: number | undefined;
  for (let at = 0, line = 1; at < text.length; line++) {
    const stop = text.indexOf("\n", at) + 1 || text.length;
    const written = text.slice(at, stop).trim();
    at = stop;
    if (written === "") continue;
    const { type, address, data } = recordOf(written, line);
    if (type === END) {
      if (text.includes(":", at)) throw new Problem("this Intel HEX file goes on after its end");
      return contentsOf(records, entry);
    }
    if (type === DATA) records.push({ address: base + address, bytes: data });
    else if (type === SEGMENT_BASE) base = numberOf(data) * 16;
    else if (type === LINEAR_BASE) base = numberOf(data) * 2 ** 16;
    else if (type === LINEAR_ENTRY) entry = numberOf(data);
    else if (type === SEGMENT_ENTRY) {
      entry = numberOf(data.subarray(0, 2)) * 16 + numberOf(data.subarray(2));
    }
  }
  throw new Problem("this Intel HEX file is cut short: it has no end record");
}

/** Joins the records that follow one another in memory, in whatever order the file has them. */
function contentsOf(records: Segment[], entry: number | undefined): Contents {
  const runs: { address: number; out: ByteWriter }[] = [];
  for (const { address, bytes } of records.sort((a, b) => a.address - b.address)) {
    const last = runs.at(-1);
    if (!last || last.address + last.out.length !== address)
      runs.push({ address, out: new ByteWriter() });
    runs.at(-1)!.out.bytes(bytes);
  }
  const segments = runs.map(({ address, out }) => ({ address, bytes: out.finish() }));
  const entered = lastFrom(segments, entry ?? -1) ?? segments[0];
  return { entry, segments, end: entered && entered.address + entered.bytes.length };
}

export function writeIntelHex({ segments, entry }: Image): Uint8Array {
  const lines: string[] = [];
  const record = (type: number, address: number, data: Iterable<number>): void => {
    const values = [...data];
    const bytes = Uint8Array.of(values.length, address >>> 8, address, type, ...values);
    lines.push(`:${toHex(Uint8Array.of(...bytes, -sumOf(bytes))).toUpperCase()}\n`);
  };
  let upper = 0;
  for (const { address, bytes } of segments) {
    for (let at = 0; at < bytes.length;) {
      const here = address + at;
      if (here >>> 16 !== upper) record(LINEAR_BASE, 0, [here >>> 24, (upper = here >>> 16)]);
      const count = Math.min(BYTES_PER_RECORD, 2 ** 16 - (here % 2 ** 16));
      record(DATA, here, bytes.subarray(at, (at += count)));
    }
  }
  record(LINEAR_ENTRY, 0, [entry >>> 24, entry >>> 16, entry >>> 8, entry]);
  record(END, 0, []);
  return new TextEncoder().encode(lines.join(""));
}
