import type { Term } from "../../values/term.ts";
import { layOut } from "../../wasm/control/gates.ts";
import { Router } from "../../wasm/control/router.ts";
import { Body } from "../../wasm/ir/body.ts";
import {
  i32,
  i64,
  mem,
  type Expr,
  type I32,
  type I64,
  type Place,
} from "../../wasm/ir/expression.ts";
import { hostFunc, param, type Func } from "../../wasm/ir/function.ts";
import type { Label } from "../../wasm/ir/statement.ts";
import { TermPrinter } from "../../wasm/terms/printer.ts";
import { termsIn, termsInExit, type Action, type Exit, type Guard, type Store } from "./actions.ts";
import { HEADER, LINKS, type FloorPlan } from "./floor-plan.ts";
import { fuelFor, STEP_BITS, STEPS_OVERDRAWN, type Cost } from "./fuel.ts";
import type { RegionGraph } from "./region-graph.ts";
import { laneAt, type Variable, type Variables } from "./variables.ts";

/** A place at which compiled code stops. */
export interface Site {
  /** Where the run goes on. Undefined after a computed jump, whose target is in the header. */
  readonly address: number | undefined;
  /** What has run and is not yet taken off the fuel. */
  readonly spent: Cost;
  /** A lane that the code was compiled for another value of. */
  readonly missed?: Variable;
  /** Set where it stops only because nothing is linked at the address. */
  readonly isJump?: boolean;
}

/** Has the host run the instruction at an address. It gives which of `then` follows, or else stops. */
export const callOut = hostFunc("callOut", [i32], [i32]);

/** A region gives its fuel if it returns to `returnTo`. Otherwise it gives this, and fills in the header. */
export const STOPPED = -1n;

/** `room` is what guest calls may still take of the host's stack, in bytes. */
const PARAMS = [param("door", i32), param("fuel", i64), param("returnTo", i32), param("room", i32)];
type RegionFunc = Func<["i32", "i64", "i32", "i32"], ["i64"]>;

/** What a region's code must agree on with the host. */
export interface HostSide {
  /** The number by which links name this region. */
  readonly index: number;
  siteOf(site: Site): number;
  linkKeyOf(address: number): number;
  /** Whether a computed jump may fail, so that the host must learn which one it was. */
  readonly jumpsMayFail: boolean;
}

const NOTHING: Cost = { steps: 0, gas: 0 };

/** Writes a region as a function. A guest's call is a call of another region, and a jump a tail call. */
export class RegionWriter {
  readonly f: Body;
  readonly func: RegionFunc;
  readonly fuel: Place<"i64">;
  readonly #door: Place<"i32">;
  readonly #returnTo: Place<"i32">;
  readonly #room: Place<"i32">;
  readonly #site: Place<"i32">;
  readonly #frameSize: Place<"i32">;
  readonly #plan: FloorPlan;
  readonly #variables: Variables;
  readonly #host: HostSide;
  #graph!: RegionGraph;
  #router!: Router;
  #stop!: Label;
  /** In a region with cases: the start of the function, where the door is chosen. */
  #front: Label | undefined;
  #belts: readonly Variable[] = [];
  /** The block being written. */
  #block = 0;
  #printer!: TermPrinter;
  #decided = new Map<Term, Expr>();
  /** In a tight loop, the values that the block would have written back by now. */
  readonly #unwritten = new Map<Variable, Expr>();

  constructor(name: string, plan: FloorPlan, variables: Variables, host: HostSide) {
    const f = (this.f = new Body(name, PARAMS, ["i64"]));
    this.func = { name, params: ["i32", "i64", "i32", "i32"], results: ["i64"], body: () => f };
    [this.#door, this.fuel, this.#returnTo, this.#room] = f.params as [
      Place<"i32">,
      Place<"i64">,
      Place<"i32">,
      Place<"i32">,
    ];
    this.#site = f.local(i32, "site");
    this.#frameSize = f.local(i32, "frameSize");
    this.#plan = plan;
    this.#variables = variables;
    this.#host = host;
  }

