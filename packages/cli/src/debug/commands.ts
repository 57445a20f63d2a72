/** What can be typed at the debugger's prompt. */
import { didYouMean, quote, Rejection, type Debugger, type View, type Watchpoint } from "#core";
import { formatTable } from "../io/layout.ts";
import { harmless } from "../io/terminal.ts";
import { formatBreakpoint, formatBytes, formatCalls, formatCode, formatMachine } from "./format.ts";
import { formatValue, formatWatchpoint, RADIXES, type Radix } from "./format.ts";
import { breakpointIn, bytesIn, numberIn, registerIn, watchpointIn } from "./places.ts";

/** What a user may set for the rest of a session. */
export interface Preferences {
  radix: Radix;
}

export interface DebugCommand {
  readonly names: readonly [full: string, ...short: string[]];
  readonly usage?: string;
  readonly doc: string;
  /** A command moves, and gives the new view; or gives text to print; or nothing, to leave. */
  act(
    machine: Debugger,
    words: readonly string[],
    preferences: Preferences,
  ): View | string | undefined;
}

const PLACE = "PLACE [UNIT]";
const WATCHED = "WHAT [BYTES]";
const [USUAL_DUMP, LARGEST_DUMP] = [64, 2 ** 20];
const TERMS = `
PLACE    a line, or an ADDRESS; one in decimal has @ before it
ADDRESS  0x1c, $1c, 28, a symbol or a register's value, perhaps with +N; in a second memory, NAME[ADDRESS]
WHAT     a register, an ADDRESS (*sp is where sp points), or NAME[KEY] in keyed storage
`;

const COMMANDS: readonly DebugCommand[] = [
  {
    names: ["step", "s"],
    usage: "[N]",
    doc: "run N instructions, going into calls",
    act: (machine, [count = "1"]) => machine.seek(machine.view.position + numberIn(count)),
  },
  { names: ["next", "n"], doc: "run one instruction, or a whole call", act: (m) => m.stepOver() },
  { names: ["finish", "f"], doc: "run until this call returns", act: (m) => m.stepOut() },
  {
    names: ["continue", "c", "run"],
    doc: "run to a breakpoint, a watchpoint or the end",
    act: (m) => m.resume(),
  },
  {
    names: ["back", "u"],
    usage: "[N]",
    doc: "undo N instructions",
    act: (machine, [count = "1"]) => machine.seek(machine.view.position - numberIn(count)),
  },
  {
    names: ["rewind", "r"],
    doc: "go back to a breakpoint, a watchpoint or the start",
    act: (m) => m.rewind(),
  },
  {
    names: ["goto", "g"],
    usage: "STEP|end",
    doc: "go to a step of the run",
    act: (machine, [step = ""]) => machine.seek(step === "end" ? Infinity : numberIn(step)),
  },
  {
    names: ["break", "b"],
    usage: `[${PLACE}]`,
    doc: "set a breakpoint, or list them",
    act: (machine, words) => {
      if (words.length > 0) {
        const point = breakpointIn(machine, words);
        machine.breakpoints = [...without(machine.breakpoints, point), point];
      }
      return formatStops(machine);
    },
  },
  {
    names: ["watch", "wa"],
    usage: WATCHED,
    doc: "stop after a step that writes it",
    act: watching("write"),
  },
  {
    names: ["rwatch", "rw"],
    usage: WATCHED,
    doc: "stop after one that reads it",
    act: watching("read"),
  },
  {
    names: ["awatch", "aw"],
    usage: WATCHED,
    doc: "stop after one that does either",
    act: watching("access"),
  },
  {
    names: ["delete", "d"],
    usage: `[${PLACE}]`,
    doc: "remove a breakpoint, or all breakpoints and watchpoints",
    act: (machine, words) => {
      if (words.length > 0)
        machine.breakpoints = without(machine.breakpoints, breakpointIn(machine, words));
      else [machine.breakpoints, machine.watchpoints] = [[], []];
      return formatStops(machine);
    },
  },
  {
    names: ["unwatch", "uw"],
    usage: "[WHAT]",
    doc: "remove a watchpoint, or all",
    act: (machine, words) => {
      machine.watchpoints =
        words.length > 0 ? without(machine.watchpoints, watchpointIn(machine, words)) : [];
      return formatStops(machine);
    },
  },
  {
    names: ["print", "p"],
    usage: "[REGISTER]",
    doc: "show the machine, or one register in all its forms",
    act: (machine, [name], { radix }) => {
      if (name === undefined) return formatMachine(machine.view, radix);
      const register = registerIn(machine, name);
      if (!register) throw new Rejection(`there is no register ${quote(name)}`);
      return formatValue(register.cell);
    },
  },
  {
    names: ["memory", "x", "m", "dump"],
    usage: "ADDRESS [BYTES]",
    doc: "show bytes of memory",
    act: (machine, [place = "", count]) => {
      const { storage, address, size = 0 } = bytesIn(machine, place);
      const wanted =
        count === undefined ? Math.min(size || USUAL_DUMP, 4 * USUAL_DUMP) : numberIn(count);
      if (wanted > LARGEST_DUMP)
        throw new Rejection(`at most ${LARGEST_DUMP} bytes are shown at once`);
      const { size: end } = machine.program.isa.storage[storage] as { size: number };
      return formatBytes(
        address,
        machine.readMemory(storage, address, Math.min(wanted, end - address)),
      );
    },
  },
  {
    names: ["radix", "ra"],
    usage: "FORM",
    doc: `show values as ${RADIXES.join(", ")}`,
    act: (_, [word = ""], preferences) => {
      const radix = RADIXES.find((each) => each === word.toLowerCase());
      if (!radix) throw new Rejection(`expected one of ${RADIXES.join(", ")}`);
      preferences.radix = radix;
      return "";
    },
  },
  {
    names: ["list", "l"],
    doc: "show the code around the next instruction",
    act: ({ program, view: { frames } }) => (frames[0] ? formatCode(program, frames[0]) : ""),
  },
  {
    names: ["where", "w", "bt", "backtrace"],
    doc: "show the calls that are under way",
    act: ({ program, view }) => formatCalls(program, view),
  },
  {
    names: ["output", "o"],
    doc: "show the output so far",
    act: ({ view }) => formatOutput(view.output, view.outputSkipped) || "no output\n",
  },
  {
    names: ["help", "h", "?"],
    doc: "show this list; an empty line repeats the last command",
    act: () =>
      formatTable(
        COMMANDS.map(({ names: [name, short], usage = "", doc }) => [
          `${name} ${usage}`,
          short!,
          doc,
        ]),
      ) + TERMS,
  },
  { names: ["quit", "q", "exit"], doc: "leave", act: () => undefined },
];

