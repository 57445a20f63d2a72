/** The signatures of host functions, as Vnano spells them: `_pow(float[]...[],float)`. */
import type { Kind } from "../program/listing.ts";
import { parseType } from "../syntax/literals.ts";
import type { ValueType } from "../values/types.ts";

type Element = ValueType | "any";

/** A type as a signature spells it: `float`, `any`, `float[][]`, or `float[]...[]` for any rank. */
export type Declared = Element | `${Element}[]${string}`;

/** A last parameter that takes any number of arguments: `...float[]` is any number of floats. */
export type Variadic = `...${Element}[]${string}`;

export interface Signature {
  /** As `#GLOBAL_FUNCTION` spells it: `_pow(float,float)`. */
  readonly signature: string;
  readonly parameters: readonly Kind[];
  /** Whether the last parameter stands for any number of arguments, or for none. */
  readonly variadic?: boolean;
  readonly returns: Kind | undefined;
}

const DECLARED = /^(?<dots>\.\.\.)?(?<element>\w+)(?<ranks>\[\]\.\.\.\[\]|(?:\[\])*)$/;

export function signatureOf(
  name: string,
  parameters: readonly string[],
  returns = "void",
): Signature {
  const kindOf = (declared: string, mayRepeat: boolean): Kind => {
    const { dots, element, ranks = "" } = DECLARED.exec(declared)?.groups ?? {};
    if (!element || (dots && (!mayRepeat || ranks === ""))) {
      const forms = "float, any, float[][], float[]...[] or, as the last parameter, ...float[]";
      throw new TypeError(`host function ${name}: \`${declared}\` is not a type such as ${forms}`);
    }
    const anyRank = ranks.includes("...");
    return {
      type: element === "any" ? "string" : parseType(element),
      // One pair of brackets belongs to the dots.
      rank: anyRank ? 0 : ranks.length / 2 - Number(dots !== undefined),
      ...(element === "any" && { anyType: true }),
      ...(anyRank && { anyRank }),
    };
  };
  return {
    signature: canonical(`_${name}(${parameters.join(",")})`),
    parameters: parameters.map((declared, i) => kindOf(declared, i === parameters.length - 1)),
    ...(parameters.at(-1)?.startsWith("...") && { variadic: true }),
    returns: returns === "void" ? undefined : kindOf(returns, false),
  };
}

/** A signature with `long` and `double` spelled as `int` and `float`. */
export function canonical(signature: string): string {
  return signature.replace(/(?<=[(,.])(?:long|double)(?=[,)[])/g, parseType);
}

export function takes({ parameters, variadic }: Signature, count: number): boolean {
  return variadic ? count >= parameters.length - 1 : count === parameters.length;
}

/** The parameter that the argument at `position` goes to. */
export function parameterAt(
  { parameters, variadic }: Signature,
  position: number,
): Kind | undefined {
  return parameters[variadic ? Math.min(position, parameters.length - 1) : position];
}
