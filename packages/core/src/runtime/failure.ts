import { whereIs } from "../codec/image.ts";
import { Mistake } from "../describe/mistakes.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { Trap } from "../state/trap.ts";
import { Rejection } from "../text/diagnostic.ts";
import { Bits } from "../values/bits.ts";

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
  // It names its own instruction, which is not the current one if a compiler came upon it.
  if (error instanceof Mistake) return error;
  const { definition, span, address } = instruction;
  const place = `${definition.name} at ${span ? `line ${span.line}` : `address ${address}`}`;
  const message = `ISA ${frame.program.isa.id}, instruction ${place}: ${error.message}`;
  const hint = missingMethodHint(error, definition);
  return new Error(hint ? `${message}; ${hint}` : message, { cause: error });
}

const TAKES_A_TYPE = ["operand", "constant", "address", "nextAddress"];

/** The likely cause, where `run` called a method that a value does not have. */
function missingMethodHint(error: Error, { reads, writes }: Behaviour): string | undefined {
  const method = /\.(\w+) is not a function/.exec(error.message)?.[1];
  if (!method || ![...reads, ...writes].some(({ place }) => place.type)) return undefined;
  if (`${method}U` in Bits.prototype) return `on bits, say which sign: ${method}U or ${method}S`;
  const hasPlain = reads.some(({ place }) => TAKES_A_TYPE.includes(place.kind) && !place.type);
  return hasPlain && method in Bits.prototype
    ? "an operand, constant or address is a plain value unless it is read with a type, as in bits(32).of(operand)"
    : undefined;
}
