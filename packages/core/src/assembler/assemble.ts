import { decodeFrom } from "../codec/decode.ts";
import { programOf } from "../codec/image.ts";
import { imageOf, pack } from "../codec/loaders/load.ts";
import type { ImageOptions } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import type { Line } from "../interfaces/syntax.ts";
import { Diagnostics, quote, Rejection, type Source, type Span } from "../text/diagnostic.ts";
import { sourceOf } from "../text/source.ts";
import { didYouMean } from "../text/suggest.ts";
import { Pass } from "./pass.ts";
import { Symbols } from "./symbols.ts";

export interface AssembleOptions extends ImageOptions {
  /** The name to give the text in messages. */
  readonly file?: string;
  /** One of the ISA's `languages`; its assembly language by default. */
  readonly language?: string;
  /** Names that an operand may use, and the text that each stands for. */
  readonly constants?: Readonly<Record<string, string>>;
}

/** Where a label's address changes an instruction's size, a few passes settle it. */
const MAX_PASSES = 16;

/**
 * Turns text into a program. It goes by way of the bytecode, so a program means the same whichever
 * it is loaded from. Throws a `Rejection` with every fault found.
 */
export function assemble<I extends Isa>(
  isa: I,
  text: string,
  { file, language, constants = {} }: AssembleOptions = {},
): Program<I> {
  const source = sourceOf(text, file);
  const diagnostics = new Diagnostics(source);
  const lines: readonly { text: string; span?: Span }[] =
    language === undefined ? [source] : compile(isa, language, source, diagnostics);

  let symbols: Symbols | undefined;
  for (let passes = 1; ; passes++) {
    symbols = new Symbols(constants, symbols);
    const pass = new Pass(isa, symbols);
    for (const line of lines) if (!pass.hopeless) pass.read(line.text, line.span);
    if (!pass.hopeless && !symbols.settled && passes < MAX_PASSES) continue;

    for (const { message, at, hint } of pass.problems) diagnostics.error(message, at, hint);
    for (const { message, at, hint } of symbols.warnings) diagnostics.warn(message, at, hint);
    diagnostics.check();
    if (isa.fetchesFrom) {
      const [address, bytes] = [isa.encoding?.loadAddress ?? 0, pass.encoder.finish()];
      const image = imageOf(isa, { segments: [{ address, bytes }], end: address + bytes.length });
      const spans = new Map([...pass.spans].map(([offset, span]) => [address + offset, span]));
      return programOf(isa, pack(isa, { ...image, spans }), source, diagnostics.warnings);
    }
    const program = decodeFrom(isa, pass.encoder.finish(), { source, spans: pass.spans });
    if (!symbols.settled) diagnostics.error(`the labels still move after ${passes} passes`);
    if (pass.starts.length < pass.spans.size) checkSurvivors(program, pass, diagnostics);
    diagnostics.check();
    return { ...program, warnings: diagnostics.warnings };
  }
}

/** Bytecode is decoded in one sweep, so data that reads as an opcode takes what follows as operands. */
function checkSurvivors(program: Program, { starts, spans }: Pass, diagnostics: Diagnostics): void {
  const { instructions, declarations, bytes, data } = program;
  const decoded = new Set([...instructions, ...declarations].map(({ offset }) => offset));
  const lost = starts.find((offset) => !decoded.has(offset) && offset < bytes.length - data.length);
  if (lost === undefined) return;
  const message = "the data before this instruction decodes as one that runs into it";
  diagnostics.error(message, spans.get(lost), "put the data after the code, or pad it");
}

function compile(isa: Isa, id: string, source: Source, diagnostics: Diagnostics): readonly Line[] {
  const languages = isa.languages ?? {};
  if (!Object.hasOwn(languages, id)) {
    const ids = Object.keys(languages);
    const hint = didYouMean(id, ids) ?? `it has ${ids.join(", ") || "only its assembly"}`;
    throw new Rejection([{ message: `${isa.id} has no language ${quote(id)}`, hint }]);
  }
  const lines = diagnostics.attempt(() => languages[id]!.compile(source, diagnostics));
  diagnostics.check();
  return lines!;
}
