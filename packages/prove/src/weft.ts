/** Weft's evaluator on terms. Both arms of an `if` run, and each assignment counts only under its guard. */
import type { Term } from "#core";
import { lengthOf, MAX_INT } from "#weft";
import type { Arithmetic, Comparison, Variable, WeftProgram } from "#weft";
import type { Ending } from "./explore.ts";
import type { Logic } from "./logic.ts";
import { RESULT_BITS } from "./step.ts";

type Statement = WeftProgram["body"][number];
type Expression = Extract<Statement, { kind: "assign" }>["value"];
/** A number or a truth value is one word of 64 bits, and a vector several. */
type Words = readonly Term[];

/** A run that Weft does not define ends in this trap. */
export const UNDEFINED = "undefined";

export function exploreWeft(
  logic: Logic,
  program: WeftProgram,
  inputs: Words,
  bounds: { readonly unroll: number; readonly deadline: number },
): Ending[] {
  const run = new Run(logic, bounds);
  const rest = [...inputs];
  for (const input of program.inputs)
    run.variables.set(input, rest.splice(0, lengthOf(input.type)));
  run.execute(program.body, logic.yes);
  const results = program.results.flatMap((result) => run.variables.get(result) ?? []);
  return [
    ...run.endings,
    {
      when: logic.yes,
      places: [],
      results: results.map((word) => logic.resize(word, RESULT_BITS)),
    },
  ];
}

class Run {
  readonly variables = new Map<Variable, Words>();
  readonly endings: Ending[] = [];
  readonly #logic: Logic;
  readonly #bounds: { readonly unroll: number; readonly deadline: number };

  constructor(logic: Logic, bounds: { readonly unroll: number; readonly deadline: number }) {
    this.#logic = logic;
    this.#bounds = bounds;
  }

  execute(statements: readonly Statement[], guard: Term): void {
    const logic = this.#logic;
    for (const statement of guard === logic.no ? [] : statements) {
      const value = (node: Expression): Words => this.#value(node, guard);
      if (statement.kind === "assign")
        this.#assign(statement.variable, value(statement.value), guard);
      else if (statement.kind === "store") {
        const old = this.variables.get(statement.variable)!;
        const index = this.#index(value(statement.index)[0]!, old, guard);
        const [item] = value(statement.value);
        const stored = old.map((word, k) =>
          logic.choose(logic.compare("eq", index, k), item!, word),
        );
        this.#assign(statement.variable, stored, guard);
      } else if (statement.kind === "if") {
        const holds = this.#truth(value(statement.condition));
        this.execute(statement.ifTrue, logic.all([guard, holds]));
        this.execute(statement.ifFalse, logic.all([guard, logic.not(holds)]));
      } else this.#loop(statement, guard);
    }
  }

