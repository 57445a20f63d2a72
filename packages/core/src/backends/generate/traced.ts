/**
 * Writes an instruction from its meaning. All its guards come before any effect, so a way that traps
 * or is opaque, or an access that is not plain, can still be handed to `run` or to `step`.
 */
import type { Operation } from "../../interfaces/code.ts";
import type { Effects, Meaning, MemoryAccess, Unknown } from "../../meaning/meaning.ts";
import type { Term } from "../../values/term.ts";
import { asBigInt, asForm, asInt, asNumber, formOf, grouped, infix, negated } from "./forms.ts";
import type { Form } from "./forms.ts";
import type { Held, Packer } from "./held.ts";
import type { MemoryKeeper } from "./memory-keeper.ts";
import type { Script } from "./script.ts";
import type { TermPrinter } from "./term-printer.ts";

/** What the emitter does for an instruction that is being written. */
export interface Surroundings {
  /** The fields of a read or, if it is a list, of one of its items. */
  fieldsOf(read: number, item: number): readonly Term[];
  memoryOf(read: number): MemoryKeeper;
  weightOf(counter: number): string;
  /** Calls `run`, and gives an expression for each of its results. */
  callRun(): Held[];
  /** Leaves the instruction to `step`, if `condition` holds. */
  leave(condition?: string): void;
}

/** With more ways than this, the code asks once whether the way escapes, and not question by question. */
const MOST_WAYS_SPELLED_OUT = 48;

export class TracedWriter {
  readonly #packer: Packer;
  readonly #script: Script;
  readonly #printer: TermPrinter;
  readonly #operation: Operation;
  readonly #meaning: Meaning;
  readonly #effects: Effects;
  readonly #around: Surroundings;
  /** The meaning's terms, with this instruction's values in place of the unknowns. */
  readonly #here: (term: Term) => Term;
  /** Conditions under which the instruction is `step`'s. */
  readonly #doubts: string[] = [];
  /** For each load that has been written, the condition that it could not be made. */
  readonly #refusals = new Map<Term, string>();

  constructor(packer: Packer, operation: Operation, meaning: Meaning, around: Surroundings) {
    this.#packer = packer;
    this.#script = packer.script;
    this.#printer = packer.printer;
    this.#operation = operation;
    this.#meaning = meaning;
    this.#effects = meaning.effects!;
    this.#around = around;
    this.#here = packer.printer.terms.substitution((unknown, args) => this.#standIn(unknown, args));
  }

  /** Gives the fields of each result, which have been prepared for printing. */
  write(): (readonly Term[])[] {
    const { results, counts, charge } = this.#effects;
    const { reads, weighed } = this.#operation;
    const here = this.#here;
    const escapes = here(this.#meaning.escapes);
    const fields = results.map((result) => result.map(here));
    const costs = [...counts, charge].map(here);
    const reachesOut = reads.some(({ kind }) => kind === "memory" || kind === "gas");
    // `run` by itself would not charge the counters, nor show a device the exact meter.
    const mayCall = !reachesOut && weighed.length === 0;

    if (escapes.known !== 0n && mayCall && this.#meaning.isPartlyOpaque) {
      return this.#branch(escapes, fields, () => this.#around.callRun());
    }
    const giveUp = (): undefined => {
      if (mayCall) this.#around.callRun();
      else this.#around.leave();
    };
    if (!reachesOut && this.#forks(escapes)) {
      const values = this.#branch(escapes, [...fields, costs], giveUp);
      this.#finish(values.pop()!, [], []);
      return values;
    }

    const accesses = reachesOut ? this.#accesses() : { stores: [], terms: [] };
    const guards = escapes.known === 0n ? [] : [escapes];
    this.#printer.prepare([...guards, ...accesses.terms, ...costs, ...fields.flat()]);
    if (guards.length > 0 && mayCall) {
      this.#script.line(`if (${this.#printer.condition(escapes)}) {`);
      this.#script.line("// It traps.");
      this.#printer.inBlock(giveUp);
      this.#script.line("}");
    }
    this.#finish(costs, mayCall ? [] : guards, accesses.stores);
    return fields;
  }

  #standIn(term: Term, args: readonly Term[]): Term {
    const unknown = term.value as Unknown;
    if (unknown.kind === "read")
      return this.#around.fieldsOf(unknown.read, unknown.item)[unknown.field]!;
    // An instruction that reads the gas ends its stretch, so nothing has been paid ahead.
    if (unknown.kind === "gas") return this.#gasLeft();
    const memory = this.#around.memoryOf(unknown.read);
    if (unknown.kind === "length") return this.#printer.leaf(64, `${memory.name}.limit`, "number");

    // A load has no effect, so it is made at once. If it is refused, nothing uses what it gives.
    this.#printer.prepare(args, args);
    const [address, { width }] = [asNumber(this.#printer.print(args[0]!)), term];
    const lookup = memory.lookUp("load", address, width / 8);
    const value = this.#script.hold(lookup.text());
    const loaded = this.#printer.leaf(width, value, width <= 32 ? "int" : "bigint");
    this.#refusals.set(loaded, lookup.isRefused);
    return loaded;
  }

  #gasLeft(): Term {
    const counts = this.#effects.counts.map(this.#here);
    this.#printer.prepare(counts, counts);
    const paid = this.#weighed(counts).map((cost) => ` - ${cost}`);
    const left = `meter.gasCap - meter.gas - gas${paid.join("")}`;
    return this.#printer.leaf(
      64,
      this.#script.hold(paid.length > 0 ? `Math.max(0, ${left})` : left),
      "number",
    );
  }

