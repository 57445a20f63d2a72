/** VRIL's verifier: it finds what each name stands for. Every other fault is a trap. */
import { didYouMean, operandOf, quote, TextMap } from "#core";
import type { Instruction, Program, Verifier } from "#core";
import type { Callee } from "../host/call.ts";
import { canonical, parameterAt, takes } from "../host/signature.ts";
import { whyWithheld } from "../library/index.ts";
import { Layout } from "../machine/layout.ts";
import type { TypeName } from "../machine/machine.ts";
import { castOf, operatorOf } from "../semantics/elementwise.ts";
import { parseImmediate } from "../syntax/literals.ts";
import {
  anything,
  castTypes,
  LABELS,
  name,
  PLACEHOLDER,
  signature,
  type,
  typeOrNothing,
} from "../syntax/operands.ts";
import type { Operator } from "../values/operator.ts";
import { copies, operators, type OperatorName } from "../values/operators.ts";
import { NONE, type CellInfo, type Names, type Statement } from "./listing.ts";

/** Their operands are remarks, so they use no cell. */
const REMARKS = new Set(["ALLOCT"]);
const COPIES = new Set(["MOV", "MOVPOP", "FILL"]);
/** Vnano takes a parameter with ALLOCT, ALLOCP and MOVPOP. */
const PER_PARAMETER = 3;

/** CALL and RET compare labels as they run, so one that is longer is cut and given a number. */
const LONGEST_LABEL = 128;

interface Label {
  readonly key: string;
  readonly target: number;
}

class Resolver {
  readonly cells: CellInfo[] = [];
  readonly indexes = new TextMap<string, number>();
  readonly functions = new TextMap<string, Callee | undefined>();
  readonly #labels = new TextMap<string, Label>();
  readonly #variables = new TextMap<string, true>();
  readonly #verifier: Verifier;

  constructor(verifier: Verifier) {
    this.#verifier = verifier;
  }

  declare(at: Instruction, offered: ReadonlyMap<string, Callee>, file?: string): void {
    const word = at.operands[0] as string;
    const directive = at.definition.name;
    if (directive === "#LABEL") {
      if (this.#labels.has(word)) this.#verifier.error(at, `label ${quote(word)} is defined twice`);
      const key =
        word.length > LONGEST_LABEL ? `${word.slice(0, LONGEST_LABEL)} ${this.#labels.size}` : word;
      this.#labels.set(word, { key, target: at.index });
    } else if (directive === "#GLOBAL_FUNCTION") {
      const found = offered.get(canonical(word));
      this.functions.set(word, found);
      if (found) return;
      const reason = whyWithheld(word);
      const message = `the host has no function ${quote(word)}`;
      if (reason) this.#verifier.error(at, `${message}: ${reason}`);
      else this.#verifier.error(at, message, didYouMean(word, offered.keys()));
    } else if (directive !== "#META") {
      const imported = directive === "#GLOBAL_VARIABLE" ? { at: { file, ...at.span } } : undefined;
      const cell = this.cells[this.#intern(word)]!;
      if (this.#variables.has(word) && !cell.imported !== !imported) {
        this.#verifier.error(at, `${quote(word)} is declared both local and global`);
      }
      this.#variables.set(word, true);
      cell.imported = imported;
    }
  }

  statement(at: Instruction): Statement {
    const { name: op, operands } = at.definition;
    const typed = operands.includes(typeOrNothing) ? typeOrNothing : type;
    const [to, from] = op === "CAST" ? operandOf(at, castTypes) : [operandOf(at, typed)];
    const labelled = LABELS.find((operand) => operands.includes(operand));
    const named = labelled ? operandOf(at, labelled) : PLACEHOLDER;
    const label = named === PLACEHOLDER ? undefined : this.#find(at, named, this.#labels, "#LABEL");
    const callee =
      op === "CALLX"
        ? this.#find(at, operandOf(at, name), this.functions, "#GLOBAL_FUNCTION")
        : undefined;

    const words = op === "EX" ? operandOf(at, anything) : cellWords(at);
    const hasOut = op === "EX" ? /^[-R_]/.test(words[0] ?? "") : operands[1]?.name === "out";
    const used: number[] = [];
    for (const word of words) {
      if (word.startsWith("_") && op !== "EX")
        this.#find(at, word, this.#variables, "#LOCAL_VARIABLE");
      if (!REMARKS.has(op)) used.push(word === PLACEHOLDER ? NONE : this.#intern(word));
    }
    const out = (hasOut ? used.shift() : undefined) ?? NONE;
    const ins = used.filter((cell) => cell !== NONE);
    const isSound =
      callee && out !== NONE && callee.returns?.type === to && takes(callee, ins.length);
    const statement = {
      op,
      type: to,
      out,
      ins,
      label: label?.key,
      target: label?.target ?? NONE,
      operator: isSound ? callee.operator : operatorFor(op, to, from),
      callee,
      returns: callee?.returns,
    };
    this.#noteTypes(statement);
    return statement;
  }

  /** Notes what each host variable is first used as, for an input that does not say. */
  #noteTypes({ op, type, out, ins, operator, callee }: Statement): void {
    if (op === "ALLOCR" || op === "CALL" || op === "RET" || op === "EX") return;
    const note = (index: number, as: TypeName | undefined): void => {
      const cell = this.cells[index];
      if (cell?.imported && as !== "void") cell.usedAs ??= as;
    };
    note(out, operator?.result ?? type);
    ins.forEach((cell, i) => {
      const counts = op === "ALLOC" || (op.endsWith("ELM") && i > 0);
      const parameter = callee && parameterAt(callee, i);
      if (!parameter?.anyType)
        note(cell, counts ? "int" : (parameter?.type ?? operator?.input ?? type));
    });
  }

  #find<T>(
    at: Instruction,
    word: string,
    table: ReadonlyMap<string, T>,
    directive: string,
  ): T | undefined {
    if (table.has(word)) return table.get(word);
    const hint = didYouMean(word, table.keys()) ?? `declare it with ${directive}`;
    this.#verifier.error(at, `${quote(word)} is not declared`, hint);
    return undefined;
  }

  #intern(word: string): number {
    let index = this.indexes.get(word);
    if (index === undefined) {
      const constant = word.startsWith("~") ? parseImmediate(word) : undefined;
      this.indexes.set(word, (index = this.cells.push({ name: word, constant }) - 1));
    }
    return index;
  }
}

