import { boxed, contextOf, host, op, quote, trap, type Host, type Op } from "#core";
import { stack, variables } from "../storage.ts";
import { literal, variable } from "../syntax/operands.ts";
import { typedStack, typedVariables, UNSET } from "../tagged.ts";
import { parseScalar, textOf } from "../values.ts";

/** Where `INPUT` reads: the text that came with the run, or else the host's own input. */
export interface Console {
  readonly stdin: string | undefined;
  offset: number;
}

function nextLine(console: Console, io: Host): string {
  const { stdin, offset } = console;
  if (stdin === undefined) return io.readLine() ?? "";
  const end = endOfLine(stdin, offset);
  console.offset = Math.min(end + 1, stdin.length);
  return stdin.slice(offset, end);
}

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}

/** Without the spaces, tabs and carriage returns at either end; other blanks stay. */
function trimmed(line: string): string {
  let end = line.length;
  while (end > 0 && " \t\r".includes(line.charAt(end - 1))) end--;
  return line.slice(0, end).replace(/^[ \t\r]+/, "");
}

export const data: Record<string, Op> = {
  STORE: op({
    code: 0x10,
    doc: "Pops a value into the variable.",
    operands: [variable],
    reads: [stack.pop],
    writes: [variables.at(variable)],
  }),
  PUSH: op({
    code: 0x11,
    doc: "Pushes the constant.",
    operands: [literal],
    reads: [literal],
    writes: [stack.push],
  }),
  LOAD: op({
    code: 0x12,
    doc: "Pushes the variable's value.",
    operands: [variable],
    reads: [typedVariables.at(variable), boxed<string>().of(variable)],
    writes: [typedStack.push],
    run: (value, name) => (value.tag.eq(UNSET) ? undefinedVariable(name.toString()) : value),
  }),
  PRINT: op({
    code: 0xe000,
    doc: "Pops a value, and writes its text and a newline.",
    reads: [stack.pop, host],
    counters: { chars: (value) => (typeof value === "string" ? value.length : 0) },
    run: (value, io) => {
      io.print(`${textOf(value)}\n`);
    },
  }),
  INPUT: op({
    code: 0xe001,
    doc: "Reads a line, and pushes it as an int, a float or a bool if it spells one, or else as a string.",
    reads: [contextOf<Console>(), host],
    writes: [stack.push],
    counters: {
      chars: ({ stdin = "", offset }) => endOfLine(stdin, offset) - offset,
      lines: ({ stdin = "", offset }) => Number(offset < stdin.length),
    },
    run: (console, io) => {
      const line = trimmed(nextLine(console, io));
      const scalar = parseScalar(line);
      if (scalar === undefined) io.allocate(2 * line.length);
      return scalar ?? line;
    },
  }),
};

function undefinedVariable(name: string): never {
  return trap("UndefinedVariable", `nothing has been stored in ${quote(name)}`);
}
