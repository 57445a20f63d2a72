import type { Sort, Term } from "../../values/term.ts";
import { Terms } from "../../values/terms.ts";
import {
  asBoolean,
  asForm,
  EXACT_BITS,
  grouped,
  infix,
  isName,
  negated,
  type Form,
  type Js,
} from "./forms.ts";
import { printOperator } from "./operators.ts";
import type { Script } from "./script.ts";

/** What an unknown of the printer's stands for: an expression that has no effects. */
interface Leaf {
  readonly text: string;
  readonly form: Form;
  /** It reads a variable that a later instruction may assign. */
  readonly mayChange: boolean;
}

/** Code that runs only if a choice goes one way, or the code around all of that. */
interface Scope {
  readonly outer: Scope | undefined;
  readonly depth: number;
  /** The terms that are used more than once, and only in here. The last needs none of the others. */
  readonly shared: Term[];
}

/**
 * Prints terms as JavaScript. A term that is used once goes in line, one that is used more often
 * gets a `const`, and what only one side of a choice needs is computed only on that side.
 */
export class TermPrinter {
  readonly terms = new Terms();
  readonly #script: Script;
  /** The terms that have a name at this point of the code, from the outermost block in. */
  #named = [new Map<Term, Js>()];
  readonly #arms = new Map<Term, readonly [Scope, Scope]>();

  constructor(script: Script) {
    this.#script = script;
  }

  /** A term for a JavaScript expression. */
  leaf(sort: Sort, text: string, form: Form, { mayChange = false } = {}): Term {
    return this.terms.unknown(sort, { text, form, mayChange } satisfies Leaf);
  }

  /** Drops the names given so far, since what they were computed from may now change. */
  forget(): void {
    this.#named = [new Map<Term, Js>()];
    this.#arms.clear();
  }

  /** Runs `write` for the inside of a pair of braces. */
  inBlock<T>(write: () => T): T {
    this.#named.push(new Map());
    const result = write();
    this.#named.pop();
    return result;
  }

  /** Computes what `roots` share with each other, or with terms that will be printed `later`. */
  prepare(roots: readonly Term[], later: readonly Term[] = []): void {
    const top: Scope = { outer: undefined, depth: 0, shared: [] };
    const uses = new Map<Term, { count: number; scope: Scope }>();
    const use = (term: Term, scope: Scope): void => {
      const known = uses.get(term);
      uses.set(term, {
        count: (known?.count ?? 0) + 1,
        scope: known ? around(known.scope, scope) : scope,
      });
    };
    for (const root of roots) use(root, top);
    const needed = this.#unnamedUnder(roots);
    const outside = [...this.#unnamedUnder(later)].filter((term) => !needed.has(term));
    const wantedLater = new Set([...later, ...outside.flatMap(({ args }) => args)]);

    // A term's id is greater than its arguments', so all its uses are known when its turn comes.
    for (const term of [...needed].sort((a, b) => b.id - a.id)) {
      const { count, scope } = uses.get(term)!;
      if (count > 1 || (scope === top && wantedLater.has(term))) scope.shared.push(term);
      const inner = (): Scope => ({ outer: scope, depth: scope.depth + 1, shared: [] });
      const arms = term.op === "choose" ? ([inner(), inner()] as const) : undefined;
      if (arms) this.#arms.set(term, arms);
      term.args.forEach((arg, i) => {
        use(arg, arms?.[i - 1] ?? scope);
      });
    }
    this.#enter(top);
  }

  /** An expression for a term that has been prepared. It may first write statements. */
  print(term: Term): Js {
    const named = this.#nameOf(term);
    if (named) return named;
    const { op, sort, known, significant } = term;
    const width = typeof sort === "number" ? sort : 0;
    const [text, form] =
      op === "constant"
        ? this.#constant(term)
        : op === "unknown"
          ? [(term.value as Leaf).text, (term.value as Leaf).form]
          : op === "choose"
            ? this.#choice(term)
            : printOperator(
                this.#script,
                term,
                term.args.map((arg) => this.print(arg)),
              );
    return {
      text,
      form,
      width,
      known,
      isPositive: significant < width || (form === "number" && width > EXACT_BITS),
    };
  }

  condition(term: Term): string {
    return asBoolean(this.print(term));
  }

  /** A term with the same value, which it keeps whatever is assigned later. */
  fixed(term: Term): Term {
    const isSteady = term.op === "unknown" && !(term.value as Leaf).mayChange;
    const named = this.#nameOf(term);
    if (term.op === "constant" || (isSteady && !named)) return term;
    const { text, form } = this.print(term);
    return this.leaf(term.sort, named ? text : this.#script.hold(text), form);
  }

  #nameOf(term: Term): Js | undefined {
    return this.#named.findLast((names) => names.has(term))?.get(term);
  }

  #unnamedUnder(roots: readonly Term[]): Set<Term> {
    const found = new Set<Term>();
    const add = (term: Term): void => {
      if (term.op !== "constant" && !this.#nameOf(term)) found.add(term);
    };
    roots.forEach(add);
    for (const { args } of found) args.forEach(add);
    return found;
  }

  #enter({ shared }: Scope): void {
    for (const term of shared.toReversed()) {
      if (term.op === "unknown" && isName((term.value as Leaf).text)) continue;
      const js = this.print(term);
      this.#named.at(-1)!.set(term, { ...js, text: this.#script.hold(js.text) });
    }
  }

