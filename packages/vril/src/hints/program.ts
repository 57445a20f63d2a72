/** Random programs in the shape that the Vnano compiler emits, which is the shape that `wasm` takes. */
import type { Dice } from "#check";
import type { ValueType } from "../values/types.ts";
import { Expressions } from "./expressions.ts";
import { Variables } from "./variables.ts";

const TYPES = ["int", "int", "int", "float", "float", "float", "bool", "string"] as const;

interface Routine {
  readonly label: string;
  readonly result: ValueType | undefined;
  readonly parameters: readonly { name: string; type: ValueType; rank: number; linked: boolean }[];
}

export class ProgramWriter {
  readonly #dice: Dice;
  readonly #variables: Variables;
  readonly #code: Expressions;
  readonly #routines: Routine[] = [];
  /** A program that keeps to one type has long runs of instructions that can fuse. */
  readonly #usual: ValueType;

  constructor(dice: Dice) {
    this.#dice = dice;
    this.#variables = new Variables(dice);
    this.#code = new Expressions(dice, this.#variables);
    this.#usual = dice.pick(TYPES);
  }

  write(): string {
    for (let i = this.#dice.int(-1, 2); i > 0; i--) this.#routine();
    this.#block(2);
    this.#showResults();
    const imports = [...this.#code.imports].map((signature) => `#GLOBAL_FUNCTION ${signature}`);
    const { declarations, setup } = this.#variables;
    return [...imports, ...declarations, ...setup, ...this.#code.lines, ""].join(";\n");
  }

  #type(): ValueType {
    return this.#dice.oneIn(3) ? this.#dice.pick(TYPES) : this.#usual;
  }

  #block(depth: number): void {
    for (let i = this.#dice.int(1, depth + 1); i > 0; i--) {
      const kind = this.#dice.int(0, depth > 0 ? 13 : 8);
      if (kind < 5) this.#assign(kind < 2 ? 0 : 1);
      else if (kind < 8 && this.#routines.length > 0) this.#call(this.#dice.pick(this.#routines));
      else if (kind < 7) this.#store();
      else if (kind < 9) this.#oddity();
      else if (kind < 10) this.#if(depth - 1);
      else this.#loop(depth - 1);
    }
  }

  #assign(rank: number): void {
    const [dice, code, type] = [this.#dice, this.#code, this.#type()];
    const target = this.#variables.assignable(type, rank);
    const like = rank > 0 ? target : undefined;
    if ((type === "int" || type === "float") && dice.oneIn(2)) {
      const name = dice.pick(["ADD", "SUB", "MUL", "REM"]);
      code.emit(name, type, target, target, code.rightSide(name, type, 1, like));
      return;
    }
    const value = code.value(type, 2, like);
    if (like) code.emit("ALLOCR", type, target, value);
    code.emit("MOV", type, target, value);
  }

  #view(type: ValueType): string {
    const view = this.#code.fresh("R");
    this.#code.emit("REFELM", type, view, this.#variables.element(type));
    return view;
  }

  #store(): void {
    const type = this.#type();
    const view = this.#view(type);
    this.#code.emit("MOV", type, view, this.#code.value(type, 1));
  }

  /** What is rare in compiled code, or absent, and must not be assumed away. */
  #oddity(): void {
    const [dice, code, variables, type] = [this.#dice, this.#code, this.#variables, this.#type()];
    const kind = dice.int(0, 9);
    if (kind < 4) this.#print(type, code.value(type, 1));
    else if (kind < 6) code.emit("ALLOC", type, variables.array(type), `~int:${dice.int(4, 20)}`);
    else if (kind < 7) code.emit("REORD", type, variables.array(type), variables.array(type));
    else if (kind < 8) code.emit("ALLOC", type, variables.assignable(type, 0));
    else {
      const array = variables.array(type);
      if (kind < 9) code.emit("FREE", type, array);
      else code.emit("REF", type, array, variables.array(type));
      if (!dice.oneIn(4)) code.emit("ALLOC", type, array, variables.length);
    }
  }

