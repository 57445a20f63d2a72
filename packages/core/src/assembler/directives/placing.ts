// Sections, origins and alignment.
import { hexAddress } from "../../bytes/hex.ts";
import { Problem, quote } from "../../text/diagnostic.ts";
import { roundUp, type Block, type Kind } from "../output.ts";
import type { Statements } from "../words.ts";
import { space } from "./data.ts";
import { named, within, type Context, type Directive, type Directives } from "./directive.ts";

const MAX_ADDRESS = 2 ** 32 - 1;
const MAX_ALIGNMENT_BITS = 24;

const KIND_BY_NAME: readonly (readonly [RegExp, Kind])[] = [
  [/^(?:\.(?:text|init|fini)(?:\.|$)|code$)/i, "code"],
  [/^\.?s?rodata/i, "constants"],
  [/^\.?[st]?bss/i, "zeros"],
  [/^\.(?:debug|comment|note|eh_frame|\w+\.attributes)/, "unloaded"],
];

/** A section's flags say what it holds, and without them its name does. */
function kindOf(name: string, flags: string | undefined, type: string): Kind {
  const usual = KIND_BY_NAME.find(([pattern]) => pattern.test(name))?.[1];
  if (flags === undefined || usual === "unloaded") return usual ?? "data";
  if (flags.includes("x")) return "code";
  if (!flags.includes("a")) return usual ?? "unloaded";
  if (type.endsWith("nobits") || usual === "zeros") return "zeros";
  return flags.includes("w") ? "data" : "constants";
}

/** The section before the current one, and those that `.pushsection` has left. */
const history = (): { previous?: Block; pushed: Block[] } => ({ pushed: [] });

function enter({ reader }: Context, section: string, kind: Kind): void {
  reader.symbols.state(history).previous = reader.output.current;
  reader.output.enter(section, kind);
}

function goBack(context: Context, block: Block | undefined): void {
  if (!block) throw new Problem("there is no section to go back to");
  enter(context, block.section, block.kind);
}

const section: Directive = (words, context) => {
  const name = words.argument("a section's name").replace(/^"(.*)"$/, "$1");
  const flags = words.accept(",") ? words.argument("its flags") : undefined;
  const type = words.accept(",") ? words.argument("its type") : "";
  words.rest();
  enter(context, name, kindOf(name, flags, type));
};

/** Pads to a multiple of `alignment`, unless that takes more than `most` addresses. */
export function align(
  { reader, span }: Context,
  alignment: number,
  fill?: number,
  most = Infinity,
): void {
  const { output, grammar } = reader;
  const block = output.current;
  block.alignment = Math.max(block.alignment, alignment);
  reader.usedAddress = true;
  // A block that the assembler places will itself be aligned, wherever it is guessed to be now.
  const position = block.isFixed ? output.address : block.size;
  const count = roundUp(position, alignment) - position;
  const padding = block.kind === "code" ? grammar.dialect?.padding : undefined;
  if (count <= most) output.fill(count, fill === undefined ? (padding ?? []) : [fill], span());
}

export function alignmentIn(words: Statements): number {
  const most = 2 ** MAX_ALIGNMENT_BITS;
  const fits = (value: bigint): boolean => value >= 0 && value <= most && !(value & (value - 1n));
  return Number(words.expression(`a power of two up to ${most}`, fits)) || 1;
}

function aligner(isExponent: boolean | undefined): Directive {
  return (words, context) => {
    const alignment =
      (isExponent ?? context.reader.grammar.dialect?.alignsByExponent)
        ? 2 ** within(words, "an exponent", 0, MAX_ALIGNMENT_BITS)
        : alignmentIn(words);
    const hasFill = words.accept(",") && words.peek()?.text !== ",";
    const fill = hasFill ? within(words, "a byte", -128, 255) & 255 : undefined;
    const most = words.accept(",") ? within(words, "a size", 0, MAX_ADDRESS) : 0;
    align(context, alignment, fill, most || Infinity);
  };
}

const origin: Directive = (words, { reader }) => {
  reader.output.originate(within(words, "an address", 0, MAX_ADDRESS));
};

/** Goes on at an address, or as in GNU `as`, at an offset within the section. */
export const org: Directive = (words, context) => {
  const { output, grammar, symbols } = context.reader;
  if (!grammar.dialect?.orgIsOffset) {
    origin(words, context);
    return;
  }
  const given = within(words, "an offset", 0, MAX_ADDRESS);
  // An offset that is worked out from a label or from the current address is an address here.
  const usesLabel = [...(symbols.uses?.values() ?? [])].some(
    (key) => symbols.entries.get(key)?.block,
  );
  const offset = usesLabel || context.reader.usedAddress ? given - output.current.base : given;
  const fill = words.accept(",") ? within(words, "a byte", -128, 255) & 255 : 0;
  context.reader.usedAddress = true;
  const { size, section } = output.current;
  if (offset < size) {
    throw new Problem(`section ${quote(section)} is already past offset ${hexAddress(offset)}`);
  }
  output.fill(offset - size, [fill], context.span());
};

/** What any machine that fetches from memory has, so that its images can be written as text. */
export const PLACING_IN_MEMORY: Directives = {
  ".origin": origin,
  ".entry": (words, { reader }) => {
    reader.output.entry = within(words, "an address", 0, MAX_ADDRESS);
  },
  ".zero": space,
  ".bss": (_, context) => {
    enter(context, ".bss", "zeros");
  },
};

export const PLACING: Directives = {
  ".org": org,
  ".origin": origin,
  ".section": section,
  ...named(".text .data .rodata .bss", (words, context) => {
    const name = words.first.text.toLowerCase();
    enter(context, name, kindOf(name, undefined, ""));
  }),
  ".pushsection": (words, context) => {
    context.reader.symbols.state(history).pushed.push(context.reader.output.current);
    section(words, context);
  },
  ".popsection": (_, context) => {
    goBack(context, context.reader.symbols.state(history).pushed.pop());
  },
  ".previous": (_, context) => {
    goBack(context, context.reader.symbols.state(history).previous);
  },
  ".align": aligner(undefined),
  ".balign": aligner(false),
  ".p2align": aligner(true),
};
