/** What a campaign reports about meanings, and which ways it aims at. */
import type { Definition, Instruction, Isa, Program } from "#core";
import { behindFace } from "#core/program/plain-face";
import { probeProgram } from "../generate/probe.ts";
import type { Chart, Route } from "./chart.ts";
import { nameOfWay, sightingOf } from "./sighting.ts";

/** An instruction in a loop is looked at only this many times. */
const MOST_LOOKS = 8;
/** Ways are put together in programs so that about this many programs take them all. */
const [WANTED_GROUPS, LARGEST_GROUP] = [200, 16];

export function hasTypes(definition: Definition): boolean {
  const { reads, writes } = behindFace(definition);
  return [...reads, ...writes].some(
    ({ place }) => place.type ?? ["memory", "gas"].includes(place.kind),
  );
}

export function isTypedIsa({ instructions }: Isa): boolean {
  return Object.values(instructions).some(hasTypes);
}

/** The names of the ways that a program takes; with `trap`, only of those that end in that one. */
export function waysTaken(program: Program, input: unknown, trap?: string): Set<string> {
  const taken = new Set<string>();
  const looks = new Map<number, number>();
  probeProgram(program, input, undefined, (frame) => {
    const { address }: Instruction = frame.code.operations[frame.pc]!.instruction;
    looks.set(address, (looks.get(address) ?? 0) + 1);
    if (looks.get(address)! > MOST_LOOKS) return;
    const { operation, meaning, way } = sightingOf(frame);
    const isWanted =
      trap === undefined || (way?.ending.kind === "trap" && way.ending.code === trap);
    if (way && isWanted) taken.add(nameOfWay(operation, meaning!, way));
  });
  return taken;
}

/** Each instruction that has a way which cannot be compiled, with each reason. */
export function opaqueIn({ routes }: Chart): [instruction: string, why: string][] {
  return [...routes.values()].flatMap(({ way: { ending }, take }): [string, string][] =>
    ending.kind === "opaque" && !ending.isMistake
      ? [[take.scene.statement.definition.name, ending.why]]
      : [],
  );
}

/** Whether a program goes on after this way, wherever in it the instruction stands. */
export function goesOn({ way, take }: Route): boolean {
  const { operation, run, meaning } = take;
  const mayTrap =
    way.ending.kind === "trap" ||
    (way.ending.kind === "opaque" && (meaning!.ways.length > 1 || run.report.trap));
  return !mayTrap && ["next", "jump", "branch"].includes(operation.flow);
}

const groupsByChart = new WeakMap<Chart, Route[][]>();

/** The ways, in groups that can share a program. One that may end the program stands alone. */
export function groupsOf(chart: Chart): Route[][] {
  if (!groupsByChart.has(chart)) {
    const all = [...chart.routes.values()];
    const [sociable, lone] = [all.filter(goesOn), all.filter((route) => !goesOn(route))];
    const count = Math.max(WANTED_GROUPS - lone.length, Math.ceil(sociable.length / LARGEST_GROUP));
    const groups = Array.from({ length: Math.min(count, sociable.length) }, (_, group) =>
      sociable.filter((_, i) => i % count === group),
    );
    groupsByChart.set(chart, [...groups, ...lone.map((route) => [route])]);
  }
  return groupsByChart.get(chart)!;
}
