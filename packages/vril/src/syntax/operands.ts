/** VRIL's operands. The value of all but the types is its text, in a canonical spelling. */
import { bigInteger, choice, leb128, list, operand, Problem, text, unsigned } from "#core";
import type { ByteReader, ByteWriter, Operand, Random } from "#core";
import type { TypeName } from "../machine/machine.ts";
import { VALUE_TYPES } from "../values/types.ts";
import { parseImmediate, parseString, parseType, printImmediate, printString } from "./literals.ts";
import type { Immediate } from "./literals.ts";

export const PLACEHOLDER = "-";

const TYPE_NAMES: readonly TypeName[] = ["void", ...VALUE_TYPES];
const typeCode = choice("type", unsigned(8), Object.fromEntries(TYPE_NAMES.map((t, i) => [t, i])));
const parseTypeName = (word: string): TypeName => (word === "void" ? word : parseType(word));
const pick = <T>(random: Random, items: readonly T[]): T => items[random.int(0, items.length - 1)]!;

export const type = operand<TypeName>({
  name: "type",
  form: "a type: int, float, bool, string or void",
  encoding: "u8",
  spellings: TYPE_NAMES,
  parse: (words) => words.take("a type", parseTypeName),
  print: (name) => name,
  write: (out, name) => {
    typeCode.write(out, TYPE_NAMES.indexOf(name));
  },
  read: (from) => TYPE_NAMES[typeCode.read(from)]!,
  sample: (random) => pick(random, VALUE_TYPES),
});

/** The type of an instruction that need not have one, where the specification writes `-`. */
export const typeOrNothing = operand<TypeName>({
  ...type,
  parse: (words) => (words.accept(PLACEHOLDER) ? "void" : type.parse(words)),
});

/** An instruction with no operand: the compiler writes `NOP void -`, and the specification `NOP -`. */
export const bare = { operands: [typeOrNothing], layout: [" {type} -", " {type}"] } as const;

export const castTypes = operand<readonly [to: TypeName, from: TypeName]>({
  name: "to:from",
  form: "two types, as in float:int",
  encoding: "u8, u8",
  parse: (words) =>
    words.take("two types, as in float:int", (word) => {
      const names = word.split(":");
      return names.length === 2 ? [parseTypeName(names[0]!), parseTypeName(names[1]!)] : undefined;
    }),
  print: (names) => names.join(":"),
  write: (out, names) => {
    for (const name of names) type.write(out, name);
  },
  read: (from) => [type.read(from), type.read(from)],
  sample: (random) => [type.sample(random), type.sample(random)],
});

const utf8 = text("text", leb128(32));
const registerNumber = bigInteger("register", leb128(32));
const int64 = bigInteger("int", leb128(64, { signed: true }));

/** One kind of word, and the bytes that follow its tag. */
interface WordKind {
  readonly form: string;
  readonly matches: (word: string) => boolean;
  readonly write: (out: ByteWriter, word: string) => void;
  readonly read: (from: ByteReader) => string;
  readonly sample: (random: Random) => string;
}

