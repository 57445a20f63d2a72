/** What `vmloom verify` reports, all of it derived from the effects that instructions declare. */
import type { Instruction, Program } from "../interfaces/program.ts";
import { Diagnostics, MAX_ERRORS, quote, type Diagnostic } from "../text/diagnostic.ts";
import { Heights, type Disagreement, type Shortfall, type Trail } from "./heights.ts";
import { routinesOf, type Routines } from "./routines.ts";

export interface FlowFault extends Diagnostic {
  readonly kind: "underflow" | "disagreement" | "unreachable";
  /** The index of the instruction at fault. */
  readonly instruction: number;
  /**
   * Each path that shows it, as the runs of instructions that it passes through: `[first, last]`, by
   * index. A call that returns is passed over. A fault inside a routine may start at its entry.
   */
  readonly paths: readonly (readonly (readonly [first: number, last: number])[])[];
}

/** The least and the greatest height of a stack before an instruction. */
export interface StackHeight {
  readonly low: number;
  readonly high: number;
  /** In a called routine, heights count from the one at its entry. */
  readonly isRelative: boolean;
}

export interface StackFindings {
  readonly name: string;
  /** The greatest depth on any path; Infinity if a loop or a recursion can raise it without end. */
  readonly depth: number;
  /** Whether some path could not be followed, so that the true depth may be greater. */
  readonly isPartial: boolean;
  /** By instruction. Undefined where no path leads, or where the height depends on values. */
  readonly heights: readonly (StackHeight | undefined)[];
}

export interface FlowFindings {
  /** The first 20, in the order of the program. */
  readonly faults: readonly FlowFault[];
  readonly stacks: readonly StackFindings[];
  /** By instruction: whether a path that could be followed reaches it. */
  readonly reached: readonly boolean[];
  /** What could not be followed, and so was not checked. */
  readonly notes: readonly string[];
}

type Path = FlowFault["paths"][number];
type Finding = Pick<FlowFault, "kind" | "instruction" | "message"> & {
  /** Made only for the faults that are shown, since a path may be as long as the program. */
  paths(): (readonly [caption: string, path: Path])[];
};

/** A longer path is shown by its two ends. */
const LONGEST_SHOWN = 12;

/** `initial` gives the height at which each stack starts, or NaN if that is not known. */
export function findingsOf(
  program: Program,
  initial: (name: string) => number,
  kinds?: readonly FlowFault["kind"][],
): FlowFindings {
  const routines = routinesOf(program);
  const { graph, storage } = routines;
  const visited = new Heights(routines, -1, 0).atBlock;
  const reached = program.instructions.map((_, pc) => visited.has(graph.blockAt[pc]!));
  const notes: string[] = [];
  const lost = firstLostJump(routines, visited);
  if (lost !== undefined) {
    notes.push(
      `the jump at ${placeOf(program, lost)} is computed, so paths past it are not checked`,
    );
  }
  if (program.image) notes.push("code in memory is checked as it is loaded, and may be data");
  let findings = notes.length > 0 ? [] : unreachable(program, routines, reached, visited);

  const stacks = Object.entries(program.isa.storage).flatMap(([name, declared]) => {
    if (declared.kind !== "stack") return [];
    const analysis = new Heights(routines, storage.indexOf(declared), initial(name));
    findings = findings.concat(
      analysis.underflows.map((each) => underflow(routines, name, each)),
      Array.from(analysis.disagreements, ([block, each]) =>
        disagreement(routines, name, block, each),
      ),
    );
    const heights = heightsOf(routines, analysis);
    const opaque = heights.findIndex((height, pc) => height && Number.isNaN(analysis.changeAt(pc)));
    if (opaque >= 0) {
      const where = `${quote(program.instructions[opaque]!.definition.name)} at ${placeOf(program, opaque)}`;
      notes.push(
        `what ${where} does to ${quote(name)} depends on values, so heights past it are not checked`,
      );
    }
    const isPartial = analysis.isPartial || lost !== undefined;
    return [{ name, depth: analysis.peak, isPartial, heights }];
  });
  if (kinds) findings = findings.filter(({ kind }) => kinds.includes(kind));
  findings.sort((a, b) => a.instruction - b.instruction);
  const faults = findings.slice(0, MAX_ERRORS).map((finding) => faultOf(program, finding));
  return { faults, stacks, reached, notes };
}

/** The first jump that is reached and whose target is not known. A return's is, in a routine. */
function firstLostJump(routines: Routines, visited: Heights["atBlock"]): number | undefined {
  const pc = routines.exits.findIndex((exit, pc) => {
    const height = exit && visited.get(routines.graph.blockAt[pc]!);
    if (!height) return false;
    if (exit.kind === "return") return height.routine === 0 && !popsCall(routines, pc);
    return exit.kind === "computed" || (exit.kind === "call" && exit.callee === undefined);
  });
  return pc < 0 ? undefined : pc;
}

function popsCall({ operations, storage }: Routines, pc: number): boolean {
  return operations[pc]!.stacks.some(({ storage: place }) => {
    const stack = storage[place]!;
    return stack.kind === "stack" && stack.holdsCalls;
  });
}

function heightsOf({ graph }: Routines, analysis: Heights): (StackHeight | undefined)[] {
  const heights: (StackHeight | undefined)[] = [];
  graph.blocks.forEach(({ start, end }, block) => {
    const { low = NaN, high = NaN, routine = 0 } = analysis.atBlock.get(block) ?? {};
    for (let pc = start, by = 0; pc < end; by += analysis.changeAt(pc++)) {
      const isKnown = !Number.isNaN(low + by);
      heights.push(
        isKnown ? { low: low + by, high: high + by, isRelative: routine > 0 } : undefined,
      );
    }
  });
  return heights;
}

