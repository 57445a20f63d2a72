import type { Code } from "#core";
import {
  Body,
  f64,
  i32,
  layOut,
  param,
  Router,
  switchOn,
  type Expr,
  type I32,
  type I64,
  type Label,
  type Layout,
  type Operand,
  type Place,
  type Statement,
  type Type,
  type TypeName,
  type Value,
} from "#core/wasm/index";
import { Budget } from "./budget.ts";
import type { Counters, Emitter, HostAction, Payable, Plan, Variable } from "./lowering.ts";
import type { Part } from "./partition.ts";
import { interpret, nextPc, type Sites } from "./sites.ts";
import type { Stretch } from "./stretch.ts";

/** A part is given a door, what is left of the budgets, and how many steps to leave unused. */
export const PARAMS = [
  param("door", i32),
  param("stepsLeft", f64),
  param("gasLeft", f64),
  param("stepsKept", f64),
] as const;
/** It returns the next block, the site of its last payment, and what is left of the budgets. */
export const RESULTS = ["i32", "i32", "f64", "f64"] as const;
/** In place of a next block. */
export const [HALTED, REFUSED] = [-1, -2];

/** What the parts of one program share. */
export interface Whole<Context> {
  readonly code: Code;
  readonly plan: Plan<Context>;
  readonly sites: Sites;
  /** For each block, how many blocks may go to it. */
  readonly arrivals: Int32Array;
  readonly forListing: boolean;
}

/** Writes one part as a function, all but the loads and stores of its variables. */
export class PartWriter<Context> implements Emitter<Context> {
  readonly f: Body;
  readonly locals = new Map<Variable, Place>();
  /** For each block at which the function can be entered, the value of its first parameter. */
  readonly doors: ReadonlyMap<number, number>;
  /** The statement after which the variables are to be stored, for the run to go on later. */
  readonly epilogue: Statement;
  readonly #whole: Whole<Context>;
  readonly #part: Part;
  readonly #layout: Layout;
  readonly #router: Router;
  readonly #budget: Budget;
  readonly #next: Place<"i32">;
  readonly #reserve: I64;
  /** The ways out: for good, and by the epilogue. */
  readonly #stop: Label;
  readonly #pause: Label;
  /** A block with one way in takes over what is unpaid, so a simple loop pays once a round. */
  readonly #inherited = new Map<number, Stretch | undefined>();
  #block = 0;
  #successors = new Set<number>();

  constructor(whole: Whole<Context>, part: Part, name: string) {
    const f = (this.f = new Body(name, PARAMS, RESULTS));
    const [door, steps, gas, kept] = f.params as [
      Place<"i32">,
      Place<"f64">,
      Place<"f64">,
      Place<"f64">,
    ];
    this.#whole = whole;
    this.#part = part;
    this.#layout = layOut(whole.plan.blocks, part);
    this.#router = new Router(f, this.#layout, door);
    this.doors = new Map([...this.#layout.doors].map((at) => [at, this.#router.numberOf(at)]));
    this.#budget = new Budget(f, whole.code, whole.sites, { steps, gas });
    this.#reserve = f.let(kept.toI64S(), "reserve");
    this.#next = f.local(i32, "block");

    this.#stop = f.open("block", "stop");
    this.#pause = f.open("block", "pause");
    this.#router.write((block) => {
      this.#block = block;
      this.#successors = new Set(whole.plan.blocks[block]!.successors);
      this.#budget.stretch = this.#inherited.get(block);
      f.comment(`block ${block}`);
      f.scope(() => {
        whole.plan.emit(this, block);
      });
    });
    f.end();
    f.comment("the run goes on in another call");
    this.epilogue = f.statements.at(-1)!;
    f.end();
    f.return(this.#next, this.#budget.site, ...this.#budget.left);
    f.finish();
  }

  local<T extends TypeName>(variable: Variable<T>): Place<T> {
    if (!this.locals.has(variable))
      this.locals.set(variable, this.f.local(variable, variable.name) as Place);
    return this.locals.get(variable) as Place<T>;
  }

  begin(pc: number, counters: Counters<number> = {}): void {
    const { definition, address } = this.#whole.code.operations[pc]!.instruction;
    if (this.#whole.forListing) this.f.comment(`${address}: ${definition.name}`);
    this.#budget.begin(pc, counters);
  }

  charge(counters: Counters): void {
    this.#budget.charge(counters, () => {
      this.#budget.pay();
      this.#leave(REFUSED, this.#stop);
    });
  }

