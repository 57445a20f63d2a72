/** A question about every path through a graph whose nodes are the numbers below `size`. */
export interface Dataflow<Fact> {
  readonly size: number;
  successorsOf(node: number): readonly number[];
  /** Facts travel against the edges, as liveness does. */
  readonly backward?: boolean;
  /** Visits nodes in the order of their numbers. By default a node comes after those that feed it. */
  readonly inNumberOrder?: boolean;
  /** The nodes at which facts start, and those facts. */
  readonly initial: Iterable<readonly [node: number, fact: Fact]>;
  /** The fact that leaves a node, given the one that arrives. Undefined if no path goes on. */
  transfer(node: number, fact: Fact, facts: readonly (Fact | undefined)[]): Fact | undefined;
  /** Changes a fact as it passes along one edge. Undefined if the edge cannot be taken. */
  along?(fact: Fact, from: number, to: number): Fact | undefined;
  /** What holds where two paths meet. It must give `known` itself if `arriving` adds nothing. */
  join(known: Fact, arriving: Fact, from: number, to: number): Fact;
}

/**
 * Passes facts along the edges until none changes, and gives the fact that arrives at each node:
 * undefined where no path leads. A node is visited again only when its fact has changed, so if a
 * fact can change only a few times, the work is linear however deep the loops nest.
 */
export function solve<Fact>(problem: Dataflow<Fact>): (Fact | undefined)[] {
  const { size } = problem;
  const successorsOf = (node: number): readonly number[] => problem.successorsOf(node);
  const nextOf = problem.backward ? reversed(size, successorsOf) : successorsOf;
  const facts = new Array<Fact | undefined>(size).fill(undefined);
  const starts: number[] = [];
  for (const [node, fact] of problem.initial) {
    facts[node] = fact;
    starts.push(node);
  }
  const sweeps = new Sweeps(
    size,
    problem.inNumberOrder ? Array.from(facts.keys()) : reversePostorder(size, starts, nextOf),
  );
  for (const node of starts) sweeps.add(node);

  for (let from = sweeps.next(); from !== undefined; from = sweeps.next()) {
    const leaving = problem.transfer(from, facts[from] as Fact, facts);
    if (leaving === undefined) continue;
    for (const to of nextOf(from)) {
      const arriving = problem.along ? problem.along(leaving, from, to) : leaving;
      if (arriving === undefined) continue;
      const known = facts[to];
      facts[to] = known === undefined ? arriving : problem.join(known, arriving, from, to);
      if (!Object.is(facts[to], known)) sweeps.add(to);
    }
  }
  return facts;
}

type Edges = (node: number) => readonly number[];

function reversed(size: number, successorsOf: Edges): Edges {
  const predecessors = Array.from({ length: size }, (): number[] => []);
  for (let node = 0; node < size; node++) {
    for (const to of successorsOf(node)) predecessors[to]!.push(node);
  }
  return (node) => predecessors[node]!;
}

/** The nodes that `starts` reach, in an order in which only the edges that close a loop go back. */
function reversePostorder(size: number, starts: readonly number[], nextOf: Edges): number[] {
  const finished: number[] = [];
  const seen = new Uint8Array(size);
  const path = [{ node: -1, edges: starts, taken: 0 }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const node = top.edges[top.taken++];
    if (node === undefined) finished.push(path.pop()!.node);
    else if (!seen[node]) {
      seen[node] = 1;
      path.push({ node, edges: nextOf(node), taken: 0 });
    }
  }
  return finished.slice(0, -1).reverse();
}

/**
 * Hands out waiting nodes in sweeps through `order`, so that both arms of an `if` have arrived
 * before what follows them is looked at. It is a binary heap of `sweep * order.length + rank`.
 */
class Sweeps {
  readonly #order: readonly number[];
  readonly #ranks: Int32Array;
  readonly #waiting: Uint8Array;
  readonly #heap: number[] = [];
  #current: number;

  constructor(size: number, order: readonly number[]) {
    this.#order = order;
    this.#ranks = new Int32Array(size);
    this.#waiting = new Uint8Array(size);
    this.#current = order.length - 1;
    order.forEach((node, rank) => (this.#ranks[node] = rank));
  }

  add(node: number): void {
    if (this.#waiting[node]) return;
    this.#waiting[node] = 1;
    const [heap, { length }] = [this.#heap, this.#order];
    const ahead = this.#ranks[node]! - (this.#current % length);
    const key = this.#current + (ahead > 0 ? ahead : ahead + length);
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1]! > key; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1]!;
    }
    heap[at] = key;
  }

  next(): number | undefined {
    const heap = this.#heap;
    const [first, last] = [heap[0], heap.pop()];
    if (first === undefined || last === undefined) return undefined;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]! < heap[child]!) child++;
      if (heap[child]! >= last) break;
      heap[at] = heap[child]!;
    }
    if (heap.length > 0) heap[at] = last;
    this.#current = first;
    const node = this.#order[first % this.#order.length]!;
    this.#waiting[node] = 0;
    return node;
  }
}
