import type { Command } from "commander";
import { collect, wholeNumber, withMachineOptions, withProgramOptions } from "../options.ts";
import { command, examples } from "./command.ts";

/** The commands that take a program, and run or translate it. */
export function declarePrograms(cli: Command): void {
  cli.commandsGroup("Programs:");

  withMachineOptions(
    command(cli, "run", "run a program", async () => (await import("../commands/run.ts")).run),
  )
    .option("--backend <name>", "reference, closure, switch, super, jit or wasm (default: fastest)")
    .option("--store <file>", "a JSON file that keeps the ISA's storage from one run to the next")
    .option("--json", "print the report as JSON, and nothing else")
    .option("--verbose", "say which backend ran and why, and the steps and gas")
    .option("--exit-status", "after a halt, exit with the guest's own `exitCode` and not with 0")
    .option("--emit", "print the code that the backend generates, and do not run it")
    .addHelpText(
      "after",
      examples("run primes.arcs", "run code.bin --isa vil --gas-limit 5000 --json"),
    );

  withProgramOptions(
    command(
      cli,
      "asm",
      "assemble and verify a program",
      async () => (await import("../commands/asm.ts")).asm,
    ),
  )
    .option("-o, --output <file>", "where the bytecode goes (default: print it in hex)")
    .option(
      "--to <format>",
      "for code in memory: elf, ihex or flat (default: from the output's name)",
    )
    .addHelpText(
      "after",
      examples("asm covenant.casm -o covenant.bin", "asm hello.s -o hello.elf"),
    );

  withProgramOptions(
    command(
      cli,
      "disasm",
      "print a program as assembly",
      async () => (await import("../commands/disasm.ts")).disasm,
    ),
  )
    .option("--annotate", "add what the verifier knows of each instruction, such as its types")
    .option("--explain", "print the ISA's tables about the program, such as its jump table")
    .addHelpText(
      "after",
      examples("disasm covenant.bin --isa mitra --annotate", "disasm primes.arcs --explain"),
    );

  withProgramOptions(
    command(
      cli,
      "verify",
      "follow every path, for stack heights, underflow and unreachable code",
      async () => (await import("../commands/verify.ts")).verify,
    ),
  )
    .option("--brief", "leave out the table of heights")
    .option("--json", "print the findings as JSON")
    .addHelpText("after", examples("verify factorial.arc", "verify code.bin --isa vil --brief"));

  command(
    cli,
    "isas",
    "list the instruction sets",
    async () => (await import("../commands/isas.ts")).isas,
  ).option("--json", "print the list as JSON");

  withProgramOptions(
    command(
      cli,
      "bound",
      "find a program's worst-case gas without running it, if its ISA can",
      async () => (await import("../commands/bound.ts")).bound,
    ),
  )
    .option("--gas-model <name|file>", "a model of the ISA's, or a JSON file (default: default)")
    .option("--json", "print the bound as JSON")
    .addHelpText("after", examples("bound covenant.casm --input spend.json"));

  command(
    cli,
    "compare",
    "run a Weft program on every ISA, and compare results and costs",
    async () => (await import("../commands/compare.ts")).compare,
  )
    .argument("<file>", "a Weft program; - is standard input")
    .option("--input <file|json>", "its inputs (default: NAME.input.json beside the program)")
    .option("--isa <id>", "only this ISA; may be repeated", collect)
    .option("--show", "print each assembly beside the Weft lines that it comes from")
    .option("--step-limit <n>", "for the evaluator (default: 100000000)", wholeNumber)
    .option("--json", "print the comparison as JSON")
    .addHelpText(
      "after",
      examples("compare sort.weft --show", `compare primes.weft --input '{"n": 50}'`),
    );
}
