/** Programs as files: the playground's own, which keep the settings, plain source, and machine code. */
import * as z from "zod/mini";
import { decodeText } from "#core/text/source";
import { quoted } from "../format.ts";
import { DESIGN, MAX_FILE, WEFT, type Language } from "../protocol.ts";
import { isaNamedIn } from "./examples.ts";
import { programSchema, type UserProgram } from "./programs.ts";
import { Remote } from "./remote.ts";

const SUFFIX = ".vmloom.json";
const MACHINE_CODE = [".elf", ".hex", ".ihex", ".ihx", ".bin", ".out", ""];
const fileSchema = z.extend(programSchema, { format: z.literal(1) });

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}

export function saveToFile(program: UserProgram): void {
  const json = JSON.stringify({ format: 1, ...program, isUntrusted: undefined }, undefined, 2);
  download(program.name + SUFFIX, `${json}\n`);
}

/** Throws an error whose message is for the user. `languages` has the preferred one first. */
export async function programIn(file: File, languages: readonly Language[]): Promise<UserProgram> {
  if (file.size > MAX_FILE)
    throw new Error(`it is larger than the limit of ${MAX_FILE / 2 ** 20} MiB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const [, name = "", suffix = ""] = /^(.+?)(\.[^.]*)?$/.exec(file.name) ?? [];
  const extension = suffix.toLowerCase();
  if (MACHINE_CODE.includes(extension)) {
    const work = { source: "", input: "", file: file.name, binary: base64Of(bytes) };
    const preferred = languages.find(({ id }) => id !== DESIGN && id !== WEFT)!;
    const remote = new Remote();
    try {
      return {
        ...work,
        name: file.name,
        language: await remote.call("identify", work, preferred.id.split("/")[0]!),
      };
    } finally {
      remote.stop();
    }
  }
  const text = decodeText(bytes).replace(/\r\n?/g, "\n");
  if (extension === ".json") return savedProgramIn(text);

  const named = isaNamedIn(text);
  const fitting = languages.filter((each) => each.extension === extension);
  const language =
    fitting.find(({ id }) => id.split("/")[0] === named) ??
    languages.find(({ id }) => id === named) ??
    fitting[0];
  if (!language) throw new Error(`no ISA here has the extension ${quoted(extension)}`);
  const program = { name, language: language.id, source: text, input: "" };
  if (language.id !== DESIGN) return program;
  return { ...program, source: "", description: text, isUntrusted: true };
}

function base64Of(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

function savedProgramIn(text: string): UserProgram {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Error("it is not valid JSON");
  }
  if (!fileSchema.safeParse(json).success)
    throw new Error("it is not a program that this playground saved");
  const program = programSchema.parse(json);
  return { ...program, isUntrusted: program.description === undefined ? undefined : true };
}