/** Throws a `Rejection` if there is none. */
export function commandNamed(word: string): DebugCommand {
  const found = COMMANDS.find(({ names }) => names.includes(word.toLowerCase()));
  if (found) return found;
  const hint =
    didYouMean(
      word,
      COMMANDS.map(({ names }) => names[0]),
    ) ?? "`help` lists them";
  throw new Rejection([{ message: `there is no command ${quote(word)}`, hint }]);
}

/** Each line of the guest's output behind a bar, which sets it off from the debugger's own. */
export function formatOutput(text: string, skipped: number): string {
  const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
  const before = skipped > 0 ? `(${skipped} characters come before this)\n` : "";
  return before + lines.map((line) => `| ${harmless(line.replaceAll("\t", " "))}\n`).join("");
}

function watching(on: Watchpoint["on"]): DebugCommand["act"] {
  return (machine, words) => {
    if (words.length > 0) {
      const point = watchpointIn(machine, words);
      machine.watchpoints = [...without(machine.watchpoints, point), { ...point, on }];
    }
    return formatStops(machine);
  };
}

/** The points that are not at the same place as `point`. */
function without<Point extends object>(points: readonly Point[], point: Point): Point[] {
  const placeOf = (each: Point): string =>
    JSON.stringify({ ...each, on: undefined, length: undefined });
  return points.filter((other) => placeOf(other) !== placeOf(point));
}

function formatStops({ program, breakpoints, watchpoints }: Debugger): string {
  const watched =
    watchpoints.length > 0 ? `watchpoints: ${watchpoints.map(formatWatchpoint).join(", ")}\n` : "";
  return `breakpoints: ${breakpoints.map((point) => formatBreakpoint(program, point)).join(", ") || "none"}\n${watched}`;
}
