import {
  coerce,
  i32,
  place,
  type Expr,
  type I32,
  type Operand,
  type Operands,
  type Place,
  type PlaceTerm,
  type Value,
} from "./expression.ts";
import type { Func, Parameter, Places } from "./function.ts";
import type { TypeName } from "./opcodes.ts";
import type { Label, Statement } from "./statement.ts";

type Int = Operand<"i32">;

/** Builds the statements of one function, in the order of the calls made on it. */
export class Body {
  readonly name: string;
  readonly params: readonly Place[];
  readonly statements: Statement[] = [];
  /** The type of each local, parameters first. */
  readonly locals: TypeName[] = [];
  readonly #results: readonly TypeName[];
  readonly #open: Label[] = [];
  readonly #spare: Record<TypeName, number[]> = { i32: [], i64: [], f64: [], v128: [] };
  #scoped: number[] | undefined;

  constructor(name: string, params: readonly Parameter[], results: readonly TypeName[]) {
    this.name = name;
    this.#results = results;
    this.params = params.map((param, i) => this.local(param, param.label ?? `p${i}`));
  }

  /** A local that lasts for the whole function and is zero at its start. */
  local<T extends TypeName>({ type }: { readonly type: T }, name = "t"): Place<T> {
    return place(type, { kind: "local", name, index: this.locals.push(type) - 1, owner: this });
  }

  /** Evaluates `value` now, into a new local. */
  let<T extends TypeName>(value: Expr<T>, name = "t"): Place<T> {
    const local = this.#temporary(value.type, name);
    this.#add({ kind: "set", target: local.term, args: [value] });
    return local;
  }

  /** Like `let`, for a value that is only read: a constant or a local is used as it is. */
  once<T extends TypeName>(value: Expr<T>, name?: string): Value<T> {
    const { kind } = value.term;
    return coerce(
      value.type,
      kind === "constant" || kind === "local" ? value : this.let(value, name),
    );
  }

