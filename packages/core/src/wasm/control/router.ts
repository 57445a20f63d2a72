import type { Route } from "../../graph/structure.ts";
import type { Body } from "../ir/body.ts";
import { i32, type I32, type Operand, type Place } from "../ir/expression.ts";
import type { Label } from "../ir/statement.ts";
import type { Gate, Layout } from "./gates.ts";

/** Writes a layout's blocks, loops and gates, and the branches from one node to another. */
export class Router {
  readonly #f: Body;
  readonly #layout: Layout;
  readonly #labels = new Map<number, Label>();
  /** Nodes are numbered from 1 as they are laid out, which keeps tables of them short. */
  readonly #numbers = new Map<number, number>();
  /** The number of the block that the function is on its way to resume at, or 0. */
  readonly #door: Place<"i32">;
  /** Which head of an irreducible loop is next. */
  readonly #selector: Place<"i32">;
  #routes: ReadonlyMap<number, Route> = new Map();
  /** The end of the node being written. */
  #next!: Label;

  constructor(f: Body, layout: Layout, door: Place<"i32">) {
    this.#f = f;
    this.#layout = layout;
    this.#door = door;
    this.#selector = f.local(i32, "selector");
    for (const piece of layout.pieces) {
      if (piece.kind === "node") this.#numbers.set(piece.node, this.#numbers.size + 1);
    }
  }

  numberOf(node: number): number {
    return this.#numbers.get(node)!;
  }

  write(writeBlock: (block: number) => void): void {
    const f = this.#f;
    for (const piece of this.#layout.pieces) {
      if (piece.kind === "end") f.end();
      else if ("label" in piece) {
        const name = piece.kind === "loop" ? "again" : "join";
        this.#labels.set(piece.label, f.open(piece.kind, name));
      } else {
        this.#routes = piece.routes;
        this.#next = f.open("block", "next");
        if (piece.kind === "dispatch") this.#dispatch();
        else if (piece.node < 0) this.#gate(this.#layout.gates.get(piece.node)!);
        else writeBlock(piece.node);
        const last = f.statements.at(-1)!;
        if (last.kind === "br" && last.label === this.#next) f.statements.pop();
        else if (last.kind !== "br" && last.kind !== "unreachable") f.unreachable();
        f.end();
      }
    }
  }

  /** Whether a jump from here to `block` goes round a loop. */
  loopsTo(block: number): boolean {
    return this.#routes.get(this.#layout.nodeOf(block))!.by === "continue";
  }

  jump(block: number, condition?: Operand<"i32">): void {
    this.#follow(this.#layout.nodeOf(block), condition);
  }

  #follow(node: number, condition?: Operand<"i32">): void {
    const { by, label, selects } = this.#routes.get(node)!;
    const target = by === "fall" ? this.#next : this.#labels.get(label)!;
    if (selects) this.#f.set(this.#selector, this.numberOf(node));
    if (condition === undefined) this.#f.br(target);
    else this.#f.brIf(target, condition);
  }

  #dispatch(): void {
    const ways = [...this.#routes.keys()].map((node) => [node, node] as const);
    this.#choose(this.#selector, ways, (node) => {
      this.#follow(node);
    });
  }

  #gate({ ways, head }: Gate): void {
    if (head !== undefined) this.#follow(head, this.#door.eqz());
    this.#choose(this.#door, [...ways], (node) => {
      if (node >= 0) this.#f.set(this.#door, 0);
      this.#follow(node);
    });
  }

  /** Goes the way of the node whose number is `value`. */
  #choose(value: I32, ways: (readonly [number, number])[], go: (node: number) => void): void {
    const numbered = new Map(ways.map(([node, way]) => [this.numberOf(node), way]));
    const numbers = [...numbered.keys()].sort((a, b) => a - b);
    const [first, otherwise] = [numbers[0]!, numbered.get(numbers[0]!)!];
    const length = numbers.at(-1)! - first + 1;
    const table = Array.from({ length }, (_, i) => numbered.get(first + i) ?? otherwise);
    switchOn(this.#f, value.sub(first), table, otherwise, go);
  }
}

/** Runs the arm of `table[index]`. Each arm is written once, and must end by branching away. */
export function switchOn(
  f: Body,
  index: Operand<"i32">,
  table: readonly number[],
  otherwise: number,
  arm: (key: number) => void,
): void {
  const keys = [...new Set([otherwise, ...table])];
  if (keys.length === 1) {
    arm(otherwise);
    return;
  }
  const labels = new Map(keys.map((key) => [key, f.open("block", "case")]));
  const cases = table.map((key) => labels.get(key)!);
  f.brTable(index, cases, labels.get(otherwise)!);
  for (const key of keys.toReversed()) {
    f.end();
    arm(key);
  }
}
