import type { Definition } from "./instruction.ts";

/** An instruction costs `base`, plus each counter times its weight. All are whole numbers. */
export interface Price {
  readonly base?: number;
  readonly weights?: Readonly<Record<string, number>>;
}

/** What each instruction costs. It is plain data, and its file is the same as JSON. */
export interface GasModel {
  /** The version of this format. */
  readonly format: 1;
  readonly name: string;
  /** The ISA that it was made for; it also serves that ISA's variants. */
  readonly isa?: string;
  readonly doc?: string;
  /** The name of the model that it changes. Whatever it leaves out is as that one has it. */
  readonly extends?: string;
  /** Numbers that instructions read by name. One that is left out is as in the default model. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** For display only: `scale` of the model's integer units make one `unit`. */
  readonly unit?: string;
  readonly scale?: number;
  /** What those integer units are called, such as `ink`. */
  readonly baseUnit?: string;
  /** For whatever `instructions` leaves out. A base left out of both is 1, a weight 0. */
  readonly default?: Price;
  /** By mnemonic. */
  readonly instructions?: Readonly<Record<string, Price>>;
}

/** A gas model applied to an ISA: each instruction's base, and a weight for each of its counters. */
export type Tariff = ((definition: Definition) => Required<Price>) & {
  /** A value for each of the ISA's parameters. `tariffOf` always gives it. */
  readonly parameters?: Readonly<Record<string, number>>;
};
