import { structure, type Route } from "../../graph/structure.ts";
import type { Code, Operation } from "../../interfaces/code.ts";
import { lengthOf } from "../../meaning/trace.ts";
import { indexAt } from "../../program/code.ts";
import { Emitter, needsMeaning, printableMeaningOf } from "../generate/emitter.ts";
import { grouped } from "../generate/forms.ts";
import { LONGEST_LITERAL } from "../generate/keeper.ts";
import { inComment, MAX_FUNCTION_SIZE, plus, type Script } from "../generate/script.ts";
import { jumpOut } from "../stretches.ts";
import type { Regions } from "./regions.ts";

type Routes = ReadonlyMap<number, Route>;

/**
 * A loop returns after about this many steps, and is called again. Code that V8 swaps in under a
 * running loop knows no types or constants on entry, and is several times slower than a fresh call.
 */
const SLICE = 2 ** 15;

/** This leaves room for the instruction that passes it, and for the jumps to the blocks left out. */
const MAX_BODY_SIZE = 0.9 * MAX_FUNCTION_SIZE;

/** Writes one region as a function body. It returns whether the next region may be entered. */
export class RegionWriter {
  readonly script: Script;
  readonly #emitter: Emitter;
  readonly #code: Code;
  readonly #regions: Regions;
  /** The entry, if it is also the head of a loop. */
  #head: number | undefined;
  #isFull = false;

  /** The instructions at which the code stops because the function is full. */
  readonly cuts: number[] = [];

  constructor(code: Code, regions: Regions, entry: number, blocks: ReadonlySet<number>) {
    this.#code = code;
    this.#regions = regions;
    const inArrays = storageInArrays(code, regions, blocks);
    this.#emitter = new Emitter(code, (storage) => !inArrays.has(storage));
    this.script = this.#emitter.script;
    this.#write(entry, blocks);
  }

