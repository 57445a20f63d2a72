import type { Access, Operation } from "../../interfaces/code.ts";
import type { Meaning } from "../../meaning/meaning.ts";
import { checkCount } from "../../runtime/metering.ts";
import type { Term } from "../../values/term.ts";
import type { Emitter } from "./emitter.ts";
import { asBoolean, asNumber, formOf, infix } from "./forms.ts";
import { plain, type Held, type Packer } from "./held.ts";
import type { MemoryKeeper } from "./memory-keeper.ts";
import type { Particular, Particulars } from "./particulars.ts";
import type { Script } from "./script.ts";
import { TracedWriter, type Surroundings } from "./traced.ts";

/** Writes one instruction, but for its flow: from its meaning if it has one, or as a call of `run`. */
export class InstructionWriter implements Surroundings {
  readonly #emitter: Emitter;
  readonly #packer: Packer;
  readonly #script: Script;
  readonly #operation: Operation;
  readonly #meaning: Meaning | undefined;
  readonly #particulars: Particulars;
  readonly #values: readonly (Held | Held[])[];
  /** The reads that have been unpacked, by the read's number and the item's. */
  readonly #unpacked = new Map<string, { held: Held; layout: object; fields: readonly Term[] }>();

  constructor(
    emitter: Emitter,
    operation: Operation,
    meaning: Meaning | undefined,
    particulars: Particulars,
  ) {
    this.#emitter = emitter;
    this.#packer = emitter.packer;
    this.#script = emitter.script;
    this.#operation = operation;
    this.#meaning = meaning;
    this.#particulars = particulars;
    this.#values = operation.reads.map((access, i) => this.#read(access, i));
  }

