import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { fail } from "./failure.ts";
import { note, print, settleOutput } from "./io/terminal.ts";
import { fromRoot } from "./root.ts";
import { declareAuthoring } from "./usage/authoring.ts";
import { declareDebugging } from "./usage/debugging.ts";
import { declareMeasuring } from "./usage/measuring.ts";
import { declarePrograms } from "./usage/programs.ts";
import { declareTesting } from "./usage/testing.ts";

const { version } = JSON.parse(readFileSync(fromRoot("package.json"), "utf8")) as {
  version: string;
};

const cli = new Command("vmloom")
  .description("Describe an instruction set once; then run, test, benchmark and debug it.")
  .version(version)
  .configureOutput({
    writeOut: print,
    writeErr: (text) => {
      note(text.replace(/\n$/, ""));
    },
  })
  .exitOverride()
  .showHelpAfterError("(add --help to see what the command takes)")
  .addHelpText(
    "after",
    "\nExit codes: 0 halted or passed, 1 trapped or failed, 2 rejected or misused.",
  );

declarePrograms(cli);
declareDebugging(cli);
declareTesting(cli);
declareMeasuring(cli);
declareAuthoring(cli);
cli.commandsGroup("Help:").helpCommand(true);

export async function main(): Promise<void> {
  try {
    await cli.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else fail(error);
  }
  process.exitCode = settleOutput(Number(process.exitCode ?? 0));
}
