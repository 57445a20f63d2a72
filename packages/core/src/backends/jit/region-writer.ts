import { structure, type Route } from "../../graph/structure.ts";
import type { Code, Operation } from "../../interfaces/code.ts";
import { indexAt } from "../../program/code.ts";
import { Emitter, particularsOf } from "../generate/emitter.ts";
import { identifier, isSmallInteger, plus, type Script } from "../generate/script.ts";
import { refund } from "../stretches.ts";
import type { Regions } from "./regions.ts";

type Routes = ReadonlyMap<number, Route>;

/**
 * A loop returns after about this many steps, and is called again. Code that V8 swaps in under a
 * running loop knows no types or constants on entry, and is several times slower than a fresh call.
 */
const SLICE = 2 ** 15;

/** Writes one region as a function body. It returns whether the next region may be entered. */
export class RegionWriter {
  readonly script: Script;
  readonly #emitter: Emitter;
  readonly #code: Code;
  readonly #regions: Regions;
  /** The entry, if it is also the head of a loop. */
  #head: number | undefined;

  constructor(code: Code, regions: Regions) {
    this.#code = code;
    this.#regions = regions;
    this.#emitter = new Emitter(code, { inLocals: true });
    this.script = this.#emitter.script;
  }

  write(entry: number, blocks: ReadonlySet<number>): void {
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
        if (piece.kind === "node") this.#block(piece.node, piece.routes);
        else if (piece.kind === "dispatch") this.#dispatch(piece.routes);
        else if (piece.kind === "end") script.line("}");
        else
          script.line(`${piece.kind}${piece.label}: ${piece.kind === "loop" ? "for (;;) " : ""}{`);
      }
    };
    const stretches = script.constant(regions.stretches, "stretches");
    script.line("let again = true;");
    this.#emitter.frame(
      `${entry}`,
      body,
      `${script.constant(refund, "refund")}(frame, ${stretches});`,
    );
    script.line("return again;");
  }

  #block(start: number, routes: Routes): void {
    const { script } = this;
    const end = start + this.#regions.stretches.steps[start]!;
    this.#pay(start);
    let decision = "";
    for (let pc = start; pc < end; pc++) {
      const operation = this.#code.operations[pc]!;
      const { definition, span } = operation.instruction;
      script.line(`// ${pc}: ${identifier(definition.name)}${span ? `, line ${span.line}` : ""}`);
      const values = particularsOf(operation);
      const get = (slot: number): number | string => {
        const value = values[slot];
        return isSmallInteger(value) ? value : script.constant(value);
      };
      decision = this.#emitter.operation(operation, { get, mark: `pc = ${pc};` });
    }
    this.#emitter.settle();
    this.#leave(this.#code.operations[end - 1]!, end, decision, routes);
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
    const go = (to: number): string => jumpTo(to, routes.get(to));
    if (flow === "branch") {
      const [taken, passed] = [go(target), go(next)];
      script.line(`if (${decision}) { ${taken} }${passed && ` else { ${passed} }`}`);
    } else if (flow === "indirect") {
      for (const to of routes.keys()) {
        const { address } = this.#code.program.instructions[to]!;
        script.line(`if (${decision} === ${address}) { ${go(to)} } else`);
      }
      const lookUp = `${script.constant(indexAt, "indexAt")}(frame.code, ${decision})`;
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

/** The statement that goes to the block at `to`. Without a route, it is outside the region. */
function jumpTo(to: number, route: Route | undefined): string {
  if (!route) return `pc = ${to}; break run;`;
  const { by, label, selects } = route;
  const jump = { fall: "", break: `break block${label};`, continue: `continue loop${label};` }[by];
  return selects ? `pc = ${to}; ${jump}`.trim() : jump;
}