  interpret(): void {
    const site = this.#whole.sites.add(this.#budget.current);
    this.#budget.adjust(this.f.call(interpret, site, ...this.#budget.left)[0].toI64S());
  }

  interpretBranch(): I32 {
    this.interpret();
    return this.f.call(nextPc)[0].ne(this.#budget.current.pc + 1);
  }

  host(action: HostAction<Context>, args?: readonly Expr[]): void;
  host<T extends TypeName>(
    action: HostAction<Context>,
    args: readonly Expr[],
    result: Type<T>,
  ): Value<T>;
  host(action: HostAction<Context>, args: readonly Expr[] = [], result?: Type): Value | undefined {
    const { sites } = this.#whole;
    const callee = sites.importFor(args, result ? [result] : []);
    const site = sites.add(this.#budget.stretch, action);
    return this.f.call(callee, site, ...this.#budget.left, ...args)[0];
  }

  helper(action: HostAction<Context>, args: readonly Expr[]): void;
  helper<T extends TypeName>(
    action: HostAction<Context>,
    args: readonly Expr[],
    result: Type<T>,
  ): Value<T>;
  helper(action: HostAction<Context>, args: readonly Expr[], result?: Type): Value | undefined {
    const callee = this.#whole.sites.helperFor(action, args, result ? [result] : []);
    return this.f.call(callee, ...args)[0];
  }

  fuse(fused: (fail: Label) => void, unfused: () => void): void {
    const { stretch } = this.#budget;
    const arm = (build: () => void): void => {
      this.#budget.stretch = stretch;
      build();
      this.#budget.settle(this.#stop);
    };
    this.f.block("done", (done) => {
      this.f.block("unfused", (fail) => {
        arm(() => {
          fused(fail);
        });
        this.f.br(done);
      });
      arm(unfused);
    });
    this.#budget.stretch = undefined;
  }

  pay(instructions: readonly Payable[], fail: Label): void {
    this.#budget.payAhead(instructions, fail);
  }

  goto(block: number): void {
    if (this.#handsOn(block)) this.#router.jump(block);
    else if (!this.#part.blocks.has(block)) {
      this.#budget.pay();
      this.#leave(block, this.#pause);
    } else if (this.#router.loopsTo(block) && this.#layout.doors.has(block)) {
      this.#budget.pay();
      this.#router.jump(block, this.#budget.lasts(this.#reserve));
      this.#leave(block, this.#pause);
    } else {
      this.#budget.settle(this.#stop);
      this.#router.jump(block);
    }
  }

  gotoIf(condition: Operand<"i32">, block: number): void {
    if (this.#handsOn(block)) this.#router.jump(block, condition);
    else {
      this.f.if(condition, () => {
        this.goto(block);
      });
    }
  }

  gotoTable(index: Operand<"i32">, blocks: readonly number[], otherwise: number): void {
    switchOn(this.f, index, blocks, otherwise, (block) => {
      this.goto(block);
    });
  }

  halt(): void {
    this.#budget.pay();
    this.#leave(HALTED, this.#stop);
  }

  /** Leaves what is unpaid to `block`, if it can be reached only from here. */
  #handsOn(block: number): boolean {
    const { arrivals } = this.#whole;
    const { stretch } = this.#budget;
    if (!this.#successors.has(block)) {
      throw new Error(`block ${this.#block} goes to ${block}, which is not among its successors`);
    }
    if (arrivals[block]! > 1 || !this.#part.blocks.has(block) || this.#layout.doors.has(block))
      return false;
    if (this.#router.loopsTo(block)) return false;
    if (this.#inherited.has(block) && this.#inherited.get(block) !== stretch) {
      throw new Error(`block ${this.#block} begins an instruction after a way out`);
    }
    this.#inherited.set(block, stretch);
    return true;
  }

  #leave(next: number, by: Label): void {
    this.f.set(this.#next, next);
    this.f.br(by);
  }
}