function named(form: string, sigil: string, samples: readonly string[]): WordKind {
  const matches = (word: string): boolean => word.startsWith(sigil) && !/[\s";]/.test(word);
  return {
    form,
    matches,
    write: (out, word) => {
      utf8.write(out, word.slice(1));
    },
    read: (from) => {
      const word = sigil + utf8.read(from);
      if (!matches(word)) throw new Problem("a name has a blank, a quote or a semicolon in it");
      return word;
    },
    sample: (random) => sigil + pick(random, samples),
  };
}

const float64 = {
  write(out: ByteWriter, value: number): void {
    const bytes = new DataView(new ArrayBuffer(8));
    if (Number.isNaN(value)) bytes.setUint16(6, 0x7ff8, true);
    else bytes.setFloat64(0, value, true);
    out.bytes(new Uint8Array(bytes.buffer));
  },
  read(from: ByteReader): number {
    const bytes = new DataView(Uint8Array.from(from.bytes(8)).buffer);
    const value = bytes.getFloat64(0, true);
    if (Number.isNaN(value) && bytes.getBigUint64(0, true) !== 0x7ff8n << 48n) {
      throw new Problem("a NaN is not the canonical one");
    }
    return value;
  },
  sample: (random: Random) => pick(random, [0, 1, -1.5, 0.1, -0, 1e7, 2 ** 63, NaN, Infinity]),
};

const bit = choice("bool", unsigned(8), { false: 0, true: 1 });
const bool = {
  write(out: ByteWriter, value: boolean): void {
    bit.write(out, Number(value));
  },
  read: (from: ByteReader) => bit.read(from) === 1,
  sample: (random: Random) => bit.sample(random) === 1,
};

function immediate<T extends Immediate["value"]>(
  type: Immediate["type"],
  codec: Pick<Operand<T>, "write" | "read" | "sample">,
): WordKind {
  return {
    form: "an immediate",
    matches: (word) => word.startsWith(`~${type}:`),
    write: (out, word) => {
      codec.write(out, parseImmediate(word).value as T);
    },
    read: (from) => printImmediate({ type, value: codec.read(from) }),
    sample: (random) => printImmediate({ type, value: codec.sample(random) }),
  };
}

/** A word's tag in the bytecode is its place here. */
const KINDS = {
  placeholder: {
    form: "`-`",
    matches: (word) => word === PLACEHOLDER,
    write: () => undefined,
    read: () => PLACEHOLDER,
    sample: () => PLACEHOLDER,
  },
  register: {
    form: "a register",
    matches: (word) => /^R\d{1,10}$/.test(word),
    write: (out, word) => {
      registerNumber.write(out, BigInt(word.slice(1)));
    },
    read: (from) => `R${registerNumber.read(from)}`,
    sample: (random) => `R${random.int(0, 3)}`,
  },
  name: named("a name such as _x", "_", ["x", "y@1", "output(int)"]),
  label: named("a label such as &loop", "&", ["a", "b", "_f(int)"]),
  int: immediate("int", int64),
  float: immediate("float", float64),
  bool: immediate("bool", bool),
  string: immediate("string", utf8),
} satisfies Record<string, WordKind>;
const TAGGED: readonly WordKind[] = Object.values(KINDS);

/** An operand that is one word, of any of some kinds. */
function word(name: string, names: readonly (keyof typeof KINDS)[]): Operand<string> {
  const kinds: WordKind[] = names.map((kind) => KINDS[kind]);
  const forms = [...new Set(kinds.map((kind) => kind.form))];
  const form = forms.join(", ").replace(/, (?=[^,]*$)/, " or ");
  const kindOf = (text: string): WordKind | undefined => kinds.find((kind) => kind.matches(text));
  return operand({
    name,
    form,
    encoding: "u8 tag, then by kind",
    parse: (words) =>
      words.take(form, (given) => {
        const text = given.startsWith("~") ? printImmediate(parseImmediate(given)) : given;
        return kindOf(text) ? text : undefined;
      }),
    print: (text) => text,
    write: (out, text) => {
      const kind = kindOf(text);
      if (!kind) throw new Problem(`\`${name}\` must be ${form}`);
      out.byte(TAGGED.indexOf(kind));
      kind.write(out, text);
    },
    read: (from) => {
      const kind = TAGGED[from.byte()];
      if (!kind || !kinds.includes(kind)) throw new Problem(`\`${name}\` must be ${form}`);
      return kind.read(from);
    },
    // A name needs a declaration, so a generated operand is a name only if it has to be.
    sample: (random) =>
      pick(random, kinds.length > 1 ? kinds.filter(standsAlone) : kinds).sample(random),
  });
}

function standsAlone(kind: WordKind): boolean {
  return kind !== KINDS.name && kind !== KINDS.label;
}

const READABLE = ["register", "name", "int", "float", "bool", "string"] as const;

export const source = (name: string): Operand<string> => word(name, READABLE);
export const sources = (name: string, min = 0): Operand<readonly string[]> =>
  list(name, leb128(32), source(name), { min });
export const out = word("out", ["register", "name"]);
export const outOrNothing = word("out", ["placeholder", "register", "name"]);
export const label = word("label", ["label"]);
/** The specification names the function that is called: `_f(int)` stands for `&_f(int)`. */
export const calledLabel = operand<string>({
  ...label,
  parse(words) {
    const named = words.peek()?.text.startsWith("_");
    return named ? `&${name.parse(words)}` : label.parse(words);
  },
});
/** The function that RET leaves. The compiler names it, and the specification does not. */
export const ownLabel = operand<string>({
  ...word("label", ["placeholder", "label"]),
  parse: (words) => (words.peek()?.text.startsWith("&") ? label.parse(words) : PLACEHOLDER),
  print: (text) => (text === PLACEHOLDER ? "" : text),
});
/** Every operand that is a label. */
export const LABELS: readonly Operand<string>[] = [label, calledLabel, ownLabel];
/** The function that ENDFUN and ENDPRM name, which is only a remark. */
export const signature = word("signature", [...READABLE, "label"]);
export const name = word("name", ["name"]);
export const anything = list(
  "operands",
  leb128(32),
  word("operand", ["placeholder", ...READABLE, "label"]),
);

const given = word("value", ["placeholder", ...READABLE]);
/** The last operand of RET and END, which may be left out. */
export const value = operand<string>({
  ...given,
  parse: (words) => (words.done ? PLACEHOLDER : given.parse(words)),
  print: (text) => (text === PLACEHOLDER ? "" : text),
});

/** The text of `#META`. It may hold a Windows path, so a backslash need not start an escape. */
export const position = operand<string>({
  ...utf8,
  name: "position",
  parse: (words) => {
    const text = words.rest().join(" ");
    return /^"(?:[^"\\]|\\[tnr"\\])*"$/.test(text)
      ? parseString(text)!
      : text.replace(/^"|"$/g, "");
  },
  print: printString,
});
