/** Prints a module as C-like text, for people. */
import type { Body } from "./body.ts";
import { walk, type Expr, type LocalTerm, type Term } from "./expression.ts";
import type { Func } from "./function.ts";
import { functionsOf, type Exports } from "./module.ts";
import type { Label, Statement } from "./statement.ts";

// prettier-ignore
const INFIX: Partial<Record<string, string>> = {
  add: "+", sub: "-", mul: "*", div: "/", divS: "/", divU: "/u", remS: "%", remU: "%u",
  and: "&", or: "|", xor: "^", shl: "<<", shrS: ">>", shrU: ">>>", eq: "==", ne: "!=",
  lt: "<", le: "<=", gt: ">", ge: ">=", ltS: "<", leS: "<=", gtS: ">", geS: ">=",
  ltU: "<u", leU: "<=u", gtU: ">u", geU: ">=u",
};

/** Deeper code is not indented further, which keeps a listing linear in size. */
const MAX_INDENT = 24;

export function printModule(exports: Exports): string {
  return functionsOf(exports).map(printFunction).join("\n");
}

function printFunction({ name, params, results, body }: Func): string {
  const returns = results.length > 0 ? ` -> ${results.join(", ")}` : "";
  if (!body) return `import ${name}(${params.join(", ")})${returns}\n`;
  return new Printer(body()).print(returns);
}

/** Gives each object its name, with a number if another has that name already. */
class Names {
  readonly #given = new Map<object, string>();
  readonly #uses = new Map<string, number>();

  has(thing: object): boolean {
    return this.#given.has(thing);
  }

  of(thing: { readonly name: string }): string {
    let name = this.#given.get(thing);
    if (name === undefined) {
      const uses = (this.#uses.get(thing.name) ?? 0) + 1;
      this.#uses.set(thing.name, uses);
      name = oneLine(uses > 1 ? `${thing.name}'${uses}` : thing.name);
      this.#given.set(thing, name);
    }
    return name;
  }
}

class Printer {
  readonly #body: Body;
  readonly #locals = new Names();
  readonly #labels = new Names();
  readonly #targets = new Set<Label>();

  constructor(body: Body) {
    this.#body = body;
    for (const statement of body.statements) {
      if (statement.kind === "br" || statement.kind === "brIf") this.#targets.add(statement.label);
      if (statement.kind !== "brTable") continue;
      for (const label of [...statement.labels, statement.otherwise]) this.#targets.add(label);
    }
  }

  print(returns: string): string {
    const params = this.#body.params.map((param) => this.#declare(param.term as LocalTerm));
    const lines = [`func ${this.#body.name}(${params.join(", ")})${returns} {`];
    let depth = 1;
    for (const statement of this.#body.statements) {
      const { kind } = statement;
      if (kind === "end" || kind === "else") depth--;
      lines.push("  ".repeat(Math.min(depth, MAX_INDENT)) + this.#statement(statement));
      if (kind === "open" || kind === "else") depth++;
    }
    return `${lines.join("\n")}\n}\n`;
  }

  #statement(statement: Statement): string {
    const args = statement.args.map((arg) => this.#expression(arg));
    const list = args.join(", ");
    switch (statement.kind) {
      case "set": {
        const { target } = statement;
        const left = target.kind === "local" ? this.#declare(target) : this.#term(target, args);
        return `${left} = ${args.at(-1)!}`;
      }
      case "open": {
        const { label } = statement;
        const name = this.#targets.has(label) ? `${this.#labels.of(label)}: ` : "";
        return `${name}${{ block: "", loop: "loop ", if: `if (${list}) ` }[label.kind]}{`;
      }
      case "else":
        return "} else {";
      case "end":
        return "}";
      case "br":
        return this.#branch(statement.label);
      case "brIf":
        return `if (${list}) ${this.#branch(statement.label)}`;
      case "brTable": {
        const cases = statement.labels.flatMap((label, i) =>
          label === statement.otherwise ? [] : `${i}: ${this.#branch(label)}; `,
        );
        return `switch (${list}) { ${cases.join("")}else: ${this.#branch(statement.otherwise)} }`;
      }
      case "call": {
        const results = statement.results.map(({ term }) => this.#declare(term as LocalTerm));
        const call = `${statement.callee.name}(${list})`;
        return results.length > 0 ? `${results.join(", ")} = ${call}` : call;
      }
      case "callTable": {
        const call = `table[${args.at(-1)!}](${args.slice(0, -1).join(", ")})`;
        if (statement.results === "tail") return `return ${call}`;
        const results = statement.results.map(({ term }) => this.#declare(term as LocalTerm));
        return `${results.join(", ")} = ${call}`;
      }
      case "encoded":
        return `// ${statement.bytes.length} bytes of code`;
      case "comment":
        return `// ${oneLine(statement.text)}`;
      case "copy":
      case "fill":
        return `memory.${statement.kind}(${list})`;
      case "return":
      case "unreachable":
        return `${statement.kind} ${list}`.trimEnd();
    }
  }

  /** A local's type is shown where the listing first mentions it. */
  #declare(local: LocalTerm): string {
    const type = this.#locals.has(local) ? "" : `${this.#body.locals[local.index]!} `;
    return type + this.#locals.of(local);
  }

  #branch(label: Label): string {
    return `${label.kind === "loop" ? "continue" : "break"} ${this.#labels.of(label)}`;
  }

  #expression(root: Expr): string {
    const texts: string[] = [];
    walk(root, ({ type, term }) => {
      const args = "args" in term ? texts.splice(texts.length - term.args.length) : [];
      texts.push(term.kind === "constant" ? literal(type, term.value) : this.#term(term, args));
    });
    return texts[0]!;
  }

  #term(term: Exclude<Term, { kind: "constant" }>, args: string[]): string {
    if (term.kind === "local") return this.#locals.of(term);
    if (term.kind === "global") return `$${term.name}`;
    if (term.kind === "memory") {
      if (term.args[0].term.kind === "constant") {
        return `${term.name}[${(Number(args[0]) >>> 0) + term.offset}]`;
      }
      return `${term.name}[${args[0]!}${term.offset > 0 ? ` + ${term.offset}` : ""}]`;
    }
    const [a, b, c] = term.args.map((arg, i) => (isInfix(arg) ? `(${args[i]!})` : args[i]!));
    if (term.name === "select") return `${c!} ? ${a!} : ${b!}`;
    if (term.name === "eqz") return `!${a!}`;
    const symbol = INFIX[term.name];
    if (symbol) return `${a!} ${symbol} ${b!}`;
    const lanes = term.lanes ? `<${term.lanes.join(" ")}>` : "";
    return `${term.name}${lanes}(${args.reduce((list, arg) => `${list}, ${arg}`)})`;
  }
}

function isInfix({ term }: Expr): boolean {
  return term.kind === "operator" && (term.name === "select" || term.name in INFIX);
}

function literal(type: Expr["type"], value: number | bigint): string {
  if (type === "v128") return `0x${value.toString(16)}`;
  if (type !== "f64") return String(value);
  return Object.is(value, -0) ? "-0.0" : String(value).replace(/^-?\d+$/, "$&.0");
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");
}
