import { isatty } from "node:tty";
import { formatGas, Rejection, type View } from "#core";
import { commandNamed, formatOutput } from "../debug/commands.ts";
import {
  formatEffect,
  formatEvents,
  formatPlace,
  formatRow,
  formatWatchpoint,
  type Radix,
} from "../debug/format.ts";
import { openSession, type Session } from "../debug/session.ts";
import { readLine } from "../io/stdin.ts";
import { harmless, noteDiagnostics, print, stopIfUnread } from "../io/terminal.ts";
import { USUAL_STEP_LIMIT, type MachineOptions } from "../options.ts";
import { formatTrap } from "./run.ts";

export async function debug(
  file: string,
  options: MachineOptions & { readonly radix?: Radix },
): Promise<number> {
  if (file === "-")
    throw new Rejection("debug reads its commands from standard input, so it needs a file");
  const { stepLimit = USUAL_STEP_LIMIT } = options;
  const session = await openSession(
    file,
    { ...options, stepLimit },
    { readLine: () => ask("input> ") },
  );
  const { machine } = session;
  const preferences = { radix: options.radix ?? "plain" };
  if (isatty(0)) print("Type `help` for the commands.\n");
  print(formatMove(session, machine.view, preferences.radix));

  let words = ["step"];
  for (let line = ask("(vmloom) "); line !== undefined; line = ask("(vmloom) ")) {
    if (line.trim() !== "") words = line.trim().split(/\s+/);
    const before = machine.view;
    try {
      const result = commandNamed(words[0]!).act(machine, words.slice(1), preferences);
      if (result === undefined) break;
      print(typeof result === "string" ? result : formatMove(session, before, preferences.radix));
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      noteDiagnostics(error.diagnostics);
    }
  }
  machine.close();
  return 0;
}

const typedAhead: string[] = [];

/** Commands from a pipe are echoed, so that the result reads as a session at a terminal does. */
function ask(prompt: string): string | undefined {
  print(prompt);
  stopIfUnread();
  // A script of commands may end its lines with a carriage return alone.
  if (typedAhead.length === 0) typedAhead.push(...(readLine()?.split("\r") ?? []));
  const line = typedAhead.shift();
  if (line === undefined || !isatty(0)) print(`${harmless(line ?? "")}\n`);
  return line;
}

/** What has been printed since `before`, the step that led here, and what comes next. */
function formatMove({ machine, gasModel }: Session, before: View, radix: Radix): string {
  const { last, steps, gas, trap, frames, output, outputSkipped } = machine.view;
  const seen = before.outputSkipped + before.output.length - outputSkipped;
  const { program, stoppedBy, isAtBreakpoint } = machine;
  const { next, unit, meaning, gasLeft } = frames[0] ?? {};
  const facts = [
    `step ${steps}`,
    formatGas(gas, gasModel),
    gasLeft !== undefined && `${formatGas(gasLeft, gasModel)} left in this call`,
    isAtBreakpoint && "at a breakpoint",
    stoppedBy && `at a watchpoint: ${formatWatchpoint(stoppedBy)}`,
  ];
  const lines = [facts.filter(Boolean).join(", ")];
  const under = (text: string | undefined): string[] =>
    text === undefined ? [] : [`        ${harmless(text)}`];
  if (last) {
    lines.push(`  last: ${formatRow(last.instruction)}  ${formatEffect(last, radix)}`.trimEnd());
    lines.push(...[last.meaning, ...formatEvents(last)].flatMap(under));
  }
  if (trap) lines.push(formatTrap(program, trap));
  else if (next)
    lines.push(
      `  next: ${formatRow(next)}  (${formatPlace(program, { ...next, unit })})`,
      ...under(meaning),
    );
  else lines.push("  halted");
  return `${formatOutput(output.slice(Math.max(0, seen)), -seen)}${lines.join("\n")}\n`;
}
