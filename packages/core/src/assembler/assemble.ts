import { refuseImageOptions } from "../codec/decode.ts";
import type { ImageOptions } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import type { Line } from "../interfaces/syntax.ts";
import { Diagnostics, Problem, quote, Rejection } from "../text/diagnostic.ts";
import type { Source, Span } from "../text/diagnostic.ts";
import { sourceOf } from "../text/source.ts";
import { didYouMean } from "../text/suggest.ts";
import { bytecodeOf, imageProgramOf } from "./link.ts";
import { Pass } from "./pass.ts";
import type { Job } from "./reader.ts";
import { relax } from "./relax.ts";

export interface AssembleOptions extends ImageOptions {
  /** The name to give the text in messages. */
  readonly file?: string;
  /** One of the ISA's `languages`; its assembly language by default. */
  readonly language?: string;
  /** Names that an operand may use, and the text that each stands for. */
  readonly constants?: Readonly<Record<string, string>>;
}

/** Most sources settle in two or three passes. These are the steps taken for one that does not. */
const PASSES = { beforeFormsOnlyGrow: 8, beforeRelaxing: 16, most: 24 };

/**
 * Turns text into a program. It goes by way of the bytecode, so a program means the same whichever
 * it is loaded from. Throws a `Rejection` with every fault found.
 */
export function assemble<I extends Isa>(
  isa: I,
  text: string,
  options: AssembleOptions = {},
): Program<I> {
  const { file, language, constants = {}, entry } = options;
  const source = { ...sourceOf(text, file), ...(language !== undefined && { language }) };
  const diagnostics = new Diagnostics(source);
  diagnostics.attempt(() => {
    checkOptions(isa, options);
  });
  diagnostics.check();
  const lines = language === undefined ? [source] : compile(isa, language, source, diagnostics);

  const { pass, problems } = settle({ isa, constants }, lines);
  for (const { message, at, hint } of problems) diagnostics.error(message, at, hint);
  for (const { message, at, hint } of pass.symbols.warnings) diagnostics.warn(message, at, hint);
  diagnostics.check();
  const { warnings } = diagnostics;
  const program = diagnostics.attempt(() =>
    isa.fetchesFrom
      ? imageProgramOf(isa, pass, { source, warnings, entry })
      : { ...bytecodeOf(isa, pass, source), warnings },
  );
  diagnostics.check();
  return program!;
}

function checkOptions(isa: Isa, options: ImageOptions): void {
  if (!isa.fetchesFrom) refuseImageOptions(isa, options);
  if ((options.format ?? options.loadAddress) === undefined) return;
  throw new Problem("a source places itself, so it takes no format or load address");
}

/** Repeats the pass until its labels are what it took them to be. Only then do its faults count. */
function settle(
  job: Job,
  lines: readonly { text: string; span?: Span }[],
): { pass: Pass; problems: readonly Problem[] } {
  let pass: Pass | undefined;
  for (let passes = 1; ; passes++) {
    if (passes > PASSES.beforeFormsOnlyGrow) job.outgrown ??= new Set();
    pass = new Pass(job, pass, passes >= PASSES.beforeRelaxing);
    for (const line of lines) if (!pass.hopeless) pass.read(line.text, line.span);
    if (pass.hopeless) return { pass, problems: pass.certain };
    const isSettled = pass.symbols.close(pass.output.layOut());
    const circle = job.isa.syntax?.dialect && circleIn(pass);
    if (circle) return { pass, problems: [...pass.certain, circle] };
    if (isSettled) return { pass, problems: pass.problems };

    const restless = pass.dependents && relax(pass);
    if (restless || passes === PASSES.most) {
      const message = `the labels still move after ${passes} passes`;
      const hint =
        restless && "each size of this statement moves its labels to where it needs another";
      const at = restless?.origin ?? restless?.tokens[0];
      return { pass, problems: [...pass.certain, new Problem(message, { at, hint })] };
    }
  }
}

function circleIn({ symbols }: Pass): Problem | undefined {
  const circular = new Set(symbols.constantsInOrder().circular);
  // Those that only use a circle are among them, so follow the uses until one comes round again.
  const seen = new Set<string>();
  let [key] = circular;
  while (key !== undefined && !seen.has(key)) {
    seen.add(key);
    key = symbols.entries.get(key)!.uses!.find((used) => circular.has(used));
  }
  if (key === undefined) return undefined;
  const { at } = symbols.entries.get(key)!;
  return new Problem(`${quote(key.split(" ")[0]!)} is defined in terms of itself`, { at });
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