  #write(entry: number, blocks: ReadonlySet<number>): void {
    const { script } = this;
    const regions = this.#regions;
    const pieces = structure([entry], (start) =>
      regions.successorsOf(start).filter((next) => blocks.has(next)),
    );
    const { metered } = this.#code;
    this.#head = pieces.find(({ kind }) => kind !== "block")?.kind === "loop" ? entry : undefined;
    const body = (): void => {
      if (this.#head !== undefined) {
        script.line(metered ? `const pause = Math.min(stepLimit, ${SLICE});` : "let laps = 0;");
      }
      for (const piece of pieces) {
        if (piece.kind === "node" && piece.node === entry)
          this.#block(entry, piece.routes, { mayCut: true });
        else if (piece.kind === "node") this.#blockIfRoom(piece.node, piece.routes);
        else if (piece.kind === "dispatch") this.#dispatch(piece.routes);
        else if (piece.kind === "end") script.line("}");
        else
          script.line(`${piece.kind}${piece.label}: ${piece.kind === "loop" ? "for (;;) " : ""}{`);
      }
    };
    const stretches = script.constant(regions.stretches, "stretches");
    script.line("let again = true;");
    this.#emitter.frame({ pc: `${entry}`, stretches, onLeave: "again = false;" }, body);
    script.line("return again;");
  }

  /** Only the first block is ever cut short. Cutting others would make ever new places to enter. */
  #blockIfRoom(start: number, routes: Routes): void {
    const { script } = this;
    const { lines, size } = script.apart(() => {
      if (!this.#isFull) this.#block(start, routes);
    });
    this.#isFull ||= script.size + size > MAX_BODY_SIZE;
    if (!this.#isFull) for (const line of lines) script.line(line);
    else {
      script.line(jumpTo(start, undefined));
      this.cuts.push(start);
    }
  }

  #block(start: number, routes: Routes, { mayCut = false } = {}): void {
    const { script } = this;
    const end = start + this.#regions.stretches.steps[start]!;
    this.#pay(start);
    let decision = "";
    for (let pc = start; pc < end; pc++) {
      const operation = this.#code.operations[pc]!;
      const { definition, span } = operation.instruction;
      script.line(`// ${pc}: ${inComment(definition.name)}${span ? `, line ${span.line}` : ""}`);
      const meaning = printableMeaningOf(this.#code, operation);
      const mark = `pc = ${pc};`;
      if (mayCut && pc > start && script.size > MAX_BODY_SIZE) {
        this.#cut(pc);
        return;
      }
      if (!meaning && needsMeaning(operation)) {
        this.#emitter.leave(mark);
        this.#emitter.reset();
        return;
      }
      decision = this.#emitter.operation(operation, meaning, { fetch: () => undefined, mark });
    }
    this.#emitter.settle();
    this.#leave(this.#code.operations[end - 1]!, end, decision, routes);
  }

  /** Ends a block early, so that another function can go on from `pc`. */
  #cut(pc: number): void {
    const { steps, gas } = this.#regions.stretches;
    this.#emitter.settle();
    if (this.#code.metered) this.script.line(`steps -= ${steps[pc]!}; gas -= ${gas[pc]!};`);
    this.script.line(jumpTo(pc, undefined));
    this.cuts.push(pc);
  }

  /** Checks the whole block at once. If it might not fit, `step` finds out exactly what happens. */
  #pay(start: number): void {
    const { script } = this;
    const { steps, gas, stacks } = this.#regions.stretches;
    const [count, cost] = [steps[start]!, gas[start]!];
    const doubts = stacks.flatMap(({ storage, needs, grows }) => {
      if (needs[start] === 0 && grows[start] === 0) return [];
      const { depth, cells } = this.#emitter.stack(storage);
      return [
        ...(needs[start]! > 0 ? [`${depth} < ${needs[start]!}`] : []),
        ...(grows[start]! > 0 ? [`${plus(depth, grows[start]!)} > ${cells}.length`] : []),
      ];
    });
    const { metered } = this.#code;
    const isHead = start === this.#head;
    if (metered)
      doubts.push(
        `steps + ${count} > ${isHead ? "pause" : "stepLimit"}`,
        `gas + ${cost} > gasLimit`,
      );
    else if (isHead) doubts.push(`laps++ > ${Math.ceil(SLICE / 16)}`);
    if (doubts.length === 0) return;
    const again = !isHead ? "false" : metered ? "steps > 0" : "laps > 0";
    script.line(`if (${doubts.join(" || ")}) { pc = ${start}; again = ${again}; break run; }`);
    if (metered) script.line(`steps += ${count}; gas += ${cost};`);
  }

  #leave({ flow, target }: Operation, next: number, decision: string, routes: Routes): void {
    const { script } = this;
    const go = (to: number): string =>
      to >= 0
        ? jumpTo(to, routes.get(to))
        : `pc = ${next - 1}; pc = ${script.constant(jumpOut, "jumpOut")}(frame, pc); break run;`;
    if (flow === "branch") {
      const [taken, passed] = [go(target), go(next)];
      script.line(`if (${decision}) { ${taken} }${passed && ` else { ${passed} }`}`);
    } else if (flow === "indirect") {
      const goal = grouped(decision) === decision ? decision : script.hold(decision);
      for (const to of routes.keys()) {
        const { address } = this.#code.program.instructions[to]!;
        script.line(`if (${goal} === ${address}) { ${go(to)} } else`);
      }
      const lookUp = `${script.constant(indexAt, "indexAt")}(frame, ${goal})`;
      script.line(`{ pc = ${next - 1}; pc = ${lookUp}; break run; }`);
    } else {
      script.line(
        go(flow === "jump" ? target : flow === "halt" ? this.#code.operations.length : next),
      );
    }
  }

  /** `pc` is the selector: whoever comes this way has set it. */
  #dispatch(routes: Routes): void {
    for (const [to, route] of routes) {
      if (route.by !== "fall") this.script.line(`if (pc === ${to}) { ${jumpTo(to, route)} }`);
    }
  }
}

/** Long belts, and registers that the region reads in long lists, would need too many locals. */
function storageInArrays(
  code: Code,
  { stretches }: Regions,
  blocks: ReadonlySet<number>,
): Set<number> {
  const places = new Set<number>();
  code.storage.forEach((storage, place) => {
    if (storage.kind === "belt" && storage.length > LONGEST_LITERAL) places.add(place);
  });
  for (const start of blocks) {
    for (const { reads } of code.operations.slice(start, start + stretches.steps[start]!)) {
      for (const read of reads) {
        if (read.kind === "registers" && lengthOf(read) > LONGEST_LITERAL) places.add(read.storage);
      }
    }
  }
  return places;
}

/** The statement that goes to the block at `to`. Without a route, it is outside the region. */
function jumpTo(to: number, route: Route | undefined): string {
  if (!route) return `pc = ${to}; break run;`;
  const { by, label, selects } = route;
  const jump = { fall: "", break: `break block${label};`, continue: `continue loop${label};` }[by];
  return selects ? `pc = ${to}; ${jump}`.trim() : jump;
}