  /** The gas for each counter that is not known to be 0, and then for `run`'s own charge. */
  #weighed(costs: readonly Term[]): string[] {
    return costs.flatMap((term, i) => {
      if (term.known === 0n) return [];
      const amount = asNumber(this.#printer.print(term));
      return i < this.#operation.weighed.length
        ? infix(this.#around.weightOf(i), "*", amount)
        : grouped(amount);
    });
  }

  /** Finds the doubts about loads and growth, and gives the stores with the terms that they print. */
  #accesses(): { stores: MemoryAccess[]; terms: Term[] } {
    const here = this.#here;
    const printer = this.#printer;
    const doubt = (when: Term, condition: string): void => {
      printer.prepare([when]);
      this.#doubts.push(when.known ? condition : infix(printer.condition(when), "&&", condition));
    };
    for (const { when, value } of this.#meaning.loads) {
      if (here(when).known !== 0n) doubt(here(when), this.#refusals.get(here(value))!);
    }
    for (const [read, length] of this.#effects.lengths) {
      if (length.op === "unknown") continue;
      printer.prepare([here(length)], [here(this.#effects.charge), here(this.#meaning.escapes)]);
      this.#doubts.push(
        infix(
          asNumber(printer.print(here(length))),
          ">",
          `${this.#around.memoryOf(read).name}.limit`,
        ),
      );
    }
    const stores = this.#effects.stores
      .filter(({ when }) => here(when).known !== 0n)
      .map(({ read, when, address, value }) => ({
        read,
        when: here(when),
        address: here(address),
        value: here(value),
      }));
    // The first is printed twice: in the guard, and in the store.
    return {
      stores,
      terms: stores.flatMap(({ when, address, value }) => [when, when, address, value]),
    };
  }

  /** Writes the one test that may leave to `step`, and then the charge and the stores. */
  #finish(costs: readonly Term[], guards: readonly Term[], stores: readonly MemoryAccess[]): void {
    const [script, printer] = [this.#script, this.#printer];
    const doubts = [...this.#doubts, ...guards.map((guard) => printer.condition(guard))];
    const lookups = stores.map(({ read, when, address, value }) => {
      const at = asNumber(printer.print(address));
      const lookup = this.#around.memoryOf(read).lookUp("store", at, value.width / 8);
      const { isRefused } = lookup;
      doubts.push(when.known ? isRefused : infix(printer.condition(when), "&&", isRefused));
      return lookup;
    });
    const parts = this.#weighed(costs);
    const extra = parts.length > 0 ? script.hold(parts.join(" + ")) : undefined;
    if (extra) doubts.push(`gas + ${extra} > gasLimit`);
    if (doubts.length > 0)
      this.#around.leave(
        doubts.map((doubt) => (/[?|]/.test(doubt) ? grouped(doubt) : doubt)).join(" || "),
      );

    if (extra) script.line(`gas = (gas + ${extra}) | 0;`);
    stores.forEach((store, i) => {
      const value = printer.print(store.value);
      const text = lookups[i]!.text(value.width <= 32 ? asInt(value) : asBigInt(value));
      script.line(store.when.known ? text : `if (${printer.condition(store.when)}) ${text}`);
    });
  }

  /** Whether some question has guards behind both of its answers, as a test of a tag has. */
  #forks(escapes: Term): boolean {
    if (escapes.op !== "choose" || this.#meaning.ways.length > MOST_WAYS_SPELLED_OUT) return false;
    const [, yes, no] = escapes.args as [Term, Term, Term];
    return yes.known === 1n ? this.#forks(no) : no.known === 1n ? this.#forks(yes) : true;
  }

  /**
   * Writes the questions as nested `if`s. Each way that is done assigns the results and breaks out,
   * and any other falls through to `otherwise`, which gives the results too unless it never returns.
   */
  #branch(
    escapes: Term,
    results: readonly (readonly Term[])[],
    otherwise: () => Held[] | undefined,
  ): Term[][] {
    const [script, printer] = [this.#script, this.#printer];
    const rejoins = this.#meaning.isPartlyOpaque && results.length === this.#effects.results.length;
    const variables = results.map((fields, result) =>
      fields.map((term, field) => {
        const isSettled = !rejoins && (term.op === "constant" || term.op === "unknown");
        return isSettled ? undefined : { name: script.name(), form: this.#formOf(result, field) };
      }),
    );
    const assigned = variables.flat().filter((variable) => variable !== undefined);
    if (assigned.length > 0) script.line(`let ${assigned.map(({ name }) => name).join(", ")};`);
    const label = script.name("done");
    script.line(`${label}: {`);
    const terms = results.flatMap((fields, result) =>
      fields.filter((_, field) => variables[result]![field]),
    );
    const assign = (values: readonly Term[]): void => {
      printer.prepare(values);
      const texts = assigned.map(
        ({ name, form }, i) => `${name} = ${asForm(printer.print(values[i]!), form)};`,
      );
      script.line([...texts, `break ${label};`].join(" "));
    };
    printer.inBlock(() => {
      this.#ask(escapes, terms, assign);
      const values = otherwise();
      values?.forEach((held, result) => {
        const type = this.#meaning.writeTypes[result];
        const decision = `${this.#operation.flow === "branch" ? "!!" : ""}${this.#packer.plainOf(held)}`;
        const texts = type ? this.#packer.textsOf(held, type) : [decision];
        script.line(
          texts.map((text, field) => `${variables[result]![field]!.name} = ${text};`).join(" "),
        );
      });
    });
    script.line("}");
    return results.map((fields, result) =>
      fields.map((term, field) => {
        const variable = variables[result]![field];
        return variable ? printer.leaf(term.sort, variable.name, variable.form) : term;
      }),
    );
  }

  /** Writes come first among the results, then the flow's decision, and then the costs. */
  #formOf(result: number, field: number): Form {
    const type = this.#meaning.writeTypes[result];
    if (type) return formOf(type.fields[field]!);
    return result < this.#effects.results.length && this.#operation.flow === "branch"
      ? "boolean"
      : "number";
  }

  #ask(escapes: Term, results: readonly Term[], finish: (results: readonly Term[]) => void): void {
    if (escapes.known !== undefined) {
      if (escapes.known === 0n) finish(results);
      return;
    }
    const [script, printer] = [this.#script, this.#printer];
    const isSpelledOut =
      escapes.op === "choose" && this.#meaning.ways.length <= MOST_WAYS_SPELLED_OUT;
    const asked = isSpelledOut ? escapes.args[0]! : escapes;
    const question = asked.op === "not" ? asked.args[0]! : asked;
    const sides = [true, false]
      .map((holds) => ({ holds, terms: [escapes, ...results].map(this.#given(question, holds)) }))
      .filter(({ terms }) => terms[0]!.known !== 1n);
    printer.prepare(
      [question],
      sides.flatMap(({ terms }) => terms),
    );
    const condition = printer.condition(question);
    sides.forEach(({ holds, terms: [rest, ...values] }, i) => {
      script.line(i > 0 ? "} else {" : `if (${holds ? condition : negated(condition)}) {`);
      printer.inBlock(() => {
        this.#ask(rest!, values, finish);
      });
    });
    if (sides.length > 0) script.line("}");
  }

  /** Simplifies terms, given the answer to a question. */
  #given(question: Term, holds: boolean): (term: Term) => Term {
    const { terms } = this.#printer;
    const copies = new Map([[question, terms.truth(holds)]]);
    const [a, b] = question.args;
    if (holds && question.op === "eq" && b!.op === "constant") copies.set(a!, b!);
    const copy = (term: Term): Term => {
      if (term.args.length === 0 && !copies.has(term)) return term;
      if (!copies.has(term))
        copies.set(term, terms.make(term.op, term.sort, term.args.map(copy), term.value));
      return copies.get(term)!;
    };
    return copy;
  }
}
