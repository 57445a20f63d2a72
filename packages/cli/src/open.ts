import { extname } from "node:path";
import type { Plugins } from "#check/plugins";
import { checkInput, decodeText, elfMachineName, formatOf, fromHex, load, Rejection } from "#core";
import type { Isa, Program } from "#core";
import { nameOf, readBytes, readHex, readInput } from "./io/files.ts";
import type { ProgramOptions } from "./options.ts";
import { isBuiltIn, loadIsas } from "./plugins/load.ts";

/** A program that a command was given, with all that goes with it. */
export interface Opened {
  readonly plugins: Plugins;
  readonly isa: Isa;
  readonly program: Program;
  /** The input as JSON; for a run, `input` is the same already checked. */
  readonly json: unknown;
  readonly input: unknown;
  /** What `load` was given, so that another ISA or process can load the same. */
  readonly code: string | Uint8Array;
  readonly language: string | undefined;
}

/** A first line with text that is a comment in anyone's style and names the ISA: `; isa: vril`. */
const ISA_COMMENT =
  /^[^\S\r\n]*(?:#comment|[^\w\s]+)[^\S\r\n]*"?isa[^\S\r\n]*:[^\S\r\n]*["'`]?([\w-]+)(?:[^\w\r\n]*$)?/im;

/** The second is solc's. */
const BINARY = [".bin", ".bin-runtime"];

/** With `bytecode`, a file is taken for bytecode unless its extension says that it is source. */
export async function openProgram(
  path: string,
  options: ProgramOptions,
  { bytecode = false } = {},
): Promise<Opened> {
  const file = nameOf(path);
  const extension = extname(path).toLowerCase();
  const read = extension === ".hex" ? readHex(path) : readBytes(path);
  const bytes = BINARY.includes(extension) ? (spelledIn(read) ?? read) : read;
  const machine = elfMachineOf(bytes);
  const isBinary =
    options.bytecode === true ||
    (machine ?? options.format ?? options.loadAddress) !== undefined ||
    [...BINARY, ".hex", ".elf"].includes(extension);

  const id = (options.isa ?? (isBinary ? undefined : isaNamedIn(bytes)))?.toLowerCase();
  const plugins = await loadIsas([id ?? machine ?? extension], options.plugin);
  const isa = id === undefined ? isaFor(plugins, machine ?? extension, file) : plugins.isa(id);
  const language = options.language ?? languageFor(isa, extension);
  const hasSourceName = language !== undefined || extension === isa.extension;
  // Any bytes at all are a flat image, so text is never taken for one unless the user says so.
  const mayBeBytecode =
    bytecode && options.isa !== undefined && !(isa.fetchesFrom && looksLikeText(bytes));
  const isSource = isa.fetchesFrom
    ? !isBinary && formatOf(isa, bytes, file) === "flat" && (hasSourceName || !mayBeBytecode)
    : (!options.bytecode && hasSourceName) || !(isBinary || mayBeBytecode);
  const code = isSource ? readSource(bytes, file).text : bytes;

  const { json: given } = readInput(path, options.input) ?? { json: {} };
  const json = isa.resolveInput ? await isa.resolveInput(given) : given;
  const input = checkInput(isa, json);
  try {
    const { format, loadAddress, entry } = options;
    const program = load(isa, code, { file, language, input, format, loadAddress, entry });
    // An image's own bytes load as the same program without the flags or the file's name.
    const same = program.image && (!isSource || entry !== undefined) ? program.bytes : code;
    return { plugins, isa, program, json, input, code: same, language };
  } catch (error) {
    const isMisread = !isSource && !isa.fetchesFrom && looksLikeText(bytes);
    if (!(error instanceof Rejection && isMisread)) throw error;
    const hint = "this is text, but was read as bytecode, which `vmloom asm FILE -o OUT` writes";
    throw new Rejection(error.diagnostics.map((fault) => ({ ...fault, hint })));
  }
}

/** solc writes hex into a `.bin` file. No real bytecode is 32 hex digits or more, and nothing else. */
function spelledIn(bytes: Uint8Array): Uint8Array | undefined {
  if (!/^(0x)?[\da-f]{32}/i.test(String.fromCharCode(...bytes.subarray(0, 34)))) return undefined;
  return fromHex(new TextDecoder().decode(bytes).replace(/^0x/i, "").trimEnd());
}

/** The number of the machine that an ELF file is for. */
function elfMachineOf(bytes: Uint8Array): number | undefined {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "\x7fELF") return undefined;
  const [low = 0, high = 0] = bytes[5] === 2 ? [bytes[19], bytes[18]] : [bytes[18], bytes[19]];
  return low + 256 * high;
}

