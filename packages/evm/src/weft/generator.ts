import type { Span } from "#core";
import { constantOf, isVector, lengthOf, ListingWriter, scalarise } from "#weft";
import { toBranches, writesIn, writeWithJumps } from "#weft";
import type { Expression, FlatProgram, GeneratedCode, JumpMachine } from "#weft";
import type { Statement, Variable } from "#weft";

const WORD = 32;
/** How deep `DUP` and `SWAP` reach. */
const REACH = 16;
/** The rest of the reach is for the parts of an expression. */
const MAX_ON_STACK = 12;
/** A `PUSH2` holds any address in a program of so many lines, even of the longest pushes. */
const SHORT_PROGRAM = 7000;

const OPERATORS: Readonly<Record<string, readonly string[]>> = {
  "+": ["ADD"],
  "-": ["SUB"],
  "*": ["MUL"],
  "/": ["DIV"],
  "%": ["MOD"],
  "<": ["LT"],
  ">": ["GT"],
  "==": ["EQ"],
  "<=": ["GT", "ISZERO"],
  ">=": ["LT", "ISZERO"],
  "!=": ["EQ", "ISZERO"],
  and: ["AND"],
  or: ["OR"],
};

/**
 * As Solidity's `unchecked` code, it has no checks for overflow. The first numbers live on the
 * stack, and the rest in memory with the vectors.
 */
export function generate(program: FlatProgram): GeneratedCode {
  const lowered = toBranches(scalarise(program, { unrollUpTo: 4 }), { jumps: true });
  let generator = new Generator(lowered, MAX_ON_STACK);
  if (generator.overreaches) generator = new Generator(lowered, 0);
  const main = generator.out.finish();
  if (main.weftLines.length <= SHORT_PROGRAM) return { main };
  return { main: { ...main, text: main.text.replaceAll("PUSH2 ", "PUSH3 ") } };
}

class Generator implements JumpMachine {
  readonly out = new ListingWriter();
  /** Whether some variable lay too deep in the stack, which makes the code useless. */
  overreaches = false;
  /** The last is on top. */
  readonly #onStack: Variable[];
  readonly #addresses = new Map<Variable, number>();
  #memorySize = 0;

  constructor({ inputs, results, places, body }: FlatProgram, stackRoom: number) {
    const variables = [...new Set([...inputs, ...writesIn(body).keys()])];
    this.#onStack = variables.filter(({ type }) => !isVector(type)).slice(0, stackRoom);
    let offset = 0;
    for (const [k, variable] of variables.entries()) {
      if (k < inputs.length) this.#readInput(variable, offset, places.inputs[k]);
      else if (this.#onStack.includes(variable)) this.#emit(undefined, "PUSH0");
      offset += sizeOf(variable);
    }
    writeWithJumps(body, this);
    const start = this.#reserve(results.reduce((size, result) => size + sizeOf(result), 0));
    offset = start;
    for (const [k, result] of results.entries()) {
      this.#writeResult(result, offset, places.results[k]);
      offset += sizeOf(result);
    }
    this.#emit(undefined, `PUSH ${offset - start}`, `PUSH ${start}`, "RETURN");
  }

  label(name: string, at: Span): void {
    this.out.line(`${name}: JUMPDEST`, at);
  }

  jump(label: string, at: Span): void {
    this.#emit(at, `PUSH2 ${label}`, "JUMP");
  }

  jumpIf(condition: Expression, label: string): void {
    this.#push(condition, 0);
    this.#emit(condition.at, `PUSH2 ${label}`, "JUMPI");
  }

  write(statement: Statement & { kind: "assign" | "store" }): void {
    const { variable, value, at } = statement;
    this.#push(value, 0);
    if (statement.kind === "store") {
      this.#pushAddress(variable, statement.index, 1);
      this.#emit(at, "MSTORE");
    } else if (this.#onStack.includes(variable)) {
      this.#emit(at, `SWAP${this.#position(variable, 0)}`, "POP");
    } else {
      this.#emit(at, `PUSH ${this.#addressOf(variable)}`, "MSTORE");
    }
  }

  #readInput(input: Variable, offset: number, at: Span | undefined): void {
    if (this.#onStack.includes(input)) {
      this.#emit(at, `PUSH ${offset}`, "CALLDATALOAD");
      return;
    }
    const address = this.#addressOf(input);
    this.#emit(at, `PUSH ${sizeOf(input)}`, `PUSH ${offset}`, `PUSH ${address}`, "CALLDATACOPY");
  }

  #writeResult(result: Variable, to: number, at: Span | undefined): void {
    if (this.#onStack.includes(result)) {
      this.#emit(at, `DUP${this.#position(result, 0)}`, `PUSH ${to}`, "MSTORE");
      return;
    }
    const address = this.#addressOf(result);
    this.#emit(at, `PUSH ${sizeOf(result)}`, `PUSH ${address}`, `PUSH ${to}`, "MCOPY");
  }

  /** `above` is how many parts of an expression lie on top of the variables. */
  #push(node: Expression, above: number): void {
    const { at } = node;
    if (node.kind === "constant") {
      this.#emit(at, `PUSH ${BigInt(node.value)}`);
    } else if (node.kind === "variable" && this.#onStack.includes(node.variable)) {
      this.#emit(at, `DUP${this.#position(node.variable, above)}`);
    } else if (node.kind === "variable") {
      this.#emit(at, `PUSH ${this.#addressOf(node.variable)}`, "MLOAD");
    } else if (node.kind === "index" && node.vector.kind === "variable") {
      this.#pushAddress(node.vector.variable, node.index, above);
      this.#emit(at, "MLOAD");
    } else if (node.kind === "not") {
      this.#push(node.operand, above);
      this.#emit(at, "ISZERO");
    } else if ("left" in node) {
      this.#push(node.right, above);
      this.#push(node.left, above + 1);
      this.#emit(at, ...OPERATORS[node.operator]!);
    } else {
      throw new Error(`lowering left a ${node.kind} behind`);
    }
  }

  #pushAddress(vector: Variable, index: Expression, above: number): void {
    const [start, known] = [this.#addressOf(vector), constantOf(index)];
    if (known !== undefined) {
      this.#emit(index.at, `PUSH ${BigInt(start) + BigInt(WORD) * known}`);
      return;
    }
    this.#push(index, above);
    this.#emit(index.at, "PUSH 5", "SHL", `PUSH ${start}`, "ADD");
  }

  #position(variable: Variable, above: number): number {
    const position = this.#onStack.length - this.#onStack.indexOf(variable) + above;
    this.overreaches ||= position > REACH;
    return position;
  }

  #addressOf(variable: Variable): number {
    if (!this.#addresses.has(variable))
      this.#addresses.set(variable, this.#reserve(sizeOf(variable)));
    return this.#addresses.get(variable)!;
  }

  #reserve(size: number): number {
    this.#memorySize += size;
    return this.#memorySize - size;
  }

  #emit(at: Span | undefined, ...instructions: string[]): void {
    for (const instruction of instructions) this.out.line(`  ${instruction}`, at);
  }
}

function sizeOf({ type }: Variable): number {
  return WORD * lengthOf(type);
}