  /** Gives the expression that decides the flow. */
  write(): string {
    const { writes, stacks, reads } = this.#operation;
    const { outputs, decision } = this.#meaning ? this.#traced(this.#meaning) : this.#called();
    // Assigning one result could change what another is computed from.
    const isAlone = outputs.length + Number(decision !== undefined) === 1;
    const results = isAlone ? outputs : outputs.map((held) => this.#packer.fixed(held));
    const decides =
      decision && (isAlone && !this.#emitter.movesLocals ? decision : this.#packer.fixed(decision));

    stacks.forEach(({ storage, pops }, i) => {
      this.#emitter.stack(storage).drop(this.#get(`pops ${i}`, pops));
    });
    // Positions count from the top as it was, so they are written before anything is pushed.
    for (const early of [true, false]) {
      writes.forEach(({ kind, storage, index }, i) => {
        if (kind === "value" || (kind === "peek") !== early) return;
        this.#emitter.write(
          storage,
          { kind, index: this.#get(`write ${i}`, index), extent: 0 },
          results[i]!,
        );
      });
    }
    for (const { kind, storage } of reads)
      if (kind === "whole") this.#emitter.stack(storage).reload();
    return decides ? this.#packer.plainOf(decides) : "";
  }

  fieldsOf(read: number, item: number): readonly Term[] {
    const key = `${read} ${item}`;
    if (!this.#unpacked.has(key)) {
      const [value, type] = [this.#values[read]!, this.#meaning!.readTypes[read]!];
      const { kind } = this.#operation.reads[read]!;
      const held = Array.isArray(value)
        ? value[item]!
        : kind === "registers"
          ? plain(`${this.#packer.plainOf(value)}[${item}]`)
          : value;
      const fetched = type.fields.flatMap((field, i) => {
        const text = this.#particulars.fetch(`field ${read} ${i}`);
        return text ? this.#packer.printer.leaf(field.sort, text, formOf(field)) : [];
      });
      this.#unpacked.set(key, {
        held,
        layout: type.layout,
        fields: fetched.length > 0 ? fetched : this.#packer.fieldsOf(held, type),
      });
    }
    return this.#unpacked.get(key)!.fields;
  }

  memoryOf(read: number): MemoryKeeper {
    return this.#emitter.memory(this.#operation.reads[read]!.storage);
  }

  weightOf(counter: number): string {
    return String(this.#get(`weight ${counter}`, this.#operation.weighed[counter]!.weight));
  }

  callRun(list = this.#plainValues()): Held[] {
    const script = this.#script;
    const { run, results, instruction } = this.#operation;
    const call = `${script.constant(run, instruction.definition.name)}(${list.join(", ")})`;
    script.line(this.#particulars.mark);
    if (results === 0 || (this.#meaning && !this.#meaning.isPartlyOpaque)) {
      script.line(`${call};`);
      return [];
    }
    const result = script.hold(call);
    return Array.from({ length: results }, (_, i) =>
      plain(results === 1 ? result : script.hold(`${result}[${i}]`)),
    );
  }

  leave(condition?: string): void {
    this.#emitter.leave(this.#particulars.mark, condition);
  }

  #traced(meaning: Meaning): { outputs: Held[]; decision?: Held } {
    const results = new TracedWriter(this.#packer, this.#operation, meaning, this).write();
    const outputs = meaning.writeTypes.map((type, i): Held => {
      const fields = results[i]!;
      // A record that is passed on as it came need not be packed again.
      const same = [...this.#unpacked.values()].find(
        (read) => read.layout === type.layout && read.fields.every((term, n) => term === fields[n]),
      );
      return type.mapping && same?.held.kind === "plain"
        ? same.held
        : { kind: "fields", type, fields };
    });
    const [term] = results[outputs.length] ?? [];
    if (!term) return { outputs };
    const as = this.#operation.flow === "branch" ? asBoolean : asNumber;
    return {
      outputs,
      decision: { kind: "plain", text: as(this.#packer.printer.print(term)), mayChange: true },
    };
  }

  #called(): { outputs: Held[]; decision?: Held } {
    const { run, weighed, writes, results } = this.#operation;
    const list = (run ?? weighed[0]) ? this.#plainValues() : [];
    if (weighed.length > 0) this.#weigh(list);
    const values = run
      ? this.callRun(list)
      : this.#values
          .slice(0, results)
          .map((value) => (Array.isArray(value) ? plain(this.#listOf(value)) : value));
    return { outputs: values.slice(0, writes.length), decision: values[writes.length] };
  }

  /** A cost that may not fit is left to `step`, which knows the real limit. */
  #weigh(list: readonly string[]): void {
    const script = this.#script;
    script.line(this.#particulars.mark);
    const costs = this.#operation.weighed.map(({ name, count }, i) => {
      const amount = script.hold(`${script.constant(count, name)}(${list.join(", ")})`);
      const check = `${script.constant(checkCount, "checkCount")}(${script.constant(name, "name")}, ${amount});`;
      script.line(`if (${amount} >>> 0 !== ${amount}) ${check}`);
      return infix(this.weightOf(i), "*", amount);
    });
    const extra = script.hold(costs.join(" + "));
    this.#emitter.leave("", `gas + ${extra} > gasLimit`);
    script.line(`gas = (gas + ${extra}) | 0;`);
  }

  #plainValues(): string[] {
    return this.#values.map((value) =>
      Array.isArray(value) ? this.#listOf(value) : this.#packer.plainOf(value),
    );
  }

  #listOf(items: readonly Held[]): string {
    return this.#script.hold(`[${items.map((item) => this.#packer.plainOf(item)).join(", ")}]`);
  }

  #read({ kind, storage, index, value }: Access, read: number): Held | Held[] {
    const fetched = this.#particulars.fetch(`value ${read}`);
    if (kind === "value") return fetched ? plain(fetched) : { kind: "known", value };
    if (kind === "keyed")
      return plain(`frame.of(${fetched ?? this.#script.constant(value, "keyed")})`);
    if (kind === "context" || kind === "host" || kind === "gas") return plain(kind);
    const extent = fetched ?? (value as number | readonly number[]);
    return this.#emitter
      .keeper(storage)
      .read({ kind, index: this.#get(`index ${read}`, index), extent });
  }

  #get(particular: Particular, value: number): number | string {
    return this.#particulars.fetch(particular) ?? value;
  }
}
