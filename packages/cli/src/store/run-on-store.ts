import { decodeText, MAX_SOURCE_SIZE, parseJson, Rejection } from "#core";
import type { Io, Isa, Prepared, Report, RunOptions } from "#core";
import { markCommitted } from "../io/terminal.ts";
import { readStore, replaceStore } from "./replace.ts";

/** A run loses a round only to one that has committed, so this many can share a file at once. */
const MAX_ROUNDS = 100;

/**
 * Runs a program on a store file. If another run commits first, this one starts again from the new
 * contents, as if it had waited its turn. So its output is only in the report.
 */
export async function runOnStore(
  file: string,
  prepared: Prepared,
  options: RunOptions,
): Promise<Report> {
  const fromTheStart = rereadable(options.io);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const bytes = readStore(file);
    const change: { text?: string } = {};
    const input = inputWith(prepared.program.isa, options.input, file, bytes, (text) => {
      change.text = text;
    });
    const report = prepared.run({ ...options, input, io: fromTheStart() });
    if (change.text === undefined || report.status === "rejected") return report;
    if (Buffer.byteLength(change.text) > MAX_SOURCE_SIZE) {
      const limit = `its limit of ${MAX_SOURCE_SIZE / 2 ** 20} MiB`;
      const message = `the store would pass ${limit}, so nothing was written`;
      throw new Rejection([{ file, message }]);
    }
    if (!(await replaceStore(file, bytes, change.text))) continue;
    markCommitted();
    return report;
  }
  throw new Rejection([{ file, message: "the store keeps changing, so nothing was written" }]);
}

/** Standard input can be read only once, so each round is first given what earlier ones read. */
function rereadable(io: Io = {}): () => Io {
  const lines: (string | undefined)[] = [];
  const bytes: number[] = [];
  return () => {
    let [line, byte] = [0, 0];
    const readLine = (): string | undefined => {
      if (line === lines.length) lines.push(io.readLine?.());
      return lines[line++];
    };
    const read = (most: number): Uint8Array => {
      if (byte === bytes.length) for (const each of io.read!(most)) bytes.push(each);
      return Uint8Array.from(bytes.slice(byte, (byte = Math.min(bytes.length, byte + most))));
    };
    return { ...io, readLine, ...(io.read && { read }) };
  };
}

/** An input with a store file's contents, for a run that must leave the file alone. */
export function withCopyOf(file: string, isa: Isa, json: unknown): unknown {
  return inputWith(isa, json, file, readStore(file), () => undefined);
}

function inputWith(
  isa: Isa,
  input: unknown,
  name: string,
  bytes: Uint8Array,
  replace: (text: string) => void,
): unknown {
  if (!isa.withStore) {
    throw new Rejection(`${isa.id} keeps nothing from one run to the next, so it takes no --store`);
  }
  const text = decodeText(bytes, name);
  const json = text.trim() === "" ? undefined : parseJson(text, name);
  return isa.withStore(input, { name, json, replace });
}
