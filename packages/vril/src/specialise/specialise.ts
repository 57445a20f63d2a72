/** Moves the scalars that nothing else refers to into typed registers, which a JIT keeps in locals. */
import { branch, constant, jump, type Behaviour, type Program, type Read } from "#core";
import type { Specialiser, Write } from "#core";
import { analyse, type Analysis } from "../analysis/analyse.ts";
import { isBoxed } from "../analysis/residence.ts";
import { alwaysTaken } from "../analysis/blocks.ts";
import { Unproved } from "../analysis/unproved.ts";
import { cells, vm } from "../instructions/storage.ts";
import { knownCounts, linked } from "../program/link.ts";
import { NONE, type Names, type Statement } from "../program/listing.ts";
import { isCopy } from "../values/operators.ts";
import { ZERO, type Scalar, type ValueType } from "../values/types.ts";
import { registers, throughCells, type Register } from "./registers.ts";
import * as variants from "./variants.ts";

export function specialise(program: Program, names: Names, specialiser: Specialiser): void {
  const analysis = analyse(names);
  if (analysis instanceof Unproved) return;
  const rewriter = new Rewriter(analysis);
  for (const pc of analysis.reached) {
    const instruction = program.instructions[pc]!;
    const statement = names.statements[pc]!;
    const replacement = rewriter.rewrite(pc, linked(instruction, statement));
    if (!replacement) continue;
    const counters = { ...replacement.counters, ...knownCounts(instruction, statement) };
    specialiser.replace(pc, { ...replacement, counters });
  }
}

/** A scalar instruction counts no items and no characters. */
function scalar(parts: Partial<Behaviour>): Behaviour {
  const counters = {
    items: 0,
    strings: 0,
    numerals: 0,
    floatNumerals: 0,
    quotientBits: 0,
    chars: 0,
    dimensions: 0,
    listed: 0,
    operations: 0,
  };
  return { reads: [], writes: [], flow: { kind: "next" }, run: undefined, counters, ...parts };
}

/** An element of a higher rank goes the ordinary way. */
const MAX_INDICES = 2;

class Rewriter {
  readonly #analysis: Analysis;

  constructor(analysis: Analysis) {
    this.#analysis = analysis;
  }

  rewrite(pc: number, ordinary: Behaviour): Behaviour | undefined {
    const statement = this.#analysis.listing.statements[pc]!;
    const { op, out, ins } = statement;
    if (op === "CALL" || op === "RET") return this.#transfer(pc, ordinary);
    const variant = this.#variant(statement);
    if (variant) return scalar(variant);
    const used = [out, ...ins].filter((cell) => this.#isRegister(cell));
    if (used.length === 0) return undefined;
    const written = this.#isRegister(out) ? this.#register(out) : undefined;
    return throughCells(
      ordinary,
      used.map((cell) => this.#register(cell)),
      written,
    );
  }

  #variant(statement: Statement): Partial<Behaviour> | undefined {
    const { op, out, ins, operator } = statement;
    const type = statement.type as ValueType;
    const [a, b = a] = ins as [number, number?];
    const toRegister = this.#isRegister(out);
    const into = (
      run: Behaviour["run"],
      runInto: Behaviour["run"],
      reads: Read[],
    ): Partial<Behaviour> =>
      toRegister
        ? { reads, writes: [this.#at(out)], run }
        : { reads: [...reads, this.#cell(out)], run: runInto };

    if (op === "JMP" || op === "JMPN") {
      const always = alwaysTaken(statement, this.#analysis.listing);
      if (always !== undefined) return always ? { flow: jump() } : {};
      if (type !== "bool" || !this.#isRegister(a) || !this.#isScalar(a, type)) return undefined;
      return { reads: [this.#at(a)], flow: branch(), run: op === "JMP" ? undefined : variants.not };
    }
    if (out === NONE || !this.#isScalar(out, operator?.result ?? type)) return undefined;
    if (op === "ALLOC" && toRegister)
      return { reads: [constant(ZERO[type])], writes: [this.#at(out)] };
    if ((op === "ALLOCR" || op === "ALLOCP") && this.#isScalar(a)) {
      return toRegister ? {} : { reads: [vm, constant(type), this.#cell(out)], run: variants.keep };
    }
    if (op === "MOVELM" || op === "REFELM") {
      const indices = ins.slice(1);
      if (indices.length > MAX_INDICES || (op === "MOVELM" && !toRegister)) return undefined;
      const at = indices.map((cell) =>
        this.#isScalar(cell, "int") ? this.#held(cell) : undefined,
      );
      if (at.includes(undefined) || this.#isRegister(a)) return undefined;
      const reads = [vm, constant(type), this.#cell(a), ...(at as Read[])];
      if (op === "MOVELM") return { reads, writes: [this.#at(out)], run: variants.readElement };
      return { reads: reads.toSpliced(1, 0, this.#cell(out)), run: variants.viewElement };
    }
    if (!operator || !ins.every((cell) => this.#isScalar(cell, operator.input))) return undefined;
    if (op === "CALLX" && (!toRegister || statement.callee!.keepsShape)) return undefined;
    if (op === "MOVPOP") return into(variants.pop, variants.popInto, [vm, this.#held(a)]);
    if (toRegister && ins.every((cell) => this.#isValue(cell))) {
      const run = isCopy(operator) ? undefined : operator.compiled();
      return { reads: ins.map((cell) => this.#held(cell)), writes: [this.#at(out)], run };
    }
    // An untouched `b` of ANDM or ORM may be unallocated, so only a register may be read early.
    if ((op === "ANDM" || op === "ORM") && !this.#isValue(b)) return undefined;
    const reads = [vm, constant(operator.compiled()), this.#held(a), this.#held(b)];
    return into(variants.compute, variants.computeInto, reads);
  }

  /** A CALL or RET that also copies what goes to a slot that is a register. */
  #transfer(pc: number, ordinary: Behaviour): Behaviour | undefined {
    const { passes, listing } = this.#analysis;
    const copied = passes.get(pc)?.filter(({ slot }) => this.#isRegister(slot)) ?? [];
    if (copied.length === 0) return undefined;
    const values = copied.map(({ source }) => this.#held(source));
    const writes = copied.map(({ slot }) => this.#at(slot));
    const run = listing.statements[pc]!.op === "CALL" ? variants.callWith : variants.leaveWith;
    return { ...ordinary, reads: [...ordinary.reads, ...values], writes, run };
  }

  #isRegister(cell: number): boolean {
    return this.#analysis.facts[cell]?.residence === "register";
  }

  #isValue(cell: number): boolean {
    return this.#isRegister(cell) || this.#analysis.facts[cell]!.residence === "constant";
  }

  /** Whether it is proved to be an allocated scalar but not a string, and of `type` if that is given. */
  #isScalar(cell: number, type?: ValueType): boolean {
    const facts = this.#analysis.facts[cell]!;
    return (
      !isBoxed(facts) && facts.type !== "string" && (type === undefined || facts.type === type)
    );
  }

  #register(cell: number): Register {
    return {
      key: this.#analysis.listing.cells[cell]!.name,
      type: this.#analysis.facts[cell]!.type!,
    };
  }

  #at(cell: number): Read<Scalar> & Write<Scalar> {
    const { key, type } = this.#register(cell);
    return registers[type]!.at(key);
  }

  #cell(cell: number): Read {
    return cells.at(this.#analysis.listing.cells[cell]!.name);
  }

  #held(cell: number): Read {
    const known = this.#analysis.listing.cells[cell]!.constant;
    if (known) return constant(known.value);
    return this.#isRegister(cell) ? this.#at(cell) : this.#cell(cell);
  }
}
