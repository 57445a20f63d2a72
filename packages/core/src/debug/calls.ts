import type { Frame } from "../interfaces/machine.ts";
import type { Instruction } from "../interfaces/program.ts";
import { rowFor, symbolOf } from "./listing.ts";
import type { Nesting } from "./nesting.ts";
import type { CallView } from "./view.ts";

const MAX_CALLS = 64;

/** Where each frame stands, and under it the routines that it is in; the innermost first. */
export function callsOf(frames: readonly Frame[], { calls }: Nesting): CallView[] {
  const views: CallView[] = [];
  let at = calls.length - 1;
  for (let count = frames.length; count > 0 && views.length < MAX_CALLS; count--) {
    const frame = frames[count - 1]!;
    const next = frame.code.operations[frame.pc]?.instruction;
    if (!next) break;
    views.push(viewOf(frame, next));
    for (; calls[at]?.frames === count && views.length < MAX_CALLS; at--) {
      const { site, interrupt } = calls[at]!;
      views.push({ ...viewOf(frame, site), ...(interrupt !== undefined && { interrupt }) });
    }
  }
  return views;
}

function viewOf(frame: Frame, instruction: Instruction): CallView {
  const { address, line, source, text } = rowFor(frame, instruction);
  const symbol = symbolOf(frame.program, address);
  return {
    address,
    ...(symbol !== undefined && { symbol }),
    ...(line !== undefined && { line }),
    ...(frame.name !== undefined && { unit: frame.name }),
    text: source ?? text,
  };
}
