import { integer, operand, operandOf, Problem, quote, unsigned } from "#core";
import type { Macro, Program, Words } from "#core";
import { byte } from "./operands.ts";

export const MAX_REGISTERS = 256;

const FORM = "a register, such as _Total";
const PIN = ".reg";

const table = (): Map<string, number> => new Map();
const nameOf = (register: number): string => `_R${register}`;

function takeName(words: Words): string {
  return words.take(FORM, (word) => (/^_[\p{L}\p{N}_]*$/u.test(word) ? word : undefined));
}

/** A name gets the lowest free number where it first appears. */
export const reg = operand<number>({
  ...integer("reg", unsigned(8)),
  form: FORM,
  parse(words) {
    const [name, numbers] = [takeName(words), words.state(table)];
    if (!numbers.has(name)) {
      const taken = new Set(numbers.values());
      let free = 0;
      while (taken.has(free)) free++;
      if (free === MAX_REGISTERS) throw new Problem(`more than ${MAX_REGISTERS} registers`);
      numbers.set(name, free);
    }
    return numbers.get(name)!;
  },
  print: nameOf,
});

const number = byte("number");

/** `.reg _Name 7` gives a name a number of your choosing. */
export const registerDirectives: Record<string, Macro> = {
  [PIN]: Object.assign<Macro, object>(
    (words) => {
      const [name, register, numbers] = [takeName(words), number.parse(words), words.state(table)];
      if (numbers.has(name)) throw new Problem(`${quote(name)} already has a number`);
      if ([...numbers.values()].includes(register)) {
        throw new Problem(`register ${register} already has a name`);
      }
      numbers.set(name, register);
    },
    { usage: `${PIN} _Name number`, doc: "Gives a register's name a number of your choosing." },
  ),
};

/** A program's registers, in order of first appearance. */
function registersIn({ instructions }: Program): number[] {
  const users = instructions.filter(({ definition }) => definition.operands.includes(reg));
  return [...new Set(users.map((instruction) => operandOf(instruction, reg)))];
}

/** A program's highest register number plus one. */
export function registerCountOf(program: Program): number {
  return Math.max(-1, ...registersIn(program)) + 1;
}

/** Pins the registers, unless they first appear in the order 0, 1, 2 and so on. */
export function registerPrologue(program: Program): string[] {
  const used = registersIn(program);
  if (used.every((register, i) => register === i)) return [];
  return used.map((register) => `${PIN} ${nameOf(register)} ${register}`);
}
