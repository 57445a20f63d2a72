import { InvalidArgumentError, type Command } from "commander";
import { parseGas, type GasModel, type ImageOptions, type Limits } from "#core";

export interface PluginOptions {
  readonly plugin?: readonly string[];
}

/** For every command that takes a program. */
export interface ProgramOptions extends PluginOptions, ImageOptions {
  readonly isa?: string;
  readonly language?: string;
  readonly bytecode?: boolean;
  readonly input?: string;
}

/** For every command that runs one. */
export interface MachineOptions extends ProgramOptions {
  readonly gasModel?: string;
  /** As it was typed: its unit depends on the model. */
  readonly gasLimit?: string;
  readonly stepLimit?: number;
  readonly memoryLimit?: number;
  readonly stackLimit?: number;
  readonly callDepthLimit?: number;
  readonly interrupt?: readonly { line: string; at: number }[];
  /** Only of the commands that declare it. */
  readonly store?: string;
}

/** Of `debug` and `gas profile`, so that they come back from an endless loop. */
export const USUAL_STEP_LIMIT = 10_000_000;

/** Reads an option's value: `1000`, `1_000` or `1e3`. */
export function wholeNumber(text: string): number {
  const value = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll("_", "")) : NaN;
  if (Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError("Expected a whole number below 2^53.");
}

/** For an option that may be given many times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Reads `1024`, `0x400` or `$400`. */
function address(text: string): number {
  const value = /^(?:\d+|(?:0x|\$)[\da-f]+)$/i.test(text) ? Number(text.replace("$", "0x")) : NaN;
  if (value < 2 ** 32) return value;
  throw new InvalidArgumentError("Expected an address below 2^32, such as 1024 or 0x400.");
}

function addressOrSymbol(text: string): number | string {
  return /^[\d$]/.test(text) ? address(text) : text;
}

export function withProgramOptions(command: Command): Command {
  return command
    .argument(
      "<file>",
      "source, ELF, Intel HEX, or bytecode if it ends in .bin; - is standard input",
    )
    .option(
      "--isa <id>",
      "the ISA (default: from a first-line comment `isa: ID`, or the extension)",
    )
    .option("--language <id>", "one of the ISA's front ends (default: from the extension)")
    .option("--bytecode", "the file is bytecode, whatever its name")
    .option("--format <name>", "for code in memory: elf, ihex or flat (default: from the file)")
    .option("--load-address <address>", "where a flat image goes (default: the ISA's)", address)
    .option("--entry <address|symbol>", "where a run starts (default: the file's)", addressOrSymbol)
    .option(
      "--input <file|json>",
      "the input, as JSON (default: NAME.input.json beside the program)",
    );
}

export const GAS_LIMIT = [
  "--gas-limit <n>",
  "trap OutOfGas past this much: in the model's smallest unit, or with a unit, as in 2.5gas",
] as const;

export function withMachineOptions(command: Command): Command {
  return withProgramOptions(command)
    .option("--gas-model <name|file>", "a model of the ISA's, or a JSON file (default: default)")
    .option(...GAS_LIMIT)
    .option("--step-limit <n>", "trap StepLimit past this many instructions", wholeNumber)
    .option("--memory-limit <bytes>", "trap OutOfMemory past this (default: 1 GiB)", wholeNumber)
    .option("--stack-limit <n>", "trap StackLimit past this many values", wholeNumber)
    .option("--call-depth-limit <n>", "trap CallDepth past this many calls", wholeNumber)
    .option(
      "--interrupt <line@gas>",
      "raise an interrupt at a gas count; may be repeated",
      interrupt,
    );
}

function interrupt(
  text: string,
  earlier: MachineOptions["interrupt"] = [],
): MachineOptions["interrupt"] {
  const [, line, at] = /^(.+)@(.+)$/.exec(text) ?? [];
  if (line !== undefined) return [...earlier, { line, at: wholeNumber(at!) }];
  throw new InvalidArgumentError("Expected a line and a gas count, such as irq@1000.");
}

export function limitsFrom(
  options: Omit<MachineOptions, "gasModel">,
  model: GasModel,
): Partial<Limits> {
  return {
    gas: options.gasLimit === undefined ? undefined : parseGas(options.gasLimit, model),
    steps: options.stepLimit,
    memory: options.memoryLimit,
    stack: options.stackLimit,
    callDepth: options.callDepthLimit,
  };
}

export function positive(text: string): number {
  if (wholeNumber(text) > 0) return wholeNumber(text);
  throw new InvalidArgumentError("Expected 1 or more.");
}

/** A week, which keeps it within what a timer can count. */
const MAX_SECONDS = 7 * 24 * 3600;

/** Reads `90`, `0.5s`, `10m` or `2h`, as seconds. */
export function duration(text: string): number {
  const [, number, unit = "s"] = /^(\d+(?:\.\d+)?)([smh])?$/.exec(text) ?? [];
  const value = Number(number) * 60 ** "smh".indexOf(unit);
  if (value > 0 && value <= MAX_SECONDS) return value;
  throw new InvalidArgumentError("Expected a time of up to a week, such as 30, 90s, 10m or 2h.");
}

function shard(text: string): { index: number; count: number } {
  const [index = 0, count = 0] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected I/N with I from 1 to N, such as 2/8.");
}

/** For every command that searches at random. */
export function withSearchOptions(command: Command): Command {
  return command
    .option("--runs <n>", "how many random trials, over all shards", positive)
    .option("--seed <n>", "decides every trial (default: a new one, which is printed)", wholeNumber)
    .option("--time <seconds>", "stop after this long; without --runs, go on until then", duration)
    .option("--shard <i/n>", "take every nth trial, from the ith; give each the same --seed", shard)
    .option("--timeout <seconds>", "a trial that takes longer is a hang (default: 10)", duration)
    .option("--json", "print the report as JSON, and nothing else");
}
