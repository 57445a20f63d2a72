import { componentsOf } from "./components.ts";

/** How control gets from a node to one of its successors. */
export interface Route {
  /** Out of the block `label`, back to the top of the loop `label`, or on to what comes next. */
  readonly by: "break" | "continue" | "fall";
  readonly label: number;
  /** The way there passes a `dispatch`, so the selector must first be set to the successor. */
  readonly selects: boolean;
}

/** A piece of structured code. Each `block` and `loop` has its `end`, which no loop runs into. */
export type Piece =
  | { readonly kind: "block" | "loop"; readonly label: number }
  | { readonly kind: "end" }
  | { readonly kind: "node"; readonly node: number; readonly routes: ReadonlyMap<number, Route> }
  /** Takes the route to the node that the selector names. */
  | { readonly kind: "dispatch"; readonly routes: ReadonlyMap<number, Route> };

/** Each level of loops costs a walk over its nodes, so deeper loops all become one dispatch. */
const MAX_DEPTH = 24;

/**
 * Turns any graph of jumps into nested blocks and loops, with each reachable node once. A loop that
 * can be entered at several nodes starts with a `dispatch`; so does the whole, if `entries` has
 * several. Within `successorsOf`, the likeliest successor goes last.
 */
export function structure(
  entries: readonly number[],
  successorsOf: (node: number) => readonly number[],
): Piece[] {
  const structurer = new Structurer(successorsOf);
  structurer.sequence(entries, () => true, 0);
  return structurer.pieces;
}

/** A single node or a whole loop, among those of one level. */
interface Unit {
  readonly nodes: readonly number[];
  readonly isLoop: boolean;
  /** The edges from earlier units, each with the routes of the node that it leaves. */
  readonly arrivals: { from: number; to: number; routes: Map<number, Route> }[];
  /** The labels of the blocks that open just before it, innermost first. */
  readonly opens: number[];
  closes: boolean;
  entries: number[];
}

class Structurer {
  readonly pieces: Piece[] = [];
  readonly #successorsOf: (node: number) => readonly number[];
  readonly #routes = new Map<number, Map<number, Route>>();
  #labels = 0;

  constructor(successorsOf: (node: number) => readonly number[]) {
    this.#successorsOf = successorsOf;
  }

  /** Lays out what `entries` reach by edges to nodes that are `inside`. */
  sequence(entries: readonly number[], inside: (node: number) => boolean, depth: number): void {
    const successorsOf = (node: number): number[] => this.#successorsOf(node).filter(inside);
    const dispatch = new Map<number, Route>();
    // Unit 0 stands for the way in.
    const units = [[], ...componentsOf(entries, successorsOf)].map((nodes): Unit => {
      const isLoop = nodes.length > 1 || nodes.some((node) => successorsOf(node).includes(node));
      return { nodes, isLoop, arrivals: [], opens: [], closes: false, entries: [] };
    });
    const unitOf = new Map(
      units.flatMap(({ nodes }, i) => nodes.map((node) => [node, i] as const)),
    );
    const arrive = (from: number, to: number, routes: Map<number, Route>): void => {
      if (unitOf.get(to) !== from) units[unitOf.get(to)!]!.arrivals.push({ from, to, routes });
    };
    for (const entry of entries) arrive(0, entry, dispatch);
    for (const [node, from] of unitOf) {
      for (const to of successorsOf(node)) arrive(from, to, this.#routesOf(node));
    }
    this.#connect(units, depth);

    units.forEach((unit, i) => {
      if (unit.closes) this.pieces.push({ kind: "end" });
      for (const label of unit.opens.toReversed()) this.pieces.push({ kind: "block", label });
      const node = unit.nodes[0]!;
      if (unit.isLoop) this.#loop(unit, inside, depth);
      else if (i > 0) this.pieces.push({ kind: "node", node, routes: this.#routesOf(node) });
      else if (entries.length > 1) this.pieces.push({ kind: "dispatch", routes: dispatch });
    });
  }

  /** Routes the forward edges: each breaks out of a block that ends just before its target. */
  #connect(units: readonly Unit[], depth: number): void {
    // Where each piece that is not yet inside a block starts.
    const starts: number[] = [];
    units.forEach((unit, i) => {
      const flat = unit.isLoop && depth >= MAX_DEPTH;
      unit.entries = [...new Set(flat ? unit.nodes : unit.arrivals.map(({ to }) => to))];
      const [label, selects] = [this.#labels++, unit.entries.length > 1];
      let earliest = i;
      for (const { from, to, routes } of unit.arrivals) {
        const falls = from === i - 1 && !units[from]!.isLoop;
        routes.set(to, { by: falls ? "fall" : "break", label, selects });
        if (!falls) earliest = Math.min(earliest, from);
      }
      if (earliest < i) {
        while (starts.at(-1)! > earliest) starts.pop();
        units[starts.at(-1)!]!.opens.push(label);
        unit.closes = true;
      }
      starts.push(i);
    });
  }

  #loop({ nodes, entries }: Unit, inside: (node: number) => boolean, depth: number): void {
    const [label, heads] = [this.#labels++, new Set(entries)];
    const route: Route = { by: "continue", label, selects: heads.size > 1 };
    for (const node of nodes) {
      for (const to of this.#successorsOf(node)) {
        if (heads.has(to) && inside(to)) this.#routesOf(node).set(to, route);
      }
    }
    const body = new Set(nodes.filter((node) => !heads.has(node)));
    this.pieces.push({ kind: "loop", label });
    this.sequence(entries, (node) => body.has(node), depth + 1);
    this.pieces.push({ kind: "end" });
  }

  #routesOf(node: number): Map<number, Route> {
    if (!this.#routes.has(node)) this.#routes.set(node, new Map());
    return this.#routes.get(node)!;
  }
}
