import { Option, type Command } from "commander";
import { wholeNumber, withMachineOptions } from "../options.ts";
import { command, examples } from "./command.ts";

const STORE = ["--store <file>", "start from this store, and leave it as it is"] as const;

const radix = (): Option =>
  new Option("--radix <form>", "how to show bit vectors (default: as the ISA does)").choices([
    "plain",
    "hex",
    "signed",
    "unsigned",
  ]);

/** The commands that show a run step by step. */
export function declareDebugging(cli: Command): void {
  cli.commandsGroup("Debugging:");

  withMachineOptions(
    command(
      cli,
      "trace",
      "print each step of a run, with its effect and its gas",
      async () => (await import("../commands/trace.ts")).trace,
    ),
  )
    .option(...STORE)
    .option("--from <step>", "run up to this step at full speed, and print from there", wholeNumber)
    .addOption(radix())
    .option("--meaning", "show each step as pseudo-code with its values, where that can be read")
    .option("--json", "print a line of JSON for each step")
    .addHelpText("after", examples("trace countdown.arc", "trace sieve.vril --from 1e6 | head"));

  withMachineOptions(
    command(
      cli,
      "debug",
      "step through a run, forwards and backwards",
      async () => (await import("../commands/debug.ts")).debug,
    ),
  )
    .option(...STORE)
    .addOption(radix())
    .addHelpText("after", `\nType \`help\` at its prompt.\n${examples("debug factorial.arc")}`);

  command(
    cli,
    "play",
    "serve the playground to this machine's browser",
    async () => (await import("../commands/play.ts")).play,
  )
    .option(
      "--port <n>",
      "0 takes any free one (default: 8640, or any if that is taken)",
      wholeNumber,
    )
    .option("--out <folder>", "write it as static files for a web host, and do not serve it")
    .addHelpText("after", examples("play --plugin ./my-isa.ts", "play --out site"));
}
