/** Printing, line input and the clock. */
import { fault } from "../faults.ts";
import { scalarOf, type Callee, type Work } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { allChars, allItems, allNumerals } from "../semantics/counters.ts";
import { toText } from "../values/text.ts";
import { VALUE_TYPES, WIDTH, type Value } from "../values/types.ts";

/** A long array is printed in pieces of about this many characters. */
const PIECE = 2 ** 16;

const PRINTING: Work = {
  items: allItems,
  chars: allChars,
  numerals: allNumerals,
  listed: (_m, args) => args.length,
};

/** Prints every element of every argument, with tabs between them. */
function printer(end: string): Callee["run"] {
  return ({ host, memory }, args) => {
    let text = "";
    args.forEach(({ target: { type, count, address } }, position) => {
      if (position > 0) text += "\t";
      for (let i = 0; i < count; i++) {
        text += (i > 0 ? "\t" : "") + toText(memory.read(type!, address + i * WIDTH[type!]));
        if (text.length < PIECE) continue;
        host.print(text);
        text = "";
      }
    });
    if (text !== "" || end !== "") host.print(text + end);
    return undefined;
  };
}

function printLine(m: Machine, [value]: readonly Cell[]): undefined {
  m.host.print(`${toText(scalarOf(m, value!))}\n`);
}

/** Shows the message and reads a line. An empty line, or none, gives the default if there is one. */
function input(m: Machine, args: readonly Cell[]): Value {
  printLine(m, args);
  const [line, otherwise] = [m.host.readLine(), args[1]];
  const answer = otherwise && !line ? toText(scalarOf(m, otherwise)) : line;
  if (answer === undefined) fault("EndOfInput", "there is no line of input left to read");
  return { type: "string", shape: [1], values: [answer] };
}

export const terminal: readonly Callee[] = [
  {
    ...signatureOf("print", ["...any[]...[]"]),
    work: PRINTING,
    run: printer(""),
  },
  {
    ...signatureOf("println", ["...any[]...[]"]),
    work: PRINTING,
    run: printer("\n"),
  },
  { ...signatureOf("input", ["string"], "string[]"), work: PRINTING, run: input },
  { ...signatureOf("input", ["string", "any"], "string[]"), work: PRINTING, run: input },
  { ...signatureOf("time", [], "int"), work: {}, run: ({ host }) => BigInt(host.now()) },
  // Vnano's command line offers these without any plugin.
  ...VALUE_TYPES.map((type) => ({
    ...signatureOf("output", [type]),
    work: { items: allItems, chars: allChars },
    run: printLine,
  })),
];
