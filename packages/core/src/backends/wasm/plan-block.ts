import type { Access } from "../../interfaces/code.ts";
import type { Meaning } from "../../meaning/meaning.ts";
import { meaningOf } from "../../meaning/meaning-of.ts";
import type { Block } from "./actions.ts";
import { BlockPlanner, type Setting } from "./block-planner.ts";
import { landingsOf } from "./exits.ts";
import type { Bytes } from "./floor-plan.ts";
import { MOST_COST } from "./fuel.ts";
import type { Known } from "./known-lanes.ts";
import type { Line } from "./source.ts";

/** The meaning of an instruction that can be compiled, or else how it gets run. */
function treatmentOf(
  { code, plan }: Pick<Setting, "code" | "plan">,
  { operation, target }: Line,
): Meaning | "callOut" | "stop" {
  const { reads, flow, cost } = operation;
  const jumpsNowhere = (flow === "jump" || flow === "halt") && target === undefined;
  if (jumpsNowhere || cost > MOST_COST) return "stop";
  const meaning = meaningOf(code.program.isa, operation);
  if (meaning.effects) return meaning;
  // A device is given the machine, so all of that must be in place when it is reached.
  const seesAll = ({ kind, storage }: Access): boolean =>
    kind === "machine" ||
    kind === "whole" ||
    (kind === "memory" && (plan.homes[storage] as Bytes).devices.length > 0);
  return flow === "call" || reads.some(seesAll) ? "stop" : "callOut";
}

/** Plans the block at `address`. It ends with a jump, or before an address where `startsBlock` holds. */
export function planBlock(
  setting: Setting,
  address: number,
  known: Known,
  startsBlock: (address: number) => boolean,
): Block {
  const planner = new BlockPlanner(setting, address, known);
  for (let at = address; ;) {
    const line = setting.source(at);
    if (!line) return planner.finish({ kind: "stop", at, then: [] });
    const kind = treatmentOf(setting, line);
    if (typeof kind === "string") return planner.finish({ kind, at, then: landingsOf(line) });
    const exit = planner.add(line, kind);
    if (exit) return planner.finish(exit);
    at = line.next;
    if (startsBlock(at) || planner.isFull) return planner.finish({ kind: "go", to: at });
  }
}
