import { quote, type Host } from "#core";
import { Heap } from "#wasm";
import { fault } from "../faults.ts";
import { plainKernels, type Kernels } from "../kernels/plain.ts";
import { simdKernels } from "../kernels/simd.ts";
import type { Names } from "../program/listing.ts";
import { describe, type Scalar, type Value, type ValueType } from "../values/types.ts";
import { Cell } from "./cell.ts";
import { Memory } from "./memory.ts";

/** An instruction's type operand. */
export type TypeName = ValueType | "void";

/** The state of one run, and the checks that instructions make of their operands. */
export class Machine {
  readonly host: Host;
  readonly names: Names;
  readonly memory: Memory;
  readonly kernels: Kernels;
  readonly cells: Cell[];
  /** Cells, not copies, and return addresses. */
  readonly stack: (Cell | number)[] = [];
  /** The labels of the functions that were called and have not returned. */
  readonly active = new Set<string>();
  /** What the placeholder stands for, and so what RET pushes when it has no value. */
  readonly blank = new Cell("blank", 0);
  result: Value | undefined;
  /** What `exit` was given. */
  exitStatus: bigint | undefined;
  /** The cells of the variables that the final state shows: all but the standard library's. */
  shown: readonly number[] = [];
  /** Stands for the cell on top of the stack, so that messages need not know its name. */
  readonly #top = new Cell("", 0);

  constructor(host: Host, names: Names) {
    const heap = Heap.acquire({ wasm: host.optimised });
    heap.allocZeroed(names.layout.bytes);
    this.host = host;
    this.names = names;
    this.memory = new Memory(heap, host);
    this.kernels = heap.memory ? simdKernels : plainKernels;
    this.cells = names.cells.map(({ name, constant }, index) => {
      const cell = new Cell(name, names.layout.home(index));
      if (constant) this.memory.define(cell, constant.type, constant.value);
      return cell;
    });
  }

  /** The cell that an operand names. */
  cell(name: string): Cell {
    const index = this.names.indexes.get(name);
    return index === undefined ? this.blank : this.cells[index]!;
  }

  /** The allocated cell that an operand stands for. */
  allocated(operand: Cell): Cell {
    const cell = operand.target;
    if (cell.type === undefined) fault("Unallocated", `${nameOf(operand)} is not allocated`);
    return cell;
  }

  /** The cell that an operand stands for, which must be of `type` and have `least` elements. */
  input(operand: Cell, type: TypeName, least = 0): Cell {
    const cell = operand.target;
    if (cell.type !== type) {
      const found = this.allocated(operand).type!;
      fault("TypeMismatch", `${nameOf(operand)} is of type ${found}, not ${type}`);
    }
    if (cell.count < least) this.mismatch(operand, `at least ${least}`);
    return cell;
  }

  output(operand: Cell, type: TypeName, least = 0): Cell {
    this.writable(operand);
    return this.input(operand, type, least);
  }

  writable(operand: Cell): Cell {
    const cell = operand.target;
    if (cell.readOnly) fault("TypeMismatch", `${nameOf(operand)} is linked to an immediate`);
    return cell;
  }

  /** The value of a scalar operand. Of an array, it is the first element. */
  scalar<T extends ValueType>(operand: Cell, type: T): Scalar<T> {
    return this.memory.read(type, this.input(operand, type, 1).address);
  }

  mismatch(operand: Cell, wanted: string): never {
    const { type, shape } = operand.target;
    const found = `${nameOf(operand)} is ${describe(type!, shape)}`;
    return fault("ShapeMismatch", `${found}, but its count of elements must be ${wanted}`);
  }

  pop(): Cell | number {
    return this.stack.pop() ?? fault("StackUnderflow", "the stack is empty");
  }

  /** The cell on top of the stack, if there is one. */
  get top(): Cell | undefined {
    const entry = this.stack.at(-1);
    if (typeof entry !== "object") return undefined;
    this.#top.target = entry.target;
    return this.#top;
  }

  peekCell(): Cell {
    if (this.stack.length === 0) this.pop();
    return this.top ?? fault("TypeMismatch", "the top of the stack is a return address");
  }

  popCell(): Cell {
    const top = this.peekCell();
    this.stack.pop();
    return top;
  }
}

export function nameOf({ name }: Cell): string {
  return name === "" ? "the top of the stack" : quote(name);
}

export function valueType(type: TypeName): ValueType {
  return type === "void" ? fault("TypeMismatch", "no cell is of type void") : type;
}
