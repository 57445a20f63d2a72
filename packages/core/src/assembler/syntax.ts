import type { Macro } from "../interfaces/syntax.ts";

/** A macro that takes a word for each of `$1`, `$2` and so on: `pseudo("addi $1, $2, 0")`. */
export function pseudo(template: string): Macro {
  const count = Math.max(0, ...Array.from(template.matchAll(/\$(\d)/g), ([, n]) => Number(n)));
  const macro: Macro = (words, assembler) => {
    const given = Array.from({ length: count }, (_, i) => {
      if (i > 0) words.accept(",");
      return words.argument("an operand");
    });
    assembler.expand(template.replace(/\$(\d)/g, (_, n: string) => given[Number(n) - 1]!));
  };
  return Object.assign(macro, { doc: `Stands for \`${template}\`.` });
}
