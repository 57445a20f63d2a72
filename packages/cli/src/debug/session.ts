import { Debugger, type Io } from "#core";
import type { Setting } from "../advice.ts";
import { noteDiagnostics } from "../io/terminal.ts";
import { openGasModel, openProgram } from "../open.ts";
import { limitsFrom, type MachineOptions } from "../options.ts";

/** A program that a command was given, ready to be stepped through. */
export interface Session extends Setting {
  readonly machine: Debugger;
}

export async function openSession(
  file: string,
  options: MachineOptions,
  io: Pick<Io, "readLine" | "read">,
): Promise<Session> {
  const { plugins, isa, program, json, input: checked } = await openProgram(file, options);
  const { store } = options;
  const input =
    store === undefined
      ? checked
      : (await import("../store/run-on-store.ts")).withCopyOf(store, isa, json);
  const gasModel = openGasModel(plugins, isa, options.gasModel);
  const limits = limitsFrom(options, gasModel);
  const machine = new Debugger(program, {
    gasModel,
    input,
    limits,
    interrupts: options.interrupt,
    io,
  });
  noteDiagnostics(program.warnings);
  return { machine, plugins, json, store, gasModel, limits };
}
