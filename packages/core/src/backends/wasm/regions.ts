import type { Code } from "../../interfaces/code.ts";
import type { Fragment } from "../../interfaces/fetching.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { encodeModule } from "../../wasm/binary/module.ts";
import { i64 } from "../../wasm/ir/expression.ts";
import type { Func } from "../../wasm/ir/function.ts";
import type { Leaf } from "../../wasm/terms/leaves.ts";
import { identifier } from "../generate/script.ts";
import type { Setting } from "./block-planner.ts";
import { Extents } from "./extents.ts";
import type { FloorPlan } from "./floor-plan.ts";
import { STEP_BITS } from "./fuel.ts";
import { KnownLanes, Misses } from "./known-lanes.ts";
import { blocksFrom, RegionGraph } from "./region-graph.ts";
import { RegionWriter, type Site } from "./region-writer.ts";
import { linkKeyOf, type Line, type Source } from "./source.ts";
import { ALL_WARM, Survey, type Warmth } from "./survey.ts";
import { Variables } from "./variables.ts";

/** A link names a region in 16 bits. */
const MOST_REGIONS = 0xffff;
/** Regions may overlap, so that a loop is whole in one. This many blocks may be copied for each new one. */
const COPIES_PER_BLOCK = 2;
const FIRST_COPIES = 200;
const LEAST_COPIES = 12;

/** What the run so far says of the code at an address. */
export interface Hints {
  /** The start of the routine that it is probably in. */
  readonly routine?: number;
  readonly warmth?: Warmth;
  /** The frame that has arrived there. */
  readonly frame?: Frame;
}

/** Blocks that have been compiled together, as one function in a module of its own. */
export interface Region {
  readonly index: number;
  readonly module: WebAssembly.Module;
  /** By the addresses at which it can be entered. */
  readonly doors: ReadonlyMap<number, { readonly number: number; readonly key: number }>;
  /** It is good only while the memory holds these. */
  readonly fragments: readonly Fragment[];
  /** How many terms it took. */
  readonly size: number;
}

/** All that has been compiled of one program, for one floor plan. */
export class Regions {
  readonly plan: FloorPlan;
  readonly sites: Site[] = [];
  /** The boxed values that the code mentions. Twice its index is a value's handle. */
  readonly constants: unknown[] = [undefined];
  readonly #code: Code;
  readonly #handles = new Map<unknown, number>([[undefined, 0]]);
  readonly #byDoor = new Map<number, Region>();
  /** The addresses at which compiled blocks start, and those of all their instructions. */
  readonly #starts = new Set<number>();
  readonly #covered = new Set<number>();
  readonly #misses = new Misses();
  /** The group of the lane that each site checks, in code that has not been given up. */
  readonly #groups = new Map<Site, string>();
  #extents = new Extents();
  #copiesLeft = FIRST_COPIES;
  #count = 0;

  constructor(code: Code, plan: FloorPlan) {
    this.#code = code;
    this.plan = plan;
  }

  /** The latest region with a door at `address`. */
  at(address: number): Region | undefined {
    return this.#byDoor.get(address);
  }

  /** Whether the instruction at `address` has ever been compiled. */
  covers(address: number): boolean {
    return this.#covered.has(address);
  }

