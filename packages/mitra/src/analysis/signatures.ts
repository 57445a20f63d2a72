/** The typing rules: what each instruction takes from the belt, and what it pushes. */
import { ARITHMETIC, castAllowed, resultType, type Arithmetic } from "../arithmetic/family.ts";
import { BITS, INTEGER_TYPES, type IntegerType, type Type } from "../values/types.ts";
import { Flaw, type Entry } from "./listing.ts";

export type Kind = "integer" | "slice" | "any";

export interface Signature {
  readonly takes: readonly Kind[];
  /** The rule for each result's type, in the order of pushing. */
  readonly gives: readonly ((operands: readonly Type[]) => Type)[];
}

function fixed(takes: readonly Kind[], gives?: Type): Signature {
  return { takes, gives: gives ? [() => gives] : [] };
}

function arithmetic(member: Arithmetic): Signature {
  return {
    takes: Array<Kind>(member.arity).fill("integer"),
    gives: member.results.map(() => (operands) => {
      const [a, b = a] = operands as [IntegerType, IntegerType?];
      return resultType(member, a, b);
    }),
  };
}

const NOTHING = fixed([]);

const SIGNATURES = new Map<string, Signature>([
  ...Object.entries({
    if: fixed(["integer"]),
    br_if: fixed(["integer"]),
    verify: fixed(["integer"]),
    verify_ok: fixed(["any"]),
    verify_eq_u: fixed(["integer", "integer"]),
    verify_eq_s: fixed(["integer", "integer"]),
    is_err: fixed(["any"], "i8"),
    ram: fixed([], "slice"),
    length: fixed(["slice"], "i32"),
    trim_l: fixed(["slice", "integer"], "slice"),
    trim_r: fixed(["slice", "integer"], "slice"),
    shrink: fixed(["slice", "integer"], "slice"),
    subslice: fixed(["slice", "integer", "integer"], "slice"),
    store: fixed(["slice", "integer"]),
    "txinfo.input_count": fixed([], "i32"),
    "txinfo.output_count": fixed([], "i32"),
    "txinfo.input_index": fixed([], "i32"),
    "txinfo.locktime": fixed([], "i32"),
    "txinfo.input_value_at": fixed(["integer"], "i64"),
    "txinfo.output_value_at": fixed(["integer"], "i64"),
    "txinfo.input_bytecode_at": fixed(["integer"], "slice"),
    "txinfo.output_bytecode_at": fixed(["integer"], "slice"),
    "txinfo.outpoint_hash_at": fixed(["integer"], "slice"),
    "txinfo.outpoint_index_at": fixed(["integer"], "i32"),
  }),
  ...INTEGER_TYPES.map((type) => [`const.${type}`, fixed([], type)] as const),
  ...INTEGER_TYPES.map((type) => [`load.${type}`, fixed(["slice"], type)] as const),
  ...Array.from(ARITHMETIC, ([name, member]) => [name, arithmetic(member)] as const),
]);

/** `local.get` and `local.set` have none: they move a type, whichever it is. */
export function signatureOf(name: string): Signature {
  return SIGNATURES.get(name) ?? NOTHING;
}

/**
 * The types that an instruction pushes, given those of its operands. If it does not accept them,
 * the `Flaw` opens with what `describe` says of the operand, such as "position <1> is an i8".
 */
export function applySignature(
  pc: number,
  { name, signature }: Pick<Entry, "name" | "signature">,
  operands: readonly Type[],
  describe: (operand: number) => string,
): Type[] {
  const { takes, gives } = signature ?? signatureOf(name);
  for (const [at, type] of operands.entries()) {
    if (takes[at] === "any" || (takes[at] === "slice") === (type === "slice")) continue;
    const needed = type === "slice" ? "an integer" : "a slice";
    throw new Flaw(pc, `${describe(at)}, but ${needed} is needed here`);
  }
  const cast = signature ? undefined : ARITHMETIC.get(name)?.cast;
  if (cast && !castAllowed(cast, operands[0] as IntegerType)) {
    const [change, others] = cast.widens
      ? ["narrow", "`cast_wrap`, `cast_sat` or `cast_checked`"]
      : ["widen", "`cast_extend`"];
    const message = `${describe(0)}, which this cast cannot ${change} to ${BITS[cast.to]} bits`;
    throw new Flaw(pc, message, `use ${others}`);
  }
  return gives.map((rule) => rule(operands));
}

export function withArticle(type: string): string {
  return `${type.startsWith("i") ? "an" : "a"} ${type}`;
}

/** Puts `_u` or `_s` into a mnemonic that has such a pair: `cast_sat.i8` becomes `cast_sat_s.i8`. */
export function withSign(mnemonic: string, signed: boolean): string {
  const name = mnemonic.replace(/(?=\.)|$/, signed ? "_s" : "_u");
  return SIGNATURES.has(name) ? name : mnemonic;
}
