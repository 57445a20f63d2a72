import { bigInteger, didYouMean, integer, operand, Problem, quote, unsigned } from "#core";
import type { Macro, Operand, Program, Words } from "#core";
import { formatAmount, parseAmount, parseInteger } from "../numbers/amount.ts";

/** Takes a number, or the name of a constant that stands for one. */
function numeral<T>(words: Words, form: string, parse: (text: string) => T): T {
  return words.take(form, (word) => {
    const text = words.constant(word);
    if (text !== undefined || !/^\p{L}/u.test(word)) return parse(text ?? word);
    const hint =
      didYouMean(word, words.constants) ??
      `define it in the input, under "constants", or write ${form}`;
    throw new Problem(`unknown constant ${quote(word)}`, { hint });
  });
}

export function byte(name: string): Operand<number> {
  const base = integer(name, unsigned(8));
  const parse = (text: string): number => Number(parseInteger(text, 255n));
  return operand({ ...base, parse: (words) => numeral(words, base.form, parse) });
}

export const pos = byte("pos");
export const count = byte("count");

export const amount = operand<bigint>({
  ...bigInteger("amount", unsigned(128)),
  form: "an amount",
  parse: (words) =>
    numeral(words, "an amount", (text) => parseAmount(text, words.warn.bind(words))),
  print: formatAmount,
});

export const label = operand<bigint>({
  ...bigInteger("label", unsigned(128)),
  form: "a label",
  parse: (words) => numeral(words, "a label", parseInteger),
});

const ZERO_ID = ".zeroid";
const idRules = (): { allowZero: boolean } => ({ allowZero: false });

export const id = operand<bigint>({
  ...bigInteger("id", unsigned(128)),
  form: "an id",
  parse: (words) =>
    numeral(words, "an id", (text) => {
      const value = parseInteger(text);
      if (value !== 0n || words.state(idRules).allowZero) return value;
      const hint = `ids start at 1; write ${ZERO_ID} first if you do mean 0`;
      throw new Problem("an id cannot be 0", { hint });
    }),
});

/** Bytecode may use id 0, so text needs a way to. */
export const idDirectives: Record<string, Macro> = {
  [ZERO_ID]: Object.assign<Macro, object>(
    (words) => {
      words.state(idRules).allowZero = true;
    },
    { doc: "Lets the text that follows use id 0." },
  ),
};

export function idPrologue({ instructions }: Program): string[] {
  const usesZero = instructions.some(
    ({ definition, operands }) => definition.operands[0] === id && operands[0] === 0n,
  );
  return usesZero ? [ZERO_ID] : [];
}
