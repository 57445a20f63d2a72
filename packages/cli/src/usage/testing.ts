import type { Command } from "commander";
import { collect, duration, positive, wholeNumber, withSearchOptions } from "../options.ts";
import { command, examples } from "./command.ts";

/** The commands that look for faults. */
export function declareTesting(cli: Command): void {
  cli.commandsGroup("Testing:");

  command(
    cli,
    "test",
    "run files of conformance cases",
    async () => (await import("../commands/test.ts")).test,
  )
    .argument("<cases...>", "JSON Lines, one case on each line")
    .option(
      "--backend <name|all>",
      "with all, they must also agree with each other (default: fastest)",
    )
    .option("--step-limit <n>", "for cases that set none (default: 10000000)", wholeNumber)
    .option("--json", "print a line of JSON for each case, ISA and backend")
    .addHelpText("after", examples("test cases.jsonl --backend all"));

  withSearchOptions(
    command(
      cli,
      "check",
      "try the laws of an ISA on random programs",
      async () => (await import("../commands/check.ts")).check,
    ).argument("[isa...]", "(default: those of your plugins, or else all that are built in)"),
  )
    .option(
      "--law <name>",
      "only round-trip, robust, backends, pauses, verifier, variants, meanings or weft",
      collect,
    )
    .option("--backend <name>", "compare only this one with reference", collect)
    .option("--against <isa>", "look for programs on which a variant differs, in place of the laws")
    .option(
      "--against-command <command>",
      "the same for another implementation: see docs/testing.md",
    )
    .option("--prove", "with --against: prove each instruction equal, with an SMT solver")
    .option("--solver <command>", "for --prove (default: the package z3-solver)")
    .option("--only <run>", "with --seed, replay one run", wholeNumber)
    .option("--workers <n>", "threads (default: one for each core)", positive)
    .option("--save <file>", "where failures go, as cases (default: in vmloom-failures/)")
    .option("--no-save", "do not save failures")
    .addHelpText(
      "after",
      examples(
        "check --plugin ./my-isa.ts",
        "check vril --law backends --time 60",
        "check vil --against vil-abacus",
        'check rv32im --against-command "./my-vm --serve"',
      ),
    );

  command(
    cli,
    "cases",
    "write a conformance suite for other implementers of an ISA",
    async () => (await import("../commands/cases.ts")).cases,
  )
    .argument("<isa>", "the ISA's id")
    .option("-o, --output <file>", "where the cases go (default: standard output)")
    .option("--seed <n>", "decides the values that are not boundaries (default: 1)", wholeNumber)
    .addHelpText("after", examples("cases rv32im -o rv32im.jsonl"));

  withSearchOptions(
    command(
      cli,
      "equiv",
      "look for an input on which two programs differ",
      async () => (await import("../commands/equiv.ts")).equiv,
    )
      .argument("<first>", "a program for any ISA, or in Weft")
      .argument("<second>", "likewise"),
  )
    .option("--signature <text|file>", "for two ISAs: `a, v: int[4] -> sum`, or a Weft file")
    .option("--isa <id>", "for both programs; or, given twice, for each", collect)
    .option("--input <file|json>", "an example to vary (default: NAME.input.json beside a program)")
    .option("--compare <key>", "only `output`, or this key of the state", collect)
    .option("--step-limit <n>", "skip an input that takes longer (default: 1000000)", wholeNumber)
    .addHelpText(
      "after",
      examples(
        "equiv slow.arcs fast.arcs --compare output",
        "equiv gcd.weft gcd.mitra",
        'equiv a.vil b.arc --signature "x, y -> sum"',
      ),
    );

  command(
    cli,
    "prove",
    "show with an SMT solver that two programs agree on every input",
    async () => (await import("../commands/prove.ts")).prove,
  )
    .argument("<first>", "a program for a typed ISA, or in Weft")
    .argument("[second]", "likewise")
    .option("--given <places>", "the unknowns, such as a0,a1=0..99 or ram[0x100..0x104]", collect)
    .option("--compare <places>", "the places that must agree", collect)
    .option("--never <trap>", "show that the one program cannot reach this trap")
    .option("--signature <text|file>", "for Weft's convention: `a, b -> sum`, or a Weft file")
    .option("--isa <id>", "for both programs; or, given twice, for each", collect)
    .option(
      "--input <file|json>",
      "what is not unknown (default: NAME.input.json beside a program)",
    )
    .option(
      "--unroll <n>",
      "how often to follow a loop of unknown length (default: 64)",
      wholeNumber,
    )
    .option("--time <seconds>", "give up after this long (default: 60)", duration)
    .option("--solver <command>", "one that reads SMT-LIB, such as `z3 -in` (default: z3-solver)")
    .option("--emit", "print the SMT-LIB, and solve nothing")
    .option("--save <file>", "where a difference goes, as a case (default: in vmloom-failures/)")
    .option("--no-save", "do not save it")
    .option("--json", "print the verdict as JSON, and nothing else")
    .addHelpText(
      "after",
      examples(
        "prove abs.s abs-branchless.s --given a0 --compare a0",
        'prove fee.mitra --signature "value -> fee" --given value=0..1000 --never NotANumber',
        "prove clamp.weft --isa evm --isa arcturus",
      ),
    );
}
