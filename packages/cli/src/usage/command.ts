import type { Command } from "commander";
import { Rejection } from "#core";
import { collect } from "../options.ts";

/** Takes a command's arguments, then its options, and gives the exit code. */
type Action = (...parameters: never[]) => number | Promise<number>;

/** Declares a command. Its module is loaded only if it is run, which keeps every start quick. */
export function command(
  parent: Command,
  name: string,
  summary: string,
  load: () => Promise<Action>,
): Command {
  return parent
    .command(name)
    .description(summary)
    .option("--plugin <file>", "add the ISAs, backends and gas models of a module", collect)
    .hook("preAction", refuseEmptyValues)
    .action(async (...parameters: unknown[]) => {
      process.exitCode = await (await load())(...(parameters as never[]));
    });
}

/** An unset shell variable gives `--out ""`, which would otherwise mean the working folder. */
function refuseEmptyValues(command: Command): void {
  for (const option of command.options) {
    const values = [command.getOptionValue(option.attributeName()) as unknown].flat();
    if (values.includes("")) throw new Rejection(`the value of ${option.long!} is empty`);
  }
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  vmloom ${line}`).join("\n")}`;
}
