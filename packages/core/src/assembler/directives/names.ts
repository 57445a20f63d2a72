// Constants, and what is said about symbols.
import { Problem, quote } from "../../text/diagnostic.ts";
import type { Statements } from "../words.ts";
import {
  eachItem,
  named,
  within,
  type Context,
  type Directive,
  type Directives,
} from "./directive.ts";
import { align, alignmentIn, org } from "./placing.ts";

interface Attributes {
  size?: number;
  isFunction?: boolean;
  isGlobal?: boolean;
}

export const symbolAttributes = (): Map<string, Attributes> => new Map();

function note({ reader }: Context, name: string, attributes: Attributes): void {
  const all = reader.symbols.state(symbolAttributes);
  all.set(name, { ...all.get(name), ...attributes });
}

export function takeName(words: Statements): string {
  const isWord = words.peek()?.kind === "word";
  return words.take("a name", (word) => (isWord && !/^\d/.test(word) ? word : undefined));
}

function define(name: string, words: Statements, context: Context): void {
  const { names, grammar } = context.reader;
  if (name === (grammar.dialect?.here ?? ".")) {
    org(words, context);
    return;
  }
  const at = context.span();
  // A value that fails on a guess must not make the name look undefined in the next pass.
  let value = 0n;
  try {
    value = words.expression("a value");
  } finally {
    names.constant(name, value, at);
  }
}

/** `name = value`, or `name equ value`. */
export const assign: Directive = (words, context) => {
  const { text, kind } = words.first;
  const isName = kind === "word" && !/^\d/.test(text) && words.integer(text) === undefined;
  if (!isName && text !== context.reader.grammar.dialect?.here) {
    throw new Problem(`expected a name, found ${quote(text)}`, { at: words.first });
  }
  words.position++;
  define(text, words, context);
};

/** A name and the comma after it. */
function subject(words: Statements): string {
  const name = takeName(words);
  words.expect(",");
  return name;
}

/** Room among the zeros. Without an alignment it gets that of its size, up to 16. */
const common: Directive = (words, context) => {
  const { output, names } = context.reader;
  const name = subject(words);
  const size = within(words, "a size", 0, 2 ** 32);
  const natural = 2 ** Math.min(4, Math.ceil(Math.log2(size || 1)));
  const alignment = words.accept(",") ? alignmentIn(words) : natural;
  const { current } = output;
  output.enter(".bss.common", "zeros");
  align(context, alignment);
  const [address, block] = [output.address, output.current];
  output.fill(size, [], context.span());
  output.current = current;
  names.label(name, address, block, context.span());
  note(context, name, { size });
};

/** They speak to a linker or a debugger, and change nothing that is loaded. */
const IGNORED = `.file .ident .loc .local .hidden .protected .internal .extern .addrsig .addrsig_sym
  .cfi_sections .cfi_startproc .cfi_endproc .cfi_def_cfa .cfi_def_cfa_offset .cfi_def_cfa_register
  .cfi_adjust_cfa_offset .cfi_offset .cfi_rel_offset .cfi_val_offset .cfi_register .cfi_restore
  .cfi_undefined .cfi_same_value .cfi_remember_state .cfi_restore_state .cfi_return_column
  .cfi_signal_frame .cfi_escape .cfi_personality .cfi_lsda`;

export const NAMES: Directives = {
  ...named(".set .equ", (words, context) => {
    define(subject(words), words, context);
  }),
  ".equiv": (words, context) => {
    const name = subject(words);
    if (context.reader.symbols.knows(name)) throw new Problem(`${quote(name)} is already defined`);
    define(name, words, context);
  },
  ...named(".globl .global .weak", (words, context) => {
    eachItem(words, () => {
      note(context, takeName(words), { isGlobal: true });
    });
  }),
  ".type": (words, context) => {
    const name = takeName(words);
    note(context, name, { isFunction: /func/i.test(words.rest().join("")) });
  },
  ".size": (words, context) => {
    const name = subject(words);
    note(context, name, { size: within(words, "a size", 0, 2 ** 32) });
  },
  ...named(".comm .lcomm", common),
  ...named(IGNORED.replace(/\s+/g, " "), (words) => void words.rest()),
};