  /** A lane was not as its site was compiled for. Other regions may share the guess, so all start again. */
  noteMiss(site: Site): void {
    const group = this.#groups.get(site);
    if (group === undefined) return;
    this.#misses.add(group);
    for (const table of [this.#groups, this.#byDoor, this.#starts, this.#covered]) table.clear();
    this.#extents = new Extents();
  }

  forget(region: Region): void {
    for (const address of region.doors.keys()) {
      if (this.#byDoor.get(address) === region) this.#byDoor.delete(address);
    }
  }

  /** Undefined if there is nothing to compile at `entry`, or the host will not take it. */
  compile(
    source: Source,
    entry: number,
    { routine, warmth = ALL_WARM, frame }: Hints,
  ): Region | undefined {
    if (this.#count === MOST_REGIONS || !source(entry)) return undefined;
    const fragments = new Set<Fragment>();
    const noting: Source = (address) => {
      const line = source(address);
      if (line?.fragment) fragments.add(line.fragment);
      return line;
    };
    try {
      const { survey, isWhole } = this.#extents.around(source, entry, routine, warmth);
      const { func, doors, size } = this.write(source, entry, {
        survey,
        isWhole,
        planned: noting,
        frame,
      });
      const module = new WebAssembly.Module(encodeModule({ run: func }));
      const keyed = Array.from(
        doors,
        ([address, number]) => [address, { number, key: linkKeyOf(source, address) }] as const,
      );
      const region = {
        index: this.#count++,
        module,
        doors: new Map(keyed),
        fragments: [...fragments],
        size,
      };
      for (const address of doors.keys()) this.#byDoor.set(address, region);
      return region;
    } catch (error) {
      // The host's stack may be too shallow for it, and a browser's main thread takes only small modules.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** Plans a region and writes its function. `planned` is asked for the instructions that go into it. */
  write(
    source: Source,
    entry: number,
    {
      survey = new Survey(source, entry, ALL_WARM),
      isWhole = false,
      planned = source,
      forListing = false,
      frame = undefined as Frame | undefined,
    },
  ): { func: Func; doors: Map<number, number>; size: number } {
    const { plan } = this;
    const variables = new Variables();
    const lanes = new KnownLanes(this.#code, plan, this.#misses, frame, survey.operations);
    const writer = new RegionWriter(`from${survey.root}`, plan, variables, {
      siteOf: (site) => {
        if (site.missed) this.#groups.set(site, lanes.groupOf(site.missed));
        return this.sites.push(site) - 1;
      },
      index: this.#count,
      linkKeyOf: (address) =>
        this.#code.program.isa.fetchesFrom ? address | 0 : linkKeyOf(source, address),
      jumpsMayFail: !this.#code.program.isa.fetchesFrom,
    });
    this.#copiesLeft = Math.max(this.#copiesLeft, LEAST_COPIES);
    const aheads = new Map<number, Leaf>();
    const setting: Setting = {
      code: this.#code,
      plan,
      variables,
      lanes,
      source: planned,
      gasInFuel: { name: "gas", read: () => writer.fuel.shrU(STEP_BITS) },
      gasAhead: (address) => {
        const read = (): ReturnType<Leaf["read"]> => i64(graph.ahead[graph.blockAt(address)!]!.gas);
        if (!aheads.has(address)) aheads.set(address, { read });
        return aheads.get(address)!;
      },
      handleOf: (value) => this.#handleOf(value),
      describe: (line) => {
        this.#covered.add(line.address);
        return forListing ? describe(line) : undefined;
      },
    };
    const { blocks, granted } = blocksFrom(
      setting,
      survey,
      entry,
      (address) => isWhole || this.#admits(address, forListing),
    );
    const graph = new RegionGraph(blocks, entry, survey.cases);
    for (const { address } of blocks) {
      this.#starts.add(address);
      this.#covered.add(address);
    }
    return {
      func: writer.func,
      doors: writer.write(graph, granted),
      size: blocks.reduce((sum, { size }) => sum + size, 0),
    };
  }

  #admits(address: number, forListing: boolean): boolean {
    if (!this.#starts.has(address)) this.#copiesLeft += COPIES_PER_BLOCK;
    else if (this.#copiesLeft > 0 && !forListing) this.#copiesLeft--;
    else return false;
    return true;
  }

  #handleOf(value: unknown): number {
    // A Map takes -0 for 0.
    const key = Object.is(value, -0) ? NEGATIVE_ZERO : value;
    if (!this.#handles.has(key)) this.#handles.set(key, 2 * (this.constants.push(value) - 1));
    return this.#handles.get(key)!;
  }
}

const NEGATIVE_ZERO = Symbol("-0");

function describe({ operation, address }: Line): string {
  const { definition, span } = operation.instruction;
  return `${address}: ${identifier(definition.name)}${span ? `, line ${span.line}` : ""}`;
}
