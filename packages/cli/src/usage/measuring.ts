import type { Command } from "commander";
import { withLabOptions } from "../lab/options.ts";
import { collect, USUAL_STEP_LIMIT, wholeNumber, withProgramOptions } from "../options.ts";
import { command, examples } from "./command.ts";

/** The commands that measure time and gas. */
export function declareMeasuring(cli: Command): void {
  cli.commandsGroup("Measuring:");

  withLabOptions(
    command(
      cli,
      "bench",
      "time the backends",
      async () => (await import("../commands/bench.ts")).bench,
    ),
  )
    .argument("[files...]", "programs in any ISA, or in Weft (default: the built-in suite)")
    .option("--isa <id>", "only this ISA; repeat it for more", collect)
    .option("--backend <name>", "only this backend; repeat it for more", collect)
    .option("--language <id>", "one of the ISA's front ends (default: from the extension)")
    .option(
      "--input <file|json>",
      "the input, as JSON (default: NAME.input.json beside the program)",
    )
    .option("--gas-model <name|file>", "a model of the ISA's, or a JSON file (default: default)")
    .option("--step-limit <n>", "time only this many instructions of a long run", wholeNumber)
    .option("--profile", "also time super with superinstructions chosen from a profile")
    .option("--experiment <name>", "a built-in experiment, or all; repeat it for more", collect)
    .option("--against-command <command>", "time another implementation beside vmloom, as in check")
    .option("--baseline <file>", "earlier results as JSON; exit with 1 if anything is slower now")
    .addHelpText(
      "after",
      examples(
        "bench",
        "bench loop.vril --baseline old.json",
        "bench --experiment all --processes 3",
      ),
    );

  const gas = cli.command("gas").description("profile, calibrate and audit gas models");

  withProgramOptions(
    command(
      gas,
      "profile",
      "show a run's gas by instruction and by line, under several models",
      async () => (await import("../commands/gas-profile.ts")).profile,
    ),
  )
    .option("--gas-model <name|file>", "repeat it for more (default: all the ISA's)", collect)
    .option(
      "--step-limit <n>",
      `stop after this many instructions (default: ${USUAL_STEP_LIMIT})`,
      wholeNumber,
    )
    .option("--top <n>", "the most rows in a table; 0 is all (default: 20)", wholeNumber)
    .option("--out <name>", "write NAME.json, NAME.csv and NAME.html (default: in vmloom-results/)")
    .option("--json", "print the results as JSON, and nothing else")
    .addHelpText(
      "after",
      examples("gas profile rebalance.vil --gas-model unit --gas-model my.json"),
    );

  withLabOptions(
    command(
      gas,
      "calibrate",
      "fit a gas model to measured time, and test it on other programs",
      async () => (await import("../commands/gas-calibrate.ts")).calibrate,
    ),
  )
    .argument("<isa>", "the ISA's id")
    .option("--backend <name>", "the interpreter to time (default: reference)")
    .option(
      "--programs <n>",
      "how many to time; a quarter test the fit (default: 3000)",
      wholeNumber,
    )
    .option("--save <file>", "where the model goes (default: NAME.model.json beside the results)")
    .addHelpText("after", examples("gas calibrate vril --save vril.json", "gas calibrate mitra"));

  withLabOptions(
    command(
      gas,
      "audit",
      "search for the programs that take the most time or memory for their gas",
      async () => (await import("../commands/gas-audit.ts")).audit,
    ),
  )
    .argument("<isa>", "the ISA's id")
    .option("--gas-model <name|file>", "a model of the ISA's, or a JSON file (default: default)")
    .option("--backend <name>", "the interpreter to time (default: closure)")
    .option("--seconds <n>", "of processor time to search for (default: 15)", wholeNumber)
    .option(
      "--fail-above <n>",
      "exit with 1 if a program is n times worse than typical",
      wholeNumber,
    )
    .addHelpText(
      "after",
      examples("gas audit vil --gas-model unit", "gas audit vril --seconds 60"),
    );
}
