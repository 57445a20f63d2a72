import { whereIs } from "../codec/image.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { Trap } from "../state/trap.ts";
import { Rejection } from "../text/diagnostic.ts";

/** A trap with its place, which is the instruction at the frame's `pc`. */
export function trapReportOf({ code, message }: Trap, frame: Frame | undefined): TrapReport {
  const instruction = frame?.code.operations[frame.pc]?.instruction;
  const [pc, line, unit] = [instruction?.address ?? 0, instruction?.span?.line, frame?.name];
  const origin = instruction && frame.program.isa.origin?.(frame.code.program, instruction.index);
  const symbol = instruction && frame.fetcher && whereIs(frame.program, pc).symbol;
  return {
    code,
    message: origin ? `${message} (${origin})` : message,
    pc,
    ...(line && { line }),
    ...(symbol && { symbol }),
    ...(unit !== undefined && { unit }),
  };
}

/** An exception from an ISA's own code is its author's to mend, so it is given the place. */
export function authorsError(error: unknown, frame: Frame | undefined): unknown {
  const instruction = frame?.code.operations[frame.pc]?.instruction;
  if (error instanceof Rejection || !(error instanceof Error) || !instruction) return error;
  const { definition, span, address } = instruction;
  const place = `${definition.name} at ${span ? `line ${span.line}` : `address ${address}`}`;
  const message = `ISA ${frame.program.isa.id}, instruction ${place}: ${error.message}`;
  return new Error(message, { cause: error });
}
