/** The blocks that become one WebAssembly function, and what is known along the edges between them. */
import { solve } from "../../graph/fixpoint.ts";
import type { Term } from "../../values/term.ts";
import { Terms } from "../../values/terms.ts";
import { endsOf, termsIn, termsInExit, type Block, type Exit } from "./actions.ts";
import type { Setting } from "./block-planner.ts";
import { planBlock } from "./plan-block.ts";
import type { Cost } from "./fuel.ts";
import type { Known } from "./known-lanes.ts";
import { rotated } from "./rotation.ts";
import { MOST_INSTRUCTIONS, takeLowest, type Survey } from "./survey.ts";
import { tightLoopsOf, type TightLoop } from "./tight-loops.ts";
import type { Variable } from "./variables.ts";

/** V8's optimiser takes more than linear time in the size of a function, so size is bounded. */
const MOST_TERMS = 24_000;

/**
 * Plans the blocks of a survey, as far as the size allows and `admits` has them compiled once more. The
 * first starts at the root, and one starts at `entry`. `granted` has the lanes whose values each was planned for.
 */
export function blocksFrom(
  setting: Setting,
  survey: Survey,
  entry: number,
  admits: (address: number) => boolean,
): { blocks: Block[]; granted: Map<Variable, number>[] } {
  const { lanes, variables } = setting;
  const { root } = survey;
  survey.starts.add(entry);
  const blocks = new Map<number, Block>();
  const known = new Map<number, Known>(
    [root, entry, ...survey.cases].map((address) => [address, new Map()]),
  );
  const pending = [...survey.cases];
  /** Blocks that were planned with more known than has turned out to hold. */
  const stale = new Set<number>();
  const arrive = (address: number, arriving: Known, isSure: boolean): void => {
    const before = known.get(address);
    known.set(address, before ? lanes.join(before, arriving) : arriving);
    if (blocks.has(address) && known.get(address) !== before) stale.add(address);
    if (!blocks.has(address) && (isSure || survey.seen.has(address) || survey.isWarm(address)))
      pending.push(address);
  };
  let [terms, instructions] = [0, 0];
  const plan = (address: number): void => {
    survey.extend(address);
    const block = planBlock(setting, address, known.get(address)!, (at) => survey.starts.has(at));
    terms += block.size - (blocks.get(address)?.size ?? 0);
    instructions += block.cost.steps - (blocks.get(address)?.cost.steps ?? 0);
    blocks.set(address, block);
    const after = lanes.after(known.get(address)!, block.assigned);
    for (const end of endsOf(block.exit)) {
      if (end.kind === "go") arrive(end.to, after, block.exit.kind !== "if");
      else
        for (const to of resumesOf(end)) arrive(to, lanes.onResuming(after), end.kind !== "call");
    }
  };
  for (const address of new Set([root, entry])) plan(address);
  const hasRoom = (): boolean => terms < MOST_TERMS && instructions < MOST_INSTRUCTIONS;
  while (stale.size > 0 || (pending.length > 0 && hasRoom())) {
    const address = takeLowest(stale.size > 0 ? [...stale] : pending);
    if (
      stale.delete(address) ||
      (!blocks.has(address) && setting.source(address) && admits(address))
    )
      plan(address);
  }

  const followed = variables.all.filter((variable) => lanes.follows(variable));
  const granted = Array.from(blocks.keys(), (address) => {
    const values = followed.map(
      (variable) => [variable, lanes.valueOf(variable, known.get(address)!)] as const,
    );
    return new Map(values.filter((pair): pair is [Variable, number] => pair[1] !== undefined));
  });
  // A later block may not know what this one does, and then reads the variable.
  const constants = new Terms();
  const completed = Array.from(blocks.values(), (block, i) => {
    const given = Array.from(
      granted[i]!,
      ([variable, value]) => [variable, constants.constant(variable.sort, value)] as const,
    );
    return given.length === 0
      ? block
      : { ...block, assigned: new Map([...given, ...block.assigned]) };
  });
  if (!setting.plan.homes.some((home) => home?.kind === "belt"))
    return { blocks: completed, granted };
  const turned = rotated(completed);
  return {
    blocks: turned.map(({ block }) => block),
    granted: turned.map(({ origin }) => granted[origin]!),
  };
}

/** Where the run comes back after it has left the region's code. */
export function resumesOf(end: ReturnType<typeof endsOf>[number]): readonly number[] {
  return end.kind === "call" ? [end.back] : "then" in end ? end.then : [];
}

/**
 * Nodes below `blocks.length` are blocks. The others are *porches*: one loads the variables that its
 * block needs and tests the fuel. The function is entered at a porch, and goes on at one after a call.
 */