const valuesIn = (count: number): string => `${count} ${count === 1 ? "value" : "values"}`;

function underflow(routines: Routines, stack: string, shortfall: Shortfall): Finding {
  const { pc, needs, missing } = shortfall;
  const { name } = routines.operations[pc]!.instruction.definition;
  const held = `${quote(stack)} holds ${needs - missing}`;
  const paths: Finding["paths"] = () => {
    let path: Path = [];
    for (let part: Shortfall | undefined = shortfall; part; part = part.inCallee) {
      path = path.concat(pathOf(routines, part.trail, part.inCallee ? undefined : pc));
    }
    return [["the path", path]];
  };
  const message = `stack underflow: ${quote(name)} needs ${valuesIn(needs)}, but on this path ${held}`;
  return { kind: "underflow", instruction: pc, message, paths };
}

function disagreement(
  routines: Routines,
  stack: string,
  block: number,
  { routine, heights, kind }: Disagreement,
): Finding {
  const { start, end } = routines.graph.blocks[block]!;
  const pc = kind === "return" ? end - 1 : Math.min(start, routines.operations.length - 1);
  const [a, b] = heights.map(({ low }) => (routine > 0 && low >= 0 ? `+${low}` : `${low}`));
  const where = {
    join: "at this join",
    return: "between two returns",
    call: "after a conditional call",
  }[kind];
  const counted = routine > 0 ? ", counted from the routine's entry" : "";
  return {
    kind: "disagreement",
    instruction: pc,
    message: `stack heights disagree ${where}: ${quote(stack)} holds ${a!} on one path and ${b!} on another${counted}`,
    paths: () =>
      heights.map(({ trail }, i) => [
        `the path with ${i === 0 ? a! : b!}`,
        pathOf(routines, trail, kind === "return" ? undefined : pc),
      ]),
  };
}

/** Each run of dead code. Labels, jumps and halts by themselves are not worth a report. */
function unreachable(
  program: Program,
  routines: Routines,
  reached: readonly boolean[],
  visited: Heights["atBlock"],
): Finding[] {
  const { operations, exits, graph } = routines;
  // A computed jump that was taken for a return may really go to any label that the code holds.
  const mayJump = exits.some(
    (exit, pc) => exit?.kind === "return" && reached[pc] && !popsCall(routines, pc),
  );
  const holders = mayJump
    ? operations.filter(({ flow }, pc) => reached[pc] && flow === "next")
    : [];
  if (holders.some((holder) => routines.labelsOf(holder).some((to) => reached[to] === false)))
    return [];

  const findings: Finding[] = [];
  for (let start = 0, end = 0; start < operations.length; start = end + 1) {
    for (end = start; reached[end] === false;) end++;
    const acts = operations
      .slice(start, end)
      .some(({ flow, run, writes, stacks }) => flow !== "halt" && (run ?? writes[0] ?? stacks[0]));
    if (!acts) continue;
    const extent =
      end - start > 1
        ? `the ${end - start} instructions from here to ${placeOf(program, end - 1)}`
        : "this instruction";
    const before = visited.get(graph.blockAt[start - 1] ?? -1);
    findings.push({
      kind: "unreachable",
      instruction: start,
      message: `unreachable code: no path reaches ${extent}`,
      paths: () =>
        before ? [["the path that stops before it", pathOf(routines, before.trail)]] : [],
    });
  }
  return findings;
}

/** The runs of instructions along a trail, up to `last` or the end of its last block. */
function pathOf({ graph }: Routines, trail: Trail, last?: number): Path {
  const runs: [number, number][] = [];
  for (let step: Trail | undefined = trail; step; step = step.before) {
    const { start, end } = graph.blocks[step.block]!;
    const next = runs.at(-1);
    if (start === end) continue;
    if (next?.[0] === end) next[0] = start;
    else runs.push([start, step === trail ? (last ?? end - 1) : end - 1]);
  }
  return runs.reverse();
}

function faultOf(program: Program, finding: Finding): FlowFault {
  const { kind, instruction } = finding;
  const paths = finding.paths();
  const shown = paths.map(([caption, path]) => `${caption}: ${textOf(program, path)}`);
  const { span, address } = program.instructions[instruction]!;
  const message = span ? finding.message : `at address ${address}: ${finding.message}`;
  const diagnostic = new Diagnostics(program.source).locate(message, span, shown.join("; "));
  return { kind, ...diagnostic, instruction, paths: paths.map(([, path]) => path) };
}

/** As `lines 1-3 -> 7 -> 9-12`. */
function textOf({ instructions }: Program, path: Path): string {
  const hasLines = path.every((run) => run.every((pc) => instructions[pc]!.span));
  const numberOf = ({ span, address }: Instruction): number => (hasLines ? span!.line : address);
  const runs = path.map((run) =>
    [...new Set(run.map((pc) => numberOf(instructions[pc]!)))].join("-"),
  );
  const hidden = runs.length - LONGEST_SHOWN;
  if (hidden > 1) runs.splice(LONGEST_SHOWN / 2, hidden, `(${hidden} more)`);
  const [one, many] = hasLines ? ["line", "lines"] : ["address", "addresses"];
  return `${/^\d+$/.test(runs.join()) ? one : many} ${runs.join(" -> ")}`;
}

function placeOf({ instructions }: Program, pc: number): string {
  const { span, address } = instructions[pc]!;
  return span ? `line ${span.line}` : `address ${address}`;
}