  /** Gives the number of the door at each address where the function can be entered. */
  write(
    graph: RegionGraph,
    granted: readonly ReadonlyMap<Variable, number>[],
  ): Map<number, number> {
    const { f } = this;
    const variables = this.#variables.all;
    const isInBelt = ({ at }: Variable): boolean =>
      this.#plan.homes.some(
        (home) =>
          home?.kind === "belt" && at >= home.at && at < home.at + home.count * home.cellSize,
      );
    this.#graph = graph;
    this.#belts = variables.filter(isInBelt);
    const live = graph.liveness(
      (term) => this.#variables.within(term),
      this.#belts.reduce((set, { bit }) => set | bit, 0n),
    );
    const porches = graph.doors.map((block) => graph.porchOf(block));
    const layout = layOut(
      graph.nodes,
      { blocks: new Set(graph.nodes.keys()), entries: [0, ...graph.cases] },
      porches,
    );

    this.#router = new Router(f, layout, this.#door);
    this.#stop = f.open("block", "stop");
    if (graph.cases.length > 0) this.#front = f.open("loop", "front");
    this.#router.write((node) => {
      this.#block = node % graph.blocks.length;
      const { before, after } = live[this.#block]!;
      f.scope(() => {
        if (node === this.#block) this.#writeBlock(after);
        else
          this.#writePorch(
            variables.filter(({ bit }) => before & bit),
            granted[this.#block]!,
          );
      });
    });
    if (this.#front) f.end();
    f.end();
    f.set(mem.i32(HEADER.site), this.#site);
    f.set(mem.i64(HEADER.fuel), this.fuel);
    f.return(STOPPED);
    // Before it is optimised, a function has a slot on the host's stack for each of its locals.
    f.insert(0, () => {
      f.set(this.#frameSize, 128 + 8 * f.locals.length);
    });
    f.finish();
    return new Map(
      graph.doors.map((block, i) => [
        graph.blocks[block]!.address,
        this.#router.numberOf(porches[i]!),
      ]),
    );
  }

  #writePorch(needed: readonly Variable[], granted: ReadonlyMap<Variable, number>): void {
    const { f } = this;
    f.set(this.#site, this.#siteAt(this.#graph.blocks[this.#block]!.address));
    for (const lacks of this.#lacksFuelFor(this.#block)) f.brIf(this.#stop, lacks);
    const { address } = this.#graph.blocks[this.#block]!;
    for (const [missed, value] of granted) {
      // A float is known only to be zero, and -0 is not that, so its bits are tested.
      const isWide = missed.sort === "float" || (missed.sort as number) > 32;
      f.set(this.#site, this.#host.siteOf({ address, spent: NOTHING, missed }));
      f.brIf(
        this.#stop,
        isWide ? mem.i64(0, missed.at).ne(value) : mem.i32(0, missed.at).ne(value),
      );
    }
    for (const variable of needed) f.set(variable.read(f), laneAt(variable.sort, 0, variable.at));
    this.#router.jump(this.#block);
  }

  #writeBlock(live: bigint): void {
    const { f } = this;
    const {
      actions,
      commits,
      assigned: all,
      charged,
      cost,
      exit,
    } = this.#graph.blocks[this.#block]!;
    const assigned = [...all].filter(([{ bit }]) => live & bit);
    const late = [...assigned.map(([, value]) => value), ...termsInExit(exit)];
    const printer = new TermPrinter(f, [
      ...[...actions, ...commits].flatMap(termsIn),
      ...late,
      charged,
    ]);
    this.#printer = printer;
    this.#unwritten.clear();
    for (const action of actions) this.#act(action);

    // All is computed before anything that it was computed from is overwritten.
    const kept = (term: Term): Expr => {
      const value = printer.hold(term);
      return assigned.some(([variable]) => variable.isHeldIn(value)) ? f.let(value) : value;
    };
    this.#decided = new Map(late.map((term) => [term, kept(term)]));
    if (commits.some(({ base }) => base)) for (const { value } of commits) printer.hold(value);
    const extra = charged.known === 0n ? undefined : (kept(charged) as I64);
    for (const store of commits) this.#store(store);
    for (const [variable, value] of assigned) f.set(variable.read(f), this.#decided.get(value)!);
    if (cost.steps > 0) f.set(this.fuel, this.fuel.sub(fuelFor(cost)));
    if (extra) f.set(this.fuel, this.fuel.sub(extra.shl(STEP_BITS)));
    this.#exit(exit);
  }

  #act(action: Action): void {
    if (action.kind === "comment") this.f.comment(action.text);
    else if (action.kind === "store") this.#store(action);
    else if (action.kind === "guard") this.#guard(action);
    else if (!action.ifUsed || this.#printer.isUsed(action.term)) this.#printer.hold(action.term);
  }

  #store(store: Store): void {
    const [{ f }, printer] = [this, this.#printer];
    const { when, base, value, variable } = store;
    if (variable && this.#graph.loops[this.#block]) {
      this.#unwritten.set(variable, printer.hold(value));
      return;
    }
    const write = (): void => {
      f.set(store.place(base ? (printer.valueOf(base) as I32) : 0), printer.valueOf(value));
    };
    if (when) {
      for (const term of termsIn(store)) printer.holdShared(term);
      f.if(printer.valueOf(when) as I32, write);
    } else write();
  }

  #guard(guard: Guard): void {
    const [{ f }, printer] = [this, this.#printer];
    const { doubt, belts, checkpoint } = guard;
    const { address, spent, charged } = checkpoint;
    f.set(this.#site, this.#host.siteOf({ address, spent }));
    const loop = this.#graph.loops[this.#block];
    if (belts.size === 0 && charged.known === 0n && !loop) {
      // A test of each part by itself is a compare and a branch, where their `or` would be more.
      for (const part of printer.alternativesIn(doubt))
        f.brIf(this.#stop, printer.valueOf(part) as I32);
      return;
    }
    for (const term of termsIn(guard)) printer.holdShared(term);
    f.if(printer.valueOf(doubt) as I32, () => {
      for (const [{ sort, at }, value] of belts) f.set(laneAt(sort, 0, at), printer.valueOf(value));
      this.#writeBack(loop?.variables ?? [], this.#unwritten);
      if (charged.known !== 0n)
        f.set(this.fuel, this.fuel.sub((printer.valueOf(charged) as I64).shl(STEP_BITS)));
      f.br(this.#stop);
    });
  }

  #exit(exit: Exit): void {
    const { f } = this;
    if (exit.kind === "if") {
      f.if(this.#decided.get(exit.condition) as I32, () => {
        this.#exit(exit.yes);
      });
      this.#exit(exit.no);
      return;
    }
    const inside = this.#graph.blockAfter(exit);
    if (inside !== undefined) {
      this.#goInside(inside);
      return;
    }
    this.#writeBack(this.#belts);
    this.#leaveLoop();
    if (exit.kind === "go") this.#jumpTo(exit.to);
    else if (exit.kind === "jump") this.#jump(this.#decided.get(exit.to) as I32, exit.from);
    else if (exit.kind === "call") this.#call(exit);
    else if (exit.kind === "callOut") this.#callOut(exit.at, exit.then);
    else {
      f.set(this.#site, this.#siteAt(exit.at));
      f.br(this.#stop);
    }
  }

  #goInside(block: number): void {
    const { f } = this;
    const staysInLoop = this.#graph.loops[block] === this.#graph.loops[this.#block];
    if (!staysInLoop) this.#leaveLoop();
    if (this.#graph.goesBack(this.#block, block)) {
      f.set(this.#site, this.#siteAt(this.#graph.blocks[block]!.address));
      f.block("fuelled", (fuelled) => {
        f.block("lacking", (lacking) => {
          for (const lacks of this.#lacksFuelFor(block)) f.brIf(lacking, lacks);
          f.br(fuelled);
        });
        this.#writeBack(this.#belts);
        if (staysInLoop) this.#leaveLoop();
        f.br(this.#stop);
      });
    }
    this.#router.jump(block);
  }

  #jumpTo(address: number): void {
    this.f.set(this.#site, this.#siteAt(address, true));
    const { entry, door } = this.#link(i32(address), i32(this.#host.linkKeyOf(address)));
    this.f.tailCallTable(this.func, entry, door, this.fuel, this.#returnTo, this.#room);
    this.f.unreachable();
  }

  #jump(address: I32, from: number): void {
    const { f } = this;
    if (this.#host.jumpsMayFail) f.set(mem.i32(HEADER.jumper), from);
    f.if(address.eq(this.#returnTo), () => {
      f.return(this.fuel);
    });
    this.#aimAt(address);
    const { entry, door } = this.#link(address);
    if (this.#front) {
      f.set(this.#door, door);
      f.brIf(this.#front, entry.eq(this.#host.index));
    }
    f.tailCallTable(this.func, entry, door, this.fuel, this.#returnTo, this.#room);
    f.unreachable();
  }

  #call({ to, from, back }: Exit & { kind: "call" }): void {
    const { f } = this;
    const address = this.#decided.get(to) as I32;
    if (this.#host.jumpsMayFail) f.set(mem.i32(HEADER.jumper), from);
    if (to.known === undefined || this.#host.jumpsMayFail) this.#aimAt(address);
    else f.set(this.#site, this.#siteAt(Number(to.known), true));
    // Stopping unwinds the host's stack. The guest's returns are then found through the links.
    f.brIf(this.#stop, this.#room.ltS(0));
    const rest = [this.fuel, back, this.#room.sub(this.#frameSize)] as const;
    const own = this.#graph.blockAt(Number(to.known ?? -1)) ?? -1;
    if (this.#graph.doors.includes(own)) {
      f.set(
        this.fuel,
        f.call(this.func, this.#router.numberOf(this.#graph.porchOf(own)), ...rest)[0],
      );
    } else {
      const { entry, door } = this.#link(address);
      f.set(this.fuel, f.callTable(this.func, entry, door, ...rest)[0]);
    }
    f.if(this.fuel.ltS(0), () => {
      f.return(STOPPED);
    });
    this.#resumeAt(back);
  }

  #callOut(address: number, then: readonly number[]): void {
    const { f } = this;
    f.set(mem.i64(HEADER.fuel), this.fuel);
    const [way] = f.call(callOut, address);
    f.set(this.fuel, mem.i64(HEADER.fuel));
    then.forEach((next, i) => {
      f.if(way.eq(i), () => {
        this.#resumeAt(next);
      });
    });
    f.return(STOPPED);
    f.unreachable();
  }

  #resumeAt(address: number): void {
    const block = this.#graph.blockAt(address);
    if (block === undefined) this.#jumpTo(address);
    else this.#router.jump(this.#graph.porchOf(block));
  }

  /** Tells the host where a computed jump goes, in case nothing is linked there. */
  #aimAt(address: I32): void {
    const { f } = this;
    f.set(mem.i32(HEADER.target), address);
    f.set(this.#site, this.#siteAt(undefined, true));
  }

  /** Finds the function and the door for an address, or stops. */
  #link(address: I32, key = address): { entry: I32; door: I32 } {
    const { f } = this;
    const slot = f.let(
      address
        .shrU(this.#plan.linkShift)
        .and(LINKS.count - 1)
        .mul(LINKS.size),
      "link",
    );
    f.brIf(this.#stop, mem.i32(slot, LINKS.at).ne(key));
    return { entry: mem.u16(slot, LINKS.at + 4), door: mem.u16(slot, LINKS.at + 6) };
  }

  #leaveLoop(): void {
    this.#writeBack(this.#graph.loops[this.#block]?.variables ?? []);
  }

  /** In the middle of a block, `newer` has the values that its locals do not have yet. */
  #writeBack(variables: readonly Variable[], newer?: ReadonlyMap<Variable, Expr>): void {
    for (const variable of variables)
      this.f.set(
        laneAt(variable.sort, 0, variable.at),
        newer?.get(variable) ?? variable.read(this.f),
      );
  }

  /** Tests of whether the fuel might run out between the start of a block and the next test. */
  #lacksFuelFor(block: number): I32[] {
    const { steps, gas } = this.#graph.ahead[block]!;
    const lacksSteps = this.fuel.toI32().sub(steps).and(STEPS_OVERDRAWN);
    return gas === 0 ? [lacksSteps] : [lacksSteps, this.fuel.ltS(fuelFor({ steps: 0, gas }))];
  }

  #siteAt(address: number | undefined, isJump = false): number {
    return this.#host.siteOf({ address, spent: NOTHING, isJump });
  }
}
