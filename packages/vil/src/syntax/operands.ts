import { bigInteger, didYouMean, integer, operand, Problem, quote, unsigned } from "#core";
import type { Macro, Operand, Program, Words } from "#core";
import { formatAmount, MAX_U128, ONE, parseAmount, parseInteger } from "../numbers/amount.ts";

/** Takes a number, or the name of a constant that stands for one. */
function numeral<T>(words: Words, form: string, parse: (text: string, constant?: string) => T): T {
  return words.take(form, (word) => {
    const text = words.constant(word);
    if (text !== undefined || !/^\p{L}/u.test(word)) {
      return text === undefined ? parse(word) : parse(text, word);
    }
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

export const RAW_CONSTANTS = ".rawconstants";
const amountRules = (): { raw: boolean } => ({ raw: false });
/** From here up, a whole number is likelier a count of 10^-18 than a count of whole units. */
const LOOKS_RAW = 10n ** 10n;

/** A constant with no decimal point. In Rust it is a u128, which the macro takes as a count of 10^-18. */
function wholeConstant(words: Words, name: string, text: string): bigint {
  const count = parseInteger(text);
  const { raw } = words.state(amountRules);
  const hint = `write {"units": "${count}"} for a count of 10^-18, or "${count}.0" for whole units`;
  const value = raw ? count : count * ONE;
  if (value > MAX_U128) throw new Problem(`${quote(name)} is too large in whole units`, { hint });
  if (count > 0n && raw !== count >= LOOKS_RAW) {
    const unit = raw ? "as a count of 10^-18, as Rust's macro does" : "in whole units";
    words.warn(`${quote(name)} is taken ${unit}, so it is ${formatAmount(value)}`, hint);
  }
  return value;
}

export const amount = operand<bigint>({
  ...bigInteger("amount", unsigned(128)),
  form: "an amount",
  parse: (words) =>
    numeral(words, "an amount", (text, constant) =>
      constant === undefined || text.includes(".")
        ? parseAmount(text, words.warn.bind(words))
        : wholeConstant(words, constant, text),
    ),
  print: formatAmount,
});

export const label = operand<bigint>({
  ...bigInteger("label", unsigned(128)),
  form: "a label",
  parse: (words) => numeral(words, "a label", (text) => parseInteger(text)),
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

export const operandDirectives: Record<string, Macro> = {
  [RAW_CONSTANTS]: Object.assign<Macro, object>(
    (words) => {
      words.state(amountRules).raw = true;
    },
    { doc: "From here on, a whole constant that stands for an amount counts units of 10^-18." },
  ),
  // Bytecode may use id 0, so text needs a way to.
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
