import { decodeText, Rejection } from "#core";
import { readBytes } from "./files.ts";
import { readSome } from "./terminal.ts";

const LONGEST_LINE = 2 ** 26;
const CHUNK = 2 ** 16;
const decoder = new TextDecoder("utf-8", { fatal: true });
let unread = "";
let hasStarted = false;
let unreadBytes: Uint8Array = new Uint8Array();

/** The next line of standard input, without its ending; undefined when there is no more. */
export function readLine(): string | undefined {
  let line = "";
  for (let isOver = false; !unread.includes("\n") && !isOver;) {
    line += unread;
    unread = "";
    if (line.length > LONGEST_LINE)
      throw new Rejection(`a line of input passes ${LONGEST_LINE} characters`);
    const more = readMore();
    [unread, isOver] = [more ?? "", more === undefined];
  }
  const end = unread.indexOf("\n");
  line += end < 0 ? unread : unread.slice(0, end);
  unread = end < 0 ? "" : unread.slice(end + 1);
  return end < 0 && line === "" ? undefined : line.replace(/\r$/, "");
}

/** Up to `most` bytes of standard input, as they are; none when there are no more. */
export function readRaw(most: number): Uint8Array {
  if (unread !== "") [unreadBytes, unread] = [Buffer.from(unread), ""];
  if (unreadBytes.length === 0) {
    const buffer = new Uint8Array(CHUNK);
    unreadBytes = buffer.subarray(0, readSome(0, buffer));
  }
  const bytes = unreadBytes.subarray(0, most);
  unreadBytes = unreadBytes.subarray(most);
  return bytes;
}

function readMore(): string | undefined {
  const bytes = readRaw(CHUNK);
  // No terminal sends UTF-16 or UTF-32, so that is a file, and can be read to its end.
  const isWide = !hasStarted && bytes.subarray(0, 2).some((byte) => byte === 0 || byte >= 0xfe);
  hasStarted = true;
  if (isWide) return decodeText(Buffer.concat([bytes, readBytes("-")]), "<stdin>");
  try {
    const text = decoder.decode(bytes, { stream: bytes.length > 0 });
    return bytes.length > 0 ? text : undefined;
  } catch {
    const hint = "convert it, as with `iconv -f cp1252 -t utf-8`";
    throw new Rejection([{ file: "<stdin>", message: "the text is not valid UTF-8", hint }]);
  }
}
