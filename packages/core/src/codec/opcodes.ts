import { mistake } from "../describe/mistakes.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";

/** Finds the instruction that an opcode word starts. Building it proves that there is at most one. */
export class OpcodeTable {
  readonly size: number;
  /** Instructions whose bit fields leave the same bits fixed share a table. */
  readonly #byFixedBits = new Map<number, Map<number, Definition>>();
  readonly #masks: readonly number[];
  /** For opcodes of one byte, the answer to every search. */
  readonly #byByte: readonly (Definition | undefined)[] | undefined;

  constructor(isa: Isa, definitions: readonly Definition[]) {
    this.size = isa.encoding?.opcodeBytes ?? 1;
    for (const definition of definitions) {
      const fixed = ~this.#fieldsOf(isa, definition);
      const rival = this.#rivalOf(definition.code, fixed);
      if (rival) {
        const code = `0x${definition.code.toString(16)}`;
        throw mistake(isa, definition.name, `its opcode ${code} is taken by ${rival.name}`);
      }
      const table = this.#byFixedBits.get(fixed) ?? new Map<number, Definition>();
      this.#byFixedBits.set(fixed, table.set(definition.code & fixed, definition));
    }
    this.#masks = [...this.#byFixedBits.keys()];
    if (this.size === 1)
      this.#byByte = Array.from({ length: 256 }, (_, byte) => this.#search(byte));
  }

  find(word: number): Definition | undefined {
    return this.#byByte ? this.#byByte[word] : this.#search(word);
  }

  #search(word: number): Definition | undefined {
    for (let i = 0; i < this.#masks.length; i++) {
      const fixed = this.#masks[i]!;
      const found = this.#byFixedBits.get(fixed)!.get(word & fixed);
      if (found) return found;
    }
    return undefined;
  }

  #fieldsOf(isa: Isa, { name, code, operands }: Definition): number {
    const bits = 8 * this.size;
    if (!Number.isInteger(code) || code < 0 || code >= 2 ** bits) {
      throw mistake(isa, name, `its opcode ${code} does not fit ${bits} bits`);
    }
    let fields = 0;
    for (const { name: field, mask = 0 } of operands) {
      if (mask >= 2 ** bits) throw mistake(isa, name, `field ${field} overflows ${bits} bits`);
      if (mask & code) throw mistake(isa, name, `field ${field} overlaps the opcode`);
      if (mask & fields) throw mistake(isa, name, `field ${field} overlaps another field`);
      fields |= mask;
    }
    return fields;
  }

  #rivalOf(code: number, fixed: number): Definition | undefined {
    for (const [otherFixed, table] of this.#byFixedBits) {
      const rival =
        otherFixed === fixed
          ? table.get(code & fixed)
          : [...table.values()].find((other) => ((other.code ^ code) & fixed & otherFixed) === 0);
      if (rival) return rival;
    }
    return undefined;
  }
}

const tables = new WeakMap<Isa, OpcodeTable>();

/** Built once for each ISA. */
export function opcodesOf(isa: Isa): OpcodeTable {
  if (!tables.has(isa)) {
    const definitions = [...Object.values(isa.instructions), ...Object.values(isa.declarations)];
    tables.set(isa, new OpcodeTable(isa, definitions));
  }
  return tables.get(isa)!;
}
