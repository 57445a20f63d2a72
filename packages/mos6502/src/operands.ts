import {
  integer,
  label,
  operand,
  Problem,
  signed,
  unsigned,
  type Operand,
  type Words,
} from "#core";

const hex =
  (digits: number) =>
  (value: number): string =>
    `$${value.toString(16).padStart(digits, "0")}`;

/** Takes `a:` or `z:`, which ask for the absolute or the zero-page form. */
function prefix(words: Words): string | undefined {
  const letter = words.peek(1)?.text === ":" ? words.peek()?.text.toLowerCase() : undefined;
  if (letter !== "a" && letter !== "z") return undefined;
  words.expect(letter);
  words.expect(":");
  return letter;
}

/** Whether the operand is all in brackets, which on the 6502 means indirection and not grouping. */
function isBracketed(words: Words): boolean {
  if (words.peek()?.text !== "(") return false;
  let ahead = 1;
  for (let depth = 1; depth > 0 && words.peek(ahead); ahead++) {
    const { text } = words.peek(ahead)!;
    depth += Number(text === "(") - Number(text === ")");
  }
  return (words.peek(ahead)?.text ?? ",") === ",";
}

/** With `yields`, an address that is written with four digits is left to the absolute form. */
function address(name: string, bits: 8 | 16, yields = false): Operand<number> {
  const plain = integer(name, unsigned(bits));
  return operand({
    ...plain,
    print: hex(bits / 4),
    parse: (words) => {
      const [asked, at, isIndirect] = [prefix(words), words.peek(), isBracketed(words)];
      const isAlone = (words.peek(1)?.text ?? ",") === ",";
      const isLong = yields && isAlone && /^\$[\da-f]{3,}$/i.test(at?.text ?? "");
      const value = plain.parse(words);
      if (isIndirect) throw new Problem("this instruction has no such indirect form", { at });
      if (bits === 8 ? asked === "a" || (isLong && !asked) : asked === "z") {
        throw new Problem(`this needs a${bits === 8 ? "n absolute" : " zero-page"} form`, { at });
      }
      return value;
    },
  });
}

export const zp = address("zp", 8, true);
/** For a mode that has no absolute twin. */
export const onlyZp = address("zp", 8);
export const abs = address("abs", 16);

export const value = operand<number>({
  ...integer("value", unsigned(8)),
  print: hex(2),
  parse: (words) => Number(words.expression("a byte", (each) => each >= -128 && each < 256)) & 255,
});

const anywhere = label("target", unsigned(16));

export const target = operand<number>({
  ...anywhere,
  parse: (words) => {
    const at = isBracketed(words) ? words.peek() : undefined;
    if (at) throw new Problem("this instruction has no such indirect form", { at });
    return anywhere.parse(words);
  },
});

export const nearTarget = label("target", signed(8), { relative: true, bias: 2 });