function cellWords({ definition, operands }: Instruction): string[] {
  const others: unknown[] = [type, typeOrNothing, castTypes, ...LABELS, name, signature];
  return operands.filter((_, i) => !others.includes(definition.operands[i])).flat() as string[];
}

function operatorFor(op: string, to: TypeName, from?: TypeName): Operator | undefined {
  if (from) return castOf(to, from);
  if (COPIES.has(op)) return to === "void" ? undefined : copies[to];
  return Object.hasOwn(operators, op) ? operatorOf(op as OperatorName, to) : undefined;
}

/** A host variable that is only passed on has the type of its parameter. The last is popped first. */
function noteArguments(call: Statement, all: readonly Statement[], cells: CellInfo[]): void {
  const passed = call.op === "CALL" ? call.ins.map((index) => cells[index]!) : [];
  if (!passed.some(({ imported, usedAs }) => imported && !usedAs)) return;
  const prologue = all.slice(call.target, call.target + PER_PARAMETER * (passed.length + 1));
  for (const { op, type } of prologue) {
    const cell = op.endsWith("POP") ? passed.pop() : undefined;
    if (cell?.imported && type !== "void") cell.usedAs ??= type;
  }
}

export function resolve(
  program: Program,
  verifier: Verifier,
  offered: ReadonlyMap<string, Callee>,
): Names {
  const resolver = new Resolver(verifier);
  for (const declaration of program.declarations)
    resolver.declare(declaration, offered, program.source?.file);
  const statements = program.instructions.map((instruction) => resolver.statement(instruction));
  const { cells, indexes } = resolver;
  // One that is missing has been reported, so the program is rejected.
  const functions = resolver.functions as Names["functions"];
  for (const statement of statements) noteArguments(statement, statements, cells);

  // The analysis adds one blank cell, and at most one slot for each pop.
  let [room, rank] = [cells.length + 1, 1];
  for (const { op, ins } of statements) {
    if (op.endsWith("POP")) room++;
    if (op === "ALLOC" || op.endsWith("ELM")) rank = Math.max(rank, ins.length);
  }
  return { statements, cells, indexes, functions, layout: new Layout(room, rank) };
}