  #constant({ sort, value, known, significant }: Term): [string, Form] {
    if (known === undefined) {
      if (sort === "boxed") return [this.#script.constant(value), "other"];
      return [Object.is(value, -0) ? "-0" : String(value), "other"];
    }
    const width = sort as number;
    const form =
      width === 1
        ? "boolean"
        : width <= 32
          ? "int"
          : significant <= EXACT_BITS
            ? "number"
            : "bigint";
    return [asForm({ text: "", form, width, known }, form), form];
  }

  #choice(term: Term): [string, Form] {
    const script = this.#script;
    const condition = this.condition(term.args[0]!);
    const side = (index: 0 | 1): { lines: readonly string[]; result: Js } =>
      script.apart(() =>
        this.inBlock(() => {
          const arm = this.#arms.get(term)?.[index];
          if (arm) this.#enter(arm);
          return this.print(term.args[index + 1]!);
        }),
      );
    const [yes, no] = [side(0), side(1)];
    const form = commonForm(yes.result, no.result);
    const [ifTrue, ifFalse] = [asForm(yes.result, form), asForm(no.result, form)];
    if (yes.lines.length + no.lines.length === 0)
      return [ternary(condition, ifTrue, ifFalse, form), form];

    const name = script.name();
    const lines = [
      `let ${name};`,
      `if (${condition}) {`,
      ...yes.lines,
      `${name} = ${ifTrue};`,
      "} else {",
    ];
    for (const line of [...lines, ...no.lines, `${name} = ${ifFalse};`, "}"]) script.line(line);
    return [name, form];
  }
}

/** The innermost scope that holds both. */
function around(a: Scope, b: Scope): Scope {
  while (a !== b) [a, b] = a.depth > b.depth ? [a.outer!, b] : [a, b.outer!];
  return a;
}

function commonForm(a: Js, b: Js): Form {
  if (a.form === b.form) return a.form;
  if (a.width <= 32) return a.known !== undefined ? b.form : b.known !== undefined ? a.form : "int";
  return a.form === "signed" || b.form === "signed" ? "signed" : "bigint";
}

function ternary(condition: string, yes: string, no: string, form: Form): string {
  if (form === "boolean") {
    if (yes === "true") return infix(condition, "||", no);
    if (yes === "false") return infix(negated(condition), "&&", no);
    if (no === "true") return infix(negated(condition), "||", yes);
    if (no === "false") return infix(condition, "&&", yes);
  }
  return `${grouped(condition)} ? ${grouped(yes)} : ${grouped(no)}`;
}
