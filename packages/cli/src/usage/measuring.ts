import { Option, type Command } from "commander";
import { withLabOptions } from "../lab/options.ts";
import {
  collect,
  GAS_LIMIT,
  USUAL_STEP_LIMIT,
  wholeNumber,
  withProgramOptions,
} from "../options.ts";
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

  const gas = cli.command("gas").description("profile, calibrate, audit and compare gas models");

  withProgramOptions(
    command(
      gas,
      "profile",
      "show a run's gas by instruction, line and function, under several models",
      async () => (await import("../commands/gas-profile.ts")).profile,
    ),
  )
    .option("--gas-model <name|file>", "repeat it for more (default: all the ISA's)", collect)
    .option(...GAS_LIMIT)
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
    .option("--backend <name>", "the interpreter to time (default: closure)")
    .option("--corpus <file>", "a file of cases to time, in the place of random programs")
    .option("--gas-model <name|file>", "the model whose unit is kept (default: default)")
    .option(
      "--fit <price>",
      "fit only this: NAME, NAME.base, NAME.counter or a counter; repeat it for more",
      collect,
    )
    .addOption(
      new Option("--unit <unit>", "of the prices (default: model)").choices(["model", "ns"]),
    )
    .option(
      "--programs <n>",
      "how many to time; a quarter test the fit (default: 3000)",
      wholeNumber,
    )
    .option("--save <file>", "where the model goes (default: NAME.model.json beside the results)")
    .addHelpText(
      "after",
      examples(
        "gas calibrate vril --save vril.json",
        "gas calibrate evm --corpus mine.jsonl --fit MULMOD",
      ),
    );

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
    .option(
      "--corpus <file>",
      "a file of cases that says what is typical (default: random programs)",
    )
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

  command(
    gas,
    "reprice",
    "run real programs under two models, and show whose gas and outcome change",
    async () => (await import("../commands/gas-reprice.ts")).reprice,
  )
    .argument("<corpus>", "a file of cases")
    .option("--from <name|file>", "the model as it is (default: default)")
    .requiredOption("--to <name|file>", "the model as it would be")
    .option("--isa <id>", "only the cases for this ISA")
    .option("--gas-limit <amount>", "for a case that sets none")
    .option(
      "--step-limit <n>",
      `for a case that sets none (default: ${USUAL_STEP_LIMIT})`,
      wholeNumber,
    )
    .option("--top <n>", "the most rows in a table of gas; 0 is all (default: 20)", wholeNumber)
    .option("--fail-on-change", "exit with 1 if any program's outcome changes")
    .option("--out <name>", "write NAME.json, NAME.csv and NAME.html (default: in vmloom-results/)")
    .option("--json", "print the results as JSON, and nothing else")
    .addHelpText(
      "after",
      examples("gas reprice contracts.jsonl --from cancun --to dear-reads.json"),
    );
}