  /** Runs `build`, then recycles the locals that it made with `let`, `once` and `call`. */
  scope(build: () => void): void {
    const outer = this.#scoped;
    const mine: number[] = (this.#scoped = []);
    build();
    for (const index of mine) this.#spare[this.locals[index]!].push(index);
    this.#scoped = outer;
  }

  set<T extends TypeName>(
    { type, term }: { readonly type: T; readonly term: PlaceTerm },
    value: Operand<NoInfer<T>>,
  ): void {
    const address = term.kind === "memory" ? term.args : [];
    this.#add({ kind: "set", target: term, args: [...address, coerce(type, value)] });
  }

  /** Calls a function and returns its results, each in a new local. */
  call<P extends readonly TypeName[], R extends readonly TypeName[]>(
    callee: Func<P, R>,
    ...operands: Operands<P>
  ): Places<R> {
    const args = this.#match(`a call of ${callee.name}`, callee.params, operands);
    const results = callee.results.map((type) => this.#temporary(type, "r"));
    this.#add({ kind: "call", callee, args, results });
    return results as Places<R>;
  }

  /** Calls entry `index` of the table `host.table`. `like` is a function of the module with its type. */
  callTable<P extends readonly TypeName[], R extends readonly TypeName[]>(
    like: Func<P, R>,
    index: Int,
    ...operands: Operands<P>
  ): Places<R> {
    const args = [...this.#match("a call of the table", like.params, operands), i32(index)];
    const results = like.results.map((type) => this.#temporary(type, "r"));
    this.#add({ kind: "callTable", like, args, results });
    return results as Places<R>;
  }

  /** As `callTable`, in place of this function, whose results are then the callee's. */
  tailCallTable<P extends readonly TypeName[]>(
    like: Func<P>,
    index: Int,
    ...operands: Operands<P>
  ): void {
    const args = [...this.#match("a call of the table", like.params, operands), i32(index)];
    this.#add({ kind: "callTable", like, args, results: "tail" });
  }

  return(...values: Operand[]): void {
    this.#add({ kind: "return", args: this.#match("a return", this.#results, values) });
  }

  /** Moves bytes; the two ranges may overlap. */
  copy(to: Int, from: Int, bytes: Int): void {
    this.#add({ kind: "copy", args: [i32(to), i32(from), i32(bytes)] });
  }

  fill(to: Int, byte: Int, bytes: Int): void {
    this.#add({ kind: "fill", args: [i32(to), i32(byte), i32(bytes)] });
  }

  /** Marks a point that a correct program cannot reach. It is not a guest's trap. */
  unreachable(): void {
    this.#add({ kind: "unreachable", args: [] });
  }

  /** A line for listings only. */
  comment(text: string): void {
    this.#add({ kind: "comment", text, args: [] });
  }

  block(name: string, build: (exit: Label) => void): void {
    build(this.open("block", name));
    this.end();
  }

  /** Runs its body once, and again at each branch to its label. */
  loop(name: string, build: (again: Label) => void): void {
    build(this.open("loop", name));
    this.end();
  }

  if(condition: Int, then: () => void, otherwise?: () => void): void {
    this.openIf(condition);
    then();
    if (otherwise) {
      this.else();
      otherwise();
    }
    this.end();
  }

  /** Tests `condition` before each round. */
  while(condition: I32, build: (exit: Label) => void): void {
    this.block("done", (exit) => {
      this.brIf(exit, condition.eqz());
      this.loop("again", (again) => {
        build(exit);
        this.brIf(again, condition);
      });
    });
  }

  /** Counts from `from` while below `to`, unsigned. Returns the counter, to finish a remainder. */
  for(from: Int, to: Int, step: number, build: (i: I32, exit: Label) => void): Place<"i32"> {
    const i = this.let(i32(from), "i");
    this.while(i.ltU(this.once(i32(to), "end")), (exit) => {
      build(i, exit);
      this.set(i, i.add(step));
    });
    return i;
  }

  br(label: Label): void {
    this.#add({ kind: "br", label: this.#enclosing(label), args: [] });
  }

  brIf(label: Label, condition: Int): void {
    this.#add({ kind: "brIf", label: this.#enclosing(label), args: [i32(condition)] });
  }

  brTable(index: Int, labels: readonly Label[], otherwise: Label): void {
    for (const label of [...labels, otherwise]) this.#enclosing(label);
    this.#add({ kind: "brTable", labels, otherwise, args: [i32(index)] });
  }

  /** With `openIf`, `else` and `end`, builds nesting of any depth without callbacks. */
  open(kind: "block" | "loop", name: string): Label {
    return this.#begin(kind, name, []);
  }

  openIf(condition: Int, name = "if"): Label {
    return this.#begin("if", name, [i32(condition)]);
  }

  else(): void {
    if (this.#open.at(-1)?.kind !== "if") this.#fail("an else has no if");
    this.#add({ kind: "else", args: [] });
  }

  end(): void {
    if (!this.#open.pop()) this.#fail("an end has nothing to close");
    this.#add({ kind: "end", args: [] });
  }

  /** Runs `build`, and moves its statements to `position`. They must not branch. */
  insert(position: number, build: () => void): void {
    const later = this.statements.splice(position);
    build();
    for (const statement of later) this.#add(statement);
  }

  /** Checks that the body is complete. */
  finish(): void {
    const label = this.#open.at(-1);
    if (label) this.#fail(`${label.kind} ${label.name} has no end`);
  }

  #begin(kind: Label["kind"], name: string, args: Expr[]): Label {
    const label = { kind, name, depth: this.#open.length };
    this.#open.push(label);
    this.#add({ kind: "open", label, args });
    return label;
  }

  #temporary<T extends TypeName>(type: T, name: string): Place<T> {
    const index = this.#spare[type].pop() ?? this.locals.push(type) - 1;
    this.#scoped?.push(index);
    return place(type, { kind: "local", name, index, owner: this });
  }

  #match(what: string, types: readonly TypeName[], operands: readonly Operand[]): Expr[] {
    if (operands.length !== types.length) {
      this.#fail(`${what} needs ${types.length} values, but has ${operands.length}`);
    }
    return types.map((type, i) => coerce(type, operands[i]!));
  }

  #enclosing(label: Label): Label {
    if (this.#open[label.depth] !== label) this.#fail(`a branch to ${label.name} is outside it`);
    return label;
  }

  #add(statement: Statement): void {
    this.statements.push(statement);
  }

  #fail(problem: string): never {
    throw new Error(`in function ${this.name}, ${problem}`);
  }
}
