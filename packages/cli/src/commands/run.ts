import {
  Diagnostics,
  formatDiagnostic,
  formatGas,
  oneShotBackend,
  prepare,
  Rejection,
  reporting,
  whereIs,
} from "#core";
import type { GasModel, Limits, Prepared, Program, Report, TrapReport } from "#core";
import { noteAdvice } from "../advice.ts";
import { printJson } from "../io/layout.ts";
import { readLine, readRaw } from "../io/stdin.ts";
import {
  harmless,
  note,
  noteDiagnostics,
  noteVerbatim,
  print,
  printVerbatim,
  stopIfUnread,
} from "../io/terminal.ts";
import { openGasModel, openProgram, type Opened } from "../open.ts";
import { limitsFrom, type MachineOptions } from "../options.ts";
import { tuneForOneRun } from "../start/tuning.ts";

export interface RunOptions extends MachineOptions {
  readonly backend?: string;
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly emit?: boolean;
  readonly exitStatus?: boolean;
}

const EXIT_CODES = { halted: 0, trapped: 1, rejected: 2 };

export async function run(file: string, options: RunOptions): Promise<number> {
  if (options.emit) return emit(file, options);
  const report = await execute(file, options).catch((error: unknown) =>
    reporting(options.backend ?? "none", () => {
      throw error;
    }),
  );
  if (options.json) printJson(report);
  else if (report.status === "rejected") noteDiagnostics(report.diagnostics);
  const { exitCode } = report.state;
  const hasOwn = options.exitStatus && report.status === "halted" && typeof exitCode === "number";
  return hasOwn ? exitCode & 255 : EXIT_CODES[report.status];
}

async function prepareFile(
  file: string,
  options: RunOptions,
): Promise<Opened & { gasModel: GasModel; prepared: Prepared }> {
  const opened = await openProgram(file, options);
  const { plugins, isa, program } = opened;
  const gasModel = openGasModel(plugins, isa, options.gasModel);
  // A listing is of the fastest backend, though one run of the program may not be worth compiling.
  const usual = options.emit ? undefined : oneShotBackend(program);
  const backend = options.backend === undefined ? usual : plugins.backend(isa, options.backend);
  return { ...opened, gasModel, prepared: prepare(program, { backend, gasModel }) };
}

async function execute(file: string, options: RunOptions): Promise<Report> {
  const { plugins, program, json, input, gasModel, prepared } = await prepareFile(file, options);
  if (options.verbose) for (const line of prepared.notes) note(line);
  if (!options.json) noteDiagnostics(program.warnings);

  tuneForOneRun();
  const [limits, store] = [limitsFrom(options, gasModel), options.store];
  const output = { write: printAsProduced, writeBytes: printAsProduced };
  const io = { readLine, read: readRaw, ...(!options.json && store === undefined && output) };
  const interrupts = options.interrupt;
  const report =
    store === undefined
      ? prepared.run({ input, limits, io, interrupts })
      : await (
          await import("../store/run-on-store.ts")
        ).runOnStore(store, prepared, { input: json, limits, io, interrupts });
  if (!options.json && store !== undefined) {
    printVerbatim(report.output);
    noteVerbatim(report.errorOutput ?? "");
  }
  if (!options.json && report.status !== "rejected") {
    noteDiagnostics(report.diagnostics?.slice(program.warnings.length));
  }
  if (!options.json && report.status === "halted" && report.output === "" && !report.errorOutput) {
    printJson(report.state, { laidOut: true });
  }
  if (!options.json && report.trap) note(formatTrap(program, report.trap));
  if (!options.json) noteGasLimit(report, limits, gasModel);
  await noteAdvice(program, report, { plugins, json, store, gasModel, limits });
  if (options.verbose) note(summaryOf(report, gasModel));
  return report;
}

function printAsProduced(content: string | Uint8Array, descriptor = 1): void {
  if (descriptor === 1) printVerbatim(content);
  else noteVerbatim(content);
  stopIfUnread();
}

/** A trap gives the limit as a bare number, which is not enough where a model has two units. */
export function noteGasLimit(
  { trap }: Pick<Report, "trap">,
  { gas }: Partial<Limits>,
  model: GasModel,
): void {
  if (trap?.code !== "OutOfGas" || gas === undefined || (model.scale ?? 1) === 1) return;
  const example = `--gas-limit ${gas}${model.unit ?? "gas"}`;
  note(
    harmless(`note: the limit is ${formatGas(gas, model)}; it may have a unit, as in ${example}`),
  );
}

async function emit(file: string, options: RunOptions): Promise<number> {
  const { prepared } = await prepareFile(file, options);
  for (const line of prepared.notes) note(line);
  const listing = prepared.listing();
  if (listing === undefined)
    throw new Rejection(`the ${prepared.backend} backend generates no code`);
  print(`${listing.trimEnd()}\n`);
  return 0;
}

/** A trap as a compiler would show an error: its line, with a caret under the instruction. */
export function formatTrap(
  program: Program,
  { code, message, pc, line, unit }: TrapReport,
): string {
  const what = message === code ? code : `${code}: ${message}`;
  const { span, symbol } = whereIs(program, pc);
  if (unit !== undefined || !span) {
    const address = program.image ? `0x${pc.toString(16)}${symbol ? ` (${symbol})` : ""}` : pc;
    const place = `${line === undefined ? `address ${address}` : `line ${line}`}${unit === undefined ? "" : ` of ${unit}`}`;
    return harmless(`trap at ${place}: ${what}`);
  }
  const diagnostics = new Diagnostics(program.source);
  diagnostics.warn(symbol ? `${what} (at ${symbol})` : what, span);
  return formatDiagnostic(diagnostics.warnings[0]!, "trap");
}

function summaryOf({ status, backend, steps, gas }: Report, model: GasModel): string {
  const spent = `${steps} steps and ${formatGas(gas, model)}`;
  return harmless(`${status} on ${backend} after ${spent} (model ${model.name})`);
}
