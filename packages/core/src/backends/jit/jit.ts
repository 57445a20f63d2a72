import { isLarge } from "../../codec/program.ts";
import type { Backend, Engine, Refusal } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { defineBackend } from "../backend.ts";
import { closureBackend } from "../closure.ts";
import { forbidden, TOO_LARGE } from "../generate/script.ts";
import { RegionWriter } from "./region-writer.ts";
import { Regions } from "./regions.ts";

/** Runs a region, and says whether it left by a jump. If not, the next block is `step`'s. */
type Region = (frame: Frame) => boolean;

export const jitBackend: Backend = defineBackend({
  name: "jit",
  doc: "JavaScript generated for the program, with its values in locals and its loops as loops.",
  fallback: closureBackend,
  compile: (code) => forbidden() ?? compile(code),
});

/**
 * `step` runs a block of a large program this many times before it is worth compiling. So it does
 * the rest of any block, which only a computed jump enters often.
 */
const WARM_UP = 32;

/** Stands for a region that the host would not compile. */
const leaveToStep: Region = () => false;

const signatureOf = (entry: number): string => `from${entry}(frame)`;

/** A region is compiled when it is first entered, so code that never runs costs next to nothing. */
function compile(code: Code): Engine | Refusal {
  const regions = new Regions(code);
  const compiled = new Array<Region | undefined>(code.operations.length + 1).fill(undefined);
  const isEager = !isLarge(code.program);
  const waits = regions.leaders.map((isLeader) => (isLeader && isEager ? 0 : WARM_UP));
  const regionAt = (pc: number): Region | undefined => {
    if (regions.stretches.steps[pc] === 0) return undefined;
    if (waits[pc]! > 0) {
      waits[pc]!--;
      return undefined;
    }
    const { script, cuts } = new RegionWriter(code, regions, pc, regions.from(pc));
    if (isEager) for (const cut of cuts) waits[cut] = 0;
    return (compiled[pc] =
      (script.compiler(signatureOf(pc))() as Region | undefined) ?? leaveToStep);
  };
  if (regionAt(0) === leaveToStep) return TOO_LARGE;
  return {
    resumable: true,
    run(frame) {
      while ((compiled[frame.pc] ?? regionAt(frame.pc))?.(frame));
    },
    listing: () => listingOf(code),
  };
}

/** Enough regions to show every block once. */
function listingOf(code: Code): string {
  const regions = new Regions(code);
  const shown = new Set<number>();
  const waiting = new Set<number>();
  const texts: string[] = [];
  for (let pc = 0; pc < code.operations.length; pc++) {
    if (!waiting.has(pc) && (!regions.startsAt(pc) || shown.has(pc))) continue;
    const blocks = regions.from(pc);
    const { script, cuts } = new RegionWriter(code, regions, pc, blocks);
    for (const start of blocks) shown.add(start);
    for (const cut of cuts) waiting.add(cut);
    texts.push(script.text(signatureOf(pc)));
  }
  return texts.join("\n\n");
}