  #if(depth: number): void {
    const [dice, code] = [this.#dice, this.#code];
    const end = code.fresh("&end");
    const like = dice.oneIn(6) ? this.#variables.array("bool") : undefined;
    code.emit(dice.pick(["JMP", "JMPN"]), "bool -", end, code.value("bool", 1, like));
    this.#block(depth);
    code.emit("#LABEL", end);
  }

  #loop(depth: number): void {
    const [dice, code, { counters, declarations }] = [this.#dice, this.#code, this.#variables];
    const [counter, head, end] = [code.fresh("_i"), code.fresh("&loop"), code.fresh("&end")];
    declarations.push(`#LOCAL_VARIABLE ${counter}`);
    code.emit("ALLOC int", counter);
    code.emit("MOV int", counter, "~int:0");
    code.emit("#LABEL", head);
    const more = code.temporary("bool");
    code.emit("LT int", more, counter, `~int:${dice.int(2, 4)}`);
    code.emit("JMPN bool -", end, more);
    counters.push(counter);
    this.#block(depth);
    counters.pop();
    code.emit("ADD int", counter, counter, "~int:1");
    code.emit("JMP bool -", head, "~bool:true");
    code.emit("#LABEL", end);
  }

  #routine(): void {
    const [dice, code, variables] = [this.#dice, this.#code, this.#variables];
    const [label, after] = [code.fresh("&_f"), code.fresh("&end")];
    const parameters = dice.list(0, 2, () => ({
      name: code.fresh("_p"),
      type: this.#type(),
      rank: Number(dice.oneIn(3)),
      linked: dice.oneIn(2),
    }));
    code.emit("JMP bool -", after, "~bool:true");
    code.emit("#LABEL", label);
    for (const { name, type, rank, linked } of parameters.toReversed()) {
      variables.declarations.push(`#LOCAL_VARIABLE ${name}`);
      code.emit("ALLOCT", type, name, rank > 0 ? "~int:0" : "");
      if (!linked) code.emit("ALLOCP", type, name);
      code.emit(linked ? "REFPOP" : "MOVPOP", type, name);
    }
    code.emit("ENDPRM string", '~string:"f"');
    variables.parameters = parameters;
    this.#block(dice.int(0, 1));
    const result = dice.oneIn(3) ? undefined : this.#type();
    code.emit("RET void -", label, result ? code.value(result, 1) : "");
    variables.parameters = [];
    code.emit("ENDFUN string", '~string:"f"');
    code.emit("#LABEL", after);
    this.#routines.push({ label, result, parameters });
  }

  #call({ label, result, parameters }: Routine): void {
    const [code, variables] = [this.#code, this.#variables];
    const args = parameters.map(({ type, rank, linked }) => {
      if (rank === 0 && !linked) return code.value(type, 1);
      return rank === 0 && this.#dice.oneIn(2)
        ? this.#view(type)
        : variables.assignable(type, rank);
    });
    code.emit("CALL void -", label, ...args);
    if (!result) {
      code.emit("POP void -");
      return;
    }
    const out = code.temporary(result);
    code.emit("MOVPOP", result, out);
    code.emit("MOV", result, variables.assignable(result, 0), out);
  }

  #print(type: ValueType, value: string): void {
    this.#code.call("void", `_output(${type})`, value);
  }

  /** Only what is printed, imported or given to END can be compared. */
  #showResults(): void {
    const { declared } = this.#variables;
    for (const { name, type, rank } of declared) if (rank === 0) this.#print(type, name);
    const arrays = declared.filter(({ name, rank }) => rank > 0 && name.startsWith("_v"));
    if (arrays.length === 0) return;
    const { name, type } = this.#dice.pick(arrays);
    this.#code.emit("END", type, "-", name);
  }
}
