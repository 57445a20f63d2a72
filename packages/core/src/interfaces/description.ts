import type { ZodType } from "zod";
import type { Host } from "../state/host.ts";
import type { Shown } from "../state/options.ts";
import type { Diagnostic } from "../text/diagnostic.ts";
import type { Backend } from "./backend.ts";
import type { GasModel } from "./gas.ts";
import type { Contents, Loader } from "./image.ts";
import type { Form, Op } from "./instruction.ts";
import type { Machine } from "./machine.ts";
import type { Linker, Specialiser, Verifier } from "./passes.ts";
import type { Program } from "./program.ts";
import type { Report, TrapReport } from "./report.ts";
import type { KeyedOf, Storage } from "./storage.ts";
import type { Language, Syntax } from "./syntax.ts";

export interface Encoding {
  /** The size of the opcode word; 1 by default. */
  readonly opcodeBytes?: 1 | 2 | 4;
  /** Whether the opcode word has its high byte first. An operand's wire has an order of its own. */
  readonly bigEndian?: boolean;
  /** The address of the first instruction, up to 2^20; 0 by default. */
  readonly loadAddress?: number;
  /** How many bytes one address spans, 1 by default; or `"instruction"` to count instructions. */
  readonly addressUnit?: number | "instruction";
  /** What every program starts with: the magic text, then the version as one byte. */
  readonly header?: { readonly magic: string; readonly version: number };
  /**
   * For machines that mix code and data. Bytes that are no instruction trap with this code when
   * reached, and a bad jump traps when taken, where otherwise the program would be rejected.
   */
  readonly illegal?: string;
  /** The `e_machine` of its ELF files, 0 by default. `checkFlags` may throw a `Problem`. */
  readonly elf?: { readonly machine: number; checkFlags?(flags: number): void };
}

/** The file that `--store` names, as it was when a run began. */
export interface StoreFile {
  /** For messages. */
  readonly name: string;
  /** Undefined if the file is missing or empty. */
  readonly json: unknown;
  /** Gives the file its new text, which is JSON. It is written after the run, wholly or not at all. */
  replace(text: string): void;
}

/** A line by which a device, or whoever embeds the machine, can interrupt a run. */
export interface Interrupt<Context = unknown> {
  readonly doc: string;
  /** The gas model's parameter that is the price of taking it; by default it is free. */
  readonly cost?: string;
  /** While this gives false, the interrupt waits. It must change nothing. */
  enabled?(machine: Machine<Context>): boolean;
  /** Takes it, before the instruction at `returnAddress`. Gives the address to go to instead, if any. */
  take(machine: Machine<Context>, returnAddress: number): number | undefined;
}

/** A table for the debugger and the command line. */
export interface Panel {
  readonly title: string;
  readonly rows: readonly {
    readonly label: string;
    readonly value: string | Shown;
    /** The index of the instruction that the row comes from. */
    readonly instruction?: number;
  }[];
}

/**
 * Everything about an instruction set. `Input` is what a run is given, `Context` what it keeps
 * besides its storage, and `Facts` what the verifier proves about a program.
 */
export interface Description<Input = unknown, Context = unknown, Facts = unknown> {
  /** Lower-case letters, digits and dashes. */
  readonly id: string;
  /** One line that says what it is. */
  readonly doc?: string;
  /** Of its assembly files, with the dot; `.` and the id by default. */
  readonly extension?: string;
  readonly storage: Readonly<Record<string, Storage | KeyedOf>>;
  /** By mnemonic. */
  readonly instructions: Readonly<Record<string, Op>>;
  /** Statements that are encoded but never run, such as imports. `verify` and `link` read them. */
  readonly declarations?: Readonly<Record<string, Form>>;
  readonly encoding?: Encoding;
  /** The memory that holds the program. Instructions are then decoded as the run reaches them. */
  readonly fetchesFrom?: Storage;
  /** Formats of file that it reads besides ELF32, Intel HEX and flat images. */
  readonly loaders?: readonly Loader[];
  /** Where a run starts, if neither the file nor a `_start` says; the first address by default. */
  entry?(contents: Contents): number | undefined;
  readonly syntax?: Syntax;
  /** Other languages that compile to its assembly, by id. */
  readonly languages?: Readonly<Record<string, Language>>;
  /** What each of its trap codes means. */
  readonly traps?: Readonly<Record<string, string>>;
  /** Trap codes that no verified program can meet; `vmloom check` holds the verifier to this. */
  readonly ruledOut?: readonly string[];
  /** The faults of flow, as `vmloom verify` finds them, for which a program is rejected. */
  readonly rejects?: readonly ("underflow" | "disagreement" | "unreachable")[];
  /** What each of its counters counts. */
  readonly counters?: Readonly<Record<string, string>>;
  /** What each of its gas models' parameters means. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** A fault uses up the cap of the call that fails, or the run's gas limit if it has one. */
  readonly faultsConsumeGas?: boolean;
  /** By name. Of two that are due at once, the first is taken first. */
  readonly interrupts?: Readonly<Record<string, Interrupt<Context>>>;
  /** One named `default` replaces the derived default, in which everything costs 1. */
  readonly gasModels?: readonly GasModel[];
  /** Backends of its own, fastest first. */
  readonly backends?: readonly Backend[];

  /** Analyses a program before it runs, and reports what rules it out. */
  verify?(program: Program, verifier: Verifier): Facts;
  /** Settles what the encoding leaves implicit, for every backend. */
  link?(program: Program, facts: Facts, linker: Linker): void;
  /** Puts in faster behaviours that mean the same. `reference` skips it, and so checks it. */
  specialise?(program: Program, facts: Facts, specialiser: Specialiser): void;

  /** Checks a run's input. A run without one is given `{}`. */
  readonly input?: ZodType<Input>;
  /** Turns an input into one that `input` takes, where that needs a library loaded on demand. */
  resolveInput?(input: unknown): Promise<unknown>;
  /** The assembler's named constants, where they come with the input. */
  constants?(input: Input): Readonly<Record<string, string>>;
  /** Makes a run's context. It may throw a `Rejection`, or trap. */
  start?(input: Input, host: Host, program: Program, facts: Facts): Context;
  /** Fills the storage before the first instruction. */
  boot?(machine: Machine<Context>): void;
  /** The final state as JSON; by default, the values in its storage. */
  state?(machine: Machine<Context>): Record<string, unknown>;
  /** What outlives a trap; by default, nothing. */
  stateAfterTrap?(context: Context): Record<string, unknown>;
  /** Commits or frees what the run held. It comes last, however the run ended. */
  finish?(context: Context, halted: boolean): void;

  /** For `--store`: gives an input that has the file's contents, and lets `finish` replace them. */
  withStore?(input: unknown, file: StoreFile): unknown;
  /** A note for the user after a trap. `retry` runs the same bytes and input on the ISA with that id. */
  advise?(
    program: Program,
    trap: TrapReport,
    retry: (isa: string) => Report,
  ): Diagnostic | undefined;
  /** For `vmloom bound`: the most gas that a run on this input can use, or `Infinity`. */
  bound?(program: Program, options: { input: Input; gasModel: GasModel }): number;

  /** Tables about a program, such as its jump table. */
  explain?(program: Program, facts: Facts): Panel[];
  /** A remark for each instruction, such as its inferred types. */
  annotate?(program: Program, facts: Facts): readonly (string | undefined)[];
  /** Where a compiler says that an instruction came from. A trap's message ends with it. */
  origin?(program: Program, index: number): string | undefined;
  /** Tables about a running machine, for what is not in its declared storage. */
  inspect?(machine: Machine<Context>): Panel[];
}
