import type { Unboxed } from "../../state/options.ts";
import type { ValueType } from "../../values/type.ts";
import { formOf } from "./forms.ts";
import { plain, type Held, type Packer } from "./held.ts";
import { converted, type Keeper, type Site } from "./keeper.ts";
import { identifier } from "./script.ts";

/** What the values of a storage are: of a type, or converted by a typed array, or neither. */
export interface Contents {
  readonly valueType: ValueType | undefined;
  readonly unboxed: Unboxed | undefined;
}

/** The code that loads one local from the frame, and saves it. */
const SIZE_IN_AND_OUT = 100;

/** One value in JavaScript's locals: one for each field if it has a type, or else one in all. */
class Local {
  readonly held: Held;
  readonly #packer: Packer;
  readonly #type: ValueType | undefined;
  readonly #names: readonly string[];

  constructor(packer: Packer, name: string, type: ValueType | undefined) {
    const names = type?.mapping
      ? type.fields.map((field, i) => `${name}_${suffixOf(field.name, i)}`)
      : [name];
    const fields = type?.fields.map((field, i) =>
      packer.printer.leaf(field.sort, names[i]!, formOf(field), { mayChange: true }),
    );
    packer.script.reserve(SIZE_IN_AND_OUT * names.length);
    this.#packer = packer;
    this.#type = type;
    this.#names = names;
    this.held = type
      ? { kind: "fields", type, fields: fields! }
      : { kind: "plain", text: name, mayChange: true };
  }

  declare(cell: string): void {
    this.#packer.script.line(`let ${this.#assignments(plain(cell)).join(", ")};`);
  }

  /** The statements that give it a value. */
  assign(value: Held): string {
    return this.#assignments(value)
      .map((assignment) => `${assignment};`)
      .join(" ");
  }

  #assignments(value: Held): string[] {
    const texts = this.#type
      ? this.#packer.textsOf(value, this.#type)
      : [this.#packer.plainOf(value)];
    return this.#names.flatMap((name, i) => (texts[i] === name ? [] : [`${name} = ${texts[i]!}`]));
  }
}

function suffixOf(field: string, index: number): string {
  return identifier(field) === field ? field : `${index}`;
}

/** Keeps each register that the code mentions in locals of its own. */
export class RegistersInLocals implements Keeper {
  readonly #packer: Packer;
  readonly #name: string;
  readonly #cells: string;
  readonly #contents: Contents;
  readonly #locals = new Map<number, Local>();
  readonly #written = new Set<number>();
  /** The registers that this block has given a constant, or some constant fields. */
  readonly #known = new Map<number, Held>();

  constructor(packer: Packer, name: string, storage: number, contents: Contents) {
    this.#packer = packer;
    this.#name = name;
    this.#cells = `frame.stores[${storage}].cells`;
    this.#contents = contents;
  }

  load(): void {
    for (const [slot, local] of this.#locals) local.declare(`${this.#cells}[${slot}]`);
  }

  save(): void {
    for (const slot of this.#written) {
      this.#packer.script.line(
        `${this.#cells}[${slot}] = ${this.#packer.plainOf(this.#local(slot).held)};`,
      );
    }
  }

  reset(): void {
    this.#known.clear();
  }

  read({ kind, index, extent }: Site): Held | Held[] {
    const at = (slot: number): Held => this.#known.get(slot) ?? this.#local(slot).held;
    return kind === "register" ? at(index as number) : (extent as readonly number[]).map(at);
  }

  write({ index }: Site, given: Held): void {
    const slot = index as number;
    const { valueType, unboxed } = this.#contents;
    const local = this.#local(slot);
    // One field's formula may read another of this same register.
    const value = valueType?.mapping
      ? this.#packer.fixed(given)
      : valueType
        ? given
        : converted(this.#packer, unboxed, given);
    this.#packer.script.line(local.assign(value));
    this.#written.add(slot);
    this.#known.delete(slot);
    if (value.kind === "known") this.#known.set(slot, value);
    if (value.kind === "fields" && local.held.kind === "fields") {
      const own = local.held.fields;
      const fields = value.fields.map((field, i) => (field.op === "constant" ? field : own[i]!));
      this.#known.set(slot, { ...local.held, fields });
    }
  }

  #local(slot: number): Local {
    if (!this.#locals.has(slot)) {
      this.#locals.set(
        slot,
        new Local(this.#packer, `${this.#name}_${slot}`, this.#contents.valueType),
      );
    }
    return this.#locals.get(slot)!;
  }
}

/** Keeps a belt in locals. A push only renames them, so an item drops off at no cost. */
export class BeltInLocals implements Keeper {
  readonly #packer: Packer;
  readonly #store: string;
  readonly #contents: Contents;
  readonly #locals: readonly Local[];
  /** What holds each position now. */
  #positions: Held[] = [];

  constructor(packer: Packer, name: string, storage: number, length: number, contents: Contents) {
    this.#packer = packer;
    this.#store = `frame.stores[${storage}]`;
    this.#contents = contents;
    this.#locals = Array.from(
      { length },
      (_, at) => new Local(packer, `${name}_${at}`, contents.valueType),
    );
    this.reset();
  }

  load(): void {
    this.#locals.forEach((local, at) => {
      local.declare(`${this.#store}.at(${at})`);
    });
  }

  save(): void {
    this.#packer.script.line(`${this.#store}.head = 0;`);
    this.#locals.forEach(({ held }, at) => {
      this.#packer.script.line(`${this.#store}.cells[${at}] = ${this.#packer.plainOf(held)};`);
    });
  }

  flush(): void {
    // Items only ever move up, so going from the oldest down overwrites none that is still needed.
    const moves = this.#locals.map((local, at) => local.assign(this.#positions[at]!));
    this.#packer.script.line(moves.reverse().filter(Boolean).join(" "));
  }

  reset(): void {
    this.#positions = this.#locals.map(({ held }) => held);
  }

  read({ index }: Site): Held {
    return this.#positions[index as number]!;
  }

  write(_: Site, value: Held): void {
    const { valueType: type, unboxed } = this.#contents;
    const packer = this.#packer;
    const item: Held = type
      ? { kind: "fields", type, fields: packer.fieldsOf(value, type) }
      : converted(packer, unboxed, value);
    this.#positions.unshift(packer.fixed(item));
    this.#positions.pop();
  }
}