export class RegionGraph {
  readonly blocks: readonly Block[];
  readonly nodes: readonly { readonly successors: readonly number[] }[];
  /** The blocks that have a porch. */
  readonly doors: readonly number[];
  /** Those of them at which the region's own computed jumps arrive. */
  readonly cases: readonly number[];
  /** For each block, the most that is spent from its start until the fuel is next tested. */
  readonly ahead: Cost[] = [];
  readonly loops: readonly (TightLoop | undefined)[];
  readonly #byAddress = new Map<number, number>();
  readonly #copies = new Map<number, number>();
  /** For each block, those that it goes back to. Every loop has such an edge, and tests the fuel there. */
  readonly #backEdges: Set<number>[];

  constructor(blocks: readonly Block[], entry: number, cases: readonly number[]) {
    this.blocks = blocks;
    blocks.forEach(({ address, isCopy }, i) =>
      (isCopy ? this.#copies : this.#byAddress).set(address, i),
    );
    this.#backEdges = blocks.map(() => new Set());
    const inside = (addresses: readonly number[]): number[] =>
      addresses.flatMap((to) => this.blockAt(to) ?? []);
    this.cases = inside(cases);
    const goes = blocks.map(({ exit }) =>
      endsOf(exit).flatMap((end) => this.blockAfter(end) ?? []),
    );
    const resumes = blocks.map(({ exit }) => inside(endsOf(exit).flatMap(resumesOf)));
    this.nodes = [
      ...blocks.map((_, i) => ({
        successors: [...goes[i]!, ...resumes[i]!.map((to) => this.porchOf(to))],
      })),
      ...blocks.map((_, i) => ({ successors: [i] })),
    ];

    this.loops = tightLoopsOf(blocks, goes);

    const onPath = new Set<number>();
    const visit = (block: number): void => {
      let [steps, gas] = [0, 0];
      onPath.add(block);
      for (const to of goes[block]!) {
        if (onPath.has(to)) this.#backEdges[block]!.add(to);
        else {
          if (!this.ahead[to]) visit(to);
          [steps, gas] = [
            Math.max(steps, this.ahead[to]!.steps),
            Math.max(gas, this.ahead[to]!.gas),
          ];
        }
      }
      onPath.delete(block);
      const { cost, unguarded } = blocks[block]!;
      this.ahead[block] = { steps: steps + cost.steps, gas: gas + cost.gas + unguarded };
    };
    const entries = [0, this.blockAt(entry)!, ...this.cases, ...resumes.flat()];
    for (const block of entries) if (!this.ahead[block]) visit(block);
    this.doors = [...new Set([...entries, ...this.#backEdges.flatMap((heads) => [...heads])])];
  }

  blockAt(address: number): number | undefined {
    return this.#byAddress.get(address);
  }

  /** The block that a way out goes straight to, if it is here. */
  blockAfter(exit: Exit): number | undefined {
    if (exit.kind !== "go") return undefined;
    return (exit.isToCopy ? this.#copies : this.#byAddress).get(exit.to);
  }

  porchOf(block: number): number {
    return this.blocks.length + block;
  }

  goesBack(from: number, to: number): boolean {
    return this.#backEdges[from]!.has(to);
  }

  /**
   * The sets of variables that are needed before and after each block. `onLeaving` are those that are
   * written back only when the region is left.
   */
  liveness(within: (term: Term) => bigint, onLeaving: bigint): { before: bigint; after: bigint }[] {
    const union = (terms: readonly Term[]): bigint =>
      terms.reduce((set, term) => set | within(term), 0n);
    const unwritten = (block: number): bigint => this.loops[block]?.bits ?? 0n;
    const always = this.blocks.map(
      ({ actions, commits, exit, charged }, block) =>
        union([...[...actions, ...commits].flatMap(termsIn), ...termsInExit(exit), charged]) |
        (actions.some(({ kind }) => kind === "guard") ? unwritten(block) : 0n),
    );
    const before = (block: number, after: bigint): bigint => {
      let [needed, kept] = [always[block]!, after];
      for (const [variable, value] of this.blocks[block]!.assigned) {
        if (after & variable.bit) [needed, kept] = [needed | within(value), kept & ~variable.bit];
      }
      return needed | kept;
    };
    const neededToLeave = (block: number): bigint =>
      endsOf(this.blocks[block]!.exit).reduce((set, end) => {
        const to = this.blockAfter(end);
        if (to === undefined || this.goesBack(block, to)) return set | onLeaving | unwritten(block);
        return this.loops[to] === this.loops[block] ? set : set | unwritten(block);
      }, 0n);
    const after = solve<bigint>({
      size: this.blocks.length,
      successorsOf: (block) =>
        this.nodes[block]!.successors.filter((to) => to < this.blocks.length),
      backward: true,
      initial: this.blocks.map((_, block) => [block, neededToLeave(block)]),
      transfer: before,
      join: (known, arriving) => known | arriving,
    });
    return this.blocks.map((_, block) => ({
      before: before(block, after[block]!),
      after: after[block]!,
    }));
  }
}