/** The ISA in a first-line comment. A file that is no text may yet be one that a loader reads. */
function isaNamedIn(bytes: Uint8Array): string | undefined {
  try {
    return readSource(bytes, "").named;
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

function looksLikeText(bytes: Uint8Array): boolean {
  return /^[\t\r\n -~]{4,}$/.test(new TextDecoder().decode(bytes.subarray(0, 1000)));
}

/** A line that only names the ISA is blanked, since the ISA may have no comments of that style. */
function readSource(bytes: Uint8Array, file: string): { named?: string; text: string } {
  const text = textOf(bytes, file);
  const [, blank = "", first = ""] = /^(\s*[\r\n])?(.*)/.exec(text.slice(0, 1000))!;
  const [comment, named] = ISA_COMMENT.exec(first) ?? [];
  return {
    named,
    text: comment === first ? blank + text.slice(blank.length + first.length) : text,
  };
}

function textOf(bytes: Uint8Array, file: string): string {
  try {
    return decodeText(bytes, file);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const or = "if it is bytecode, name it .bin or give --bytecode";
    throw new Rejection(
      error.diagnostics.map((fault) => ({
        ...fault,
        hint: fault.hint ? `${fault.hint}; ${or}` : or,
      })),
    );
  }
}

function languageFor({ languages = {} }: Isa, extension: string): string | undefined {
  return Object.keys(languages).find((id) => languages[id]!.extension === extension);
}

function takes(isa: Isa, key: string | number): boolean {
  if (typeof key === "number")
    return !!isa.fetchesFrom && (isa.encoding?.elf?.machine ?? 0) === key;
  const hasLoader = isa.loaders?.some(({ extensions }) => extensions?.includes(key)) ?? false;
  return isa.extension === key || languageFor(isa, key) !== undefined || hasLoader;
}

/** `key` is the file's extension, or the machine that an ELF file is for. */
function isaFor({ isas }: Plugins, key: string | number, file: string): Isa {
  const takers = isas.filter((isa) => takes(isa, key));
  // A variant that only inherits the extension does not take its base's files.
  const owners = takers.filter(({ id, variantOf }) =>
    takers.every((base) => base.id !== variantOf || base.id === id),
  );
  const preferred = takers.find(
    (isa) => isa.languages?.[languageFor(isa, String(key)) ?? ""]?.preferredIsa === isa.id,
  );
  const found = owners.findLast((isa) => !isBuiltIn(isa)) ?? preferred ?? owners[0] ?? takers[0];
  if (found) return found;
  if (typeof key === "number") {
    const message = `this ELF file is for ${elfMachineName(key)}, which no ISA here runs`;
    throw new Rejection([{ file, message, hint: "give --plugin for an ISA of your own" }]);
  }
  const hint =
    key === ".weft"
      ? "run a Weft program with `vmloom compare`"
      : `give --isa with one of ${isas.map(({ id }) => id).join(", ")}, or --plugin for your own`;
  throw new Rejection([{ file, message: "cannot tell which ISA this is for", hint }]);
}

export { openGasModel } from "./gas-model.ts";