  #loop(loop: Extract<Statement, { kind: "for" | "while" }>, guard: Term): void {
    const [logic, { unroll, deadline }] = [this.#logic, this.#bounds];
    const [from, to] =
      loop.kind === "for" ? [loop.from, loop.to].map((node) => this.#value(node, guard)[0]!) : [];
    for (let [round, laps] = [0, 0]; ; round++) {
      const counter = from && logic.apply("add", from, round);
      const goesOn =
        loop.kind === "for"
          ? logic.compare("ltU", counter!, to!)
          : this.#truth(this.#value(loop.condition, guard));
      if ((guard = logic.all([guard, goesOn])) === logic.no) return;
      const isLong = goesOn !== logic.yes && laps++ >= unroll;
      if (isLong || Date.now() > deadline) {
        const why = isLong ? `the loop may go round more than ${unroll} times` : "the time is up";
        this.endings.push({ when: guard, cut: `line ${loop.at.line} of the Weft program: ${why}` });
        return;
      }
      if (loop.kind === "for") this.variables.set(loop.counter, [counter!]);
      this.execute(loop.body, guard);
    }
  }

  #assign(variable: Variable, words: Words, guard: Term): void {
    const old = this.variables.get(variable) ?? words;
    this.variables.set(
      variable,
      words.map((word, k) => this.#logic.choose(guard, word, old[k]!)),
    );
  }

  #value(node: Expression, guard: Term): Words {
    const logic = this.#logic;
    const value = (part: Expression, also = logic.yes): Words =>
      this.#value(part, logic.all([guard, also]));
    const word = (holds: Term): Words => [logic.resize(holds, 64)];
    switch (node.kind) {
      case "constant":
        return [logic.constant(64, BigInt(node.value))];
      case "variable":
        return this.variables.get(node.variable)!;
      case "arithmetic": {
        const [a, b] = [value(node.left), value(node.right)];
        return (a.length >= b.length ? a : b).map((_, k) =>
          this.#calculate(node.operator, a[k] ?? a[0]!, b[k] ?? b[0]!, guard),
        );
      }
      case "compare":
        return word(this.#compare(node.operator, value(node.left)[0]!, value(node.right)[0]!));
      case "logic": {
        const left = this.#truth(value(node.left));
        const isAnd = node.operator === "and";
        const both = [left, this.#truth(value(node.right, isAnd ? left : logic.not(left)))];
        return word(isAnd ? logic.all(both) : logic.any(both));
      }
      case "not":
        return word(logic.not(this.#truth(value(node.operand))));
      case "choose": {
        const holds = this.#truth(value(node.condition));
        const [a, b] = [value(node.ifTrue, holds), value(node.ifFalse, logic.not(holds))];
        return a.map((item, k) => logic.choose(holds, item, b[k]!));
      }
      case "vector":
        return node.items.map((item) => value(item)[0]!);
      case "fill":
        return Array<Term>(lengthOf(node.type)).fill(value(node.item)[0]!);
      case "index": {
        const vector = value(node.vector);
        const index = this.#index(value(node.index)[0]!, vector, guard);
        return [
          vector.reduce((rest, item, k) => logic.choose(logic.compare("eq", index, k), item, rest)),
        ];
      }
      case "reduce":
        return [value(node.vector).reduce((a, b) => this.#calculate(node.operator, a, b, guard))];
      case "call": {
        const args = node.args.map((arg) => value(arg));
        node.callee.parameters.forEach((parameter, k) => this.variables.set(parameter, args[k]!));
        this.execute(node.callee.body, guard);
        return value(node.callee.value);
      }
    }
  }

  #truth([word]: Words): Term {
    return this.#logic.resize(word!, 1);
  }

  #index(index: Term, vector: Words, guard: Term): Term {
    this.#undefinedIf(this.#logic.not(this.#logic.compare("ltU", index, vector.length)), guard);
    return index;
  }

  #compare(operator: Comparison, a: Term, b: Term): Term {
    const logic = this.#logic;
    if (operator === "==" || operator === "!=")
      return operator === "!=" ? logic.differ(a, b) : logic.not(logic.differ(a, b));
    const less =
      operator === "<" || operator === ">="
        ? logic.compare("ltU", a, b)
        : logic.compare("ltU", b, a);
    return operator.endsWith("=") ? logic.not(less) : less;
  }

  #calculate(operator: Arithmetic, a: Term, b: Term, guard: Term): Term {
    const logic = this.#logic;
    if (operator === "min" || operator === "max") {
      return logic.choose(
        logic.compare("ltU", a, b),
        operator === "min" ? a : b,
        operator === "min" ? b : a,
      );
    }
    if (operator === "/" || operator === "%") {
      this.#undefinedIf(logic.compare("eq", b, 0), guard);
      return logic.apply(operator === "/" ? "divU" : "remU", a, b);
    }
    // Operands are below 2^63, so only a product can wrap round to a number in range.
    const width = operator === "*" ? 128 : 64;
    const exact = logic.apply(
      ({ "+": "add", "-": "sub", "*": "mul" } as const)[operator],
      logic.resize(a, width),
      logic.resize(b, width),
    );
    this.#undefinedIf(logic.compare("ltU", logic.constant(width, MAX_INT), exact), guard);
    return logic.resize(exact, 64);
  }

  #undefinedIf(condition: Term, guard: Term): void {
    const when = this.#logic.all([guard, condition]);
    if (when !== this.#logic.no) this.endings.push({ when, trap: UNDEFINED });
  }
}
