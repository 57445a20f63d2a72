import { closeSync, existsSync, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { getSystemErrorMap } from "node:util";
import { decodeText, fromHex, MAX_SOURCE_SIZE, parseJson, quote, Rejection } from "#core";
import { printVerbatim, readSome } from "./terminal.ts";

/** Every file that this command has read, so that it writes over none of them. */
const filesRead = new Set<string>();

/** The same for every path and link that leads to one file. */
function identityOf({ dev, ino }: { dev: bigint; ino: bigint }): string {
  return `${dev}:${ino}`;
}

/** What messages call a file. `-` is standard input. */
export function nameOf(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

/** A program's `NAME.input.json`, if it has one. */
function inputBeside(path: string): string | undefined {
  const beside = `${path.slice(0, path.length - extname(path).length)}.input.json`;
  return path !== "-" && existsSync(beside) ? beside : undefined;
}

/** Runs `action`, and turns what the system says of `path` into a `Rejection`. */
export function onFile<T>(path: string, verb: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw asRejection(error, path, verb);
  }
}

/** An error of the system's as a `Rejection`. Any other stays as it is. */
export function asRejection(error: unknown, path: string, verb: string): unknown {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (cause === undefined) return error;
  return new Rejection([{ file: nameOf(path), message: `cannot ${verb} it: ${cause}` }]);
}

export function readBytes(path: string): Uint8Array {
  return onFile(path, "read", () => {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    try {
      const chunks: Uint8Array[] = [];
      const buffer = new Uint8Array(2 ** 16);
      // A pipe or a device has no size to ask for, so it is also counted as it comes.
      const stats = fstatSync(descriptor, { bigint: true });
      const stated = Number(stats.size);
      if (stats.isFile()) filesRead.add(identityOf(stats));
      for (let size = 0; Math.max(size, stated) <= MAX_SOURCE_SIZE;) {
        const count = readSome(descriptor, buffer);
        if (count === 0) return Buffer.concat(chunks);
        chunks.push(buffer.slice(0, count));
        size += count;
      }
      const message = `the file passes the limit of ${MAX_SOURCE_SIZE / 2 ** 20} MiB`;
      throw new Rejection([{ file: nameOf(path), message }]);
    } finally {
      if (path !== "-") closeSync(descriptor);
    }
  });
}

export function readText(path: string): string {
  return decodeText(readBytes(path), nameOf(path));
}

/** Hex digits in pairs, with any blanks between them and perhaps `0x` before. Intel HEX stays text. */
export function readHex(path: string): Uint8Array {
  const text = readText(path).replace(/^(\s*)0x/i, "$1");
  if (/^\s*:/.test(text)) return new TextEncoder().encode(text);
  const bytes = fromHex(text.replace(/\s/g, ""));
  if (bytes) return bytes;
  const stray = /[^\s\da-f]/iu.exec(text);
  const line = stray ? text.slice(0, stray.index).split(/\r\n?|\n/).length : undefined;
  const message = stray
    ? `${quote(stray[0])} is not a hex digit`
    : "the last byte has only one hex digit";
  throw new Rejection([{ file: nameOf(path), line, message }]);
}

export function readJson(path: string): unknown {
  return parseJson(readText(path), nameOf(path));
}

/** What `--input` gives, a file or JSON itself, or else what lies beside the program. */
export function readInput(
  program: string,
  given?: string,
): { json: unknown; file: string } | undefined {
  if (given?.trimStart().startsWith("{") && !existsSync(given)) {
    return { json: parseJson(given, "--input"), file: "--input" };
  }
  const path = given ?? inputBeside(program);
  return path === undefined ? undefined : { json: readJson(path), file: nameOf(path) };
}

/** Refuses a place for results that is one of the command's own inputs. Call it before long work. */
export function checkOutput(path: string): void {
  if (path === "-" || !existsSync(path)) return;
  if (!filesRead.has(identityOf(statSync(path, { bigint: true })))) return;
  const message = "the output would overwrite this file, which the command reads";
  throw new Rejection([{ file: path, message, hint: "give the output another name" }]);
}

/** `-` is standard output. */
export function writeFile(path: string, content: string | Uint8Array): void {
  checkOutput(path);
  if (path === "-") printVerbatim(content);
  else
    onFile(path, "write", () => {
      writeFileSync(path, content);
    });
}
