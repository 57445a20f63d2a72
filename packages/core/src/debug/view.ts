/** What the debugger shows. All of it is plain data, which can be posted or written as JSON. */
import type { Storage } from "../interfaces/storage.ts";
import type { TrapReport } from "../runtime/report.ts";
import type { Shown } from "../state/options.ts";

/** A run as it stands between two steps. */
export interface View {
  /** How far into the run this is. It equals `steps`, but an unpaid instruction's trap adds one. */
  readonly position: number;
  /** After a trap, the frames show the machine as the instruction at fault found it. */
  readonly status: "running" | "halted" | "trapped";
  readonly trap?: TrapReport;
  readonly steps: number;
  readonly gas: number;
  /** The end of the output so far. */
  readonly output: string;
  /** How many characters of output came before `output`. */
  readonly outputSkipped: number;
  /** The innermost frames, the running one first. */
  readonly frames: readonly FrameView[];
  /** The ISA's `inspect` tables, for the running frame. */
  readonly panels: readonly PanelView[];
  /** The step that led here. */
  readonly last?: StepView;
  /** Where the run stands, then the place of each call that is under way, the innermost first. */
  readonly calls?: readonly CallView[];
  /** How many calls are under way. Of very many, `calls` has the innermost. */
  readonly callDepth?: number;
}

export interface CallView {
  readonly address: number;
  /** Such as `main+0x1c`. */
  readonly symbol?: string;
  readonly line?: number;
  readonly unit?: string;
  /** The instruction there, as the user wrote it. */
  readonly text: string;
  /** The line of the interrupt that came before that instruction, if it was no call. */
  readonly interrupt?: string;
}

/** A value, with its other forms if it is a bit vector. */
export interface ValueView extends Shown {
  readonly bits?: {
    readonly width: number;
    /** With `0x`. Up to 64 bits, it has all its digits. */
    readonly hex: string;
    readonly signed: string;
    readonly unsigned: string;
  };
}

/** Some bytes of a memory. */
export interface MemoryRange {
  readonly address: number;
  readonly length: number;
}

export interface FrameView {
  /** 0 for the main program. */
  readonly depth: number;
  /** The name of a called code unit. */
  readonly unit?: string;
  /** The instruction that runs next, or whose call is under way. Absent at the end. */
  readonly next?: CodeRow;
  /** The instructions around `next`. */
  readonly code: readonly CodeRow[];
  readonly storage: readonly StorageView[];
  /** What `next` computes, as pseudo-code. Absent where that cannot be read from its `run`. */
  readonly meaning?: string;
  /** The gas that this call may still use, if it has a cap of its own. */
  readonly gasLeft?: number;
}

export interface StorageView {
  readonly name: string;
  readonly kind: Storage["kind"];
  /** How many cells there are. Of very many, `cells` has the first and those in use. A memory counts bytes. */
  readonly size: number;
  /** A stack from its top, a belt from its newest item. Of a memory, what the last step touched. */
  readonly cells: readonly CellView[];
  /** What the last step pushed off a belt. */
  readonly dropped?: readonly Shown[];
  /** For a memory. `Debugger.readMemory` gives its bytes. */
  readonly memory?: {
    /** The pages that have been written to, or the first of them. The rest is zeros. */
    readonly used: readonly MemoryRange[];
    /** By the last step. */
    readonly read: readonly MemoryRange[];
    readonly written: readonly MemoryRange[];
  };
}

export interface CellView extends ValueView {
  /** A position, a register's name, an address or a key. */
  readonly label: string;
  /** A stack's cells are numbered from the bottom, so that each keeps its number. */
  readonly place: number;
  /** By the next instruction. */
  readonly read?: boolean;
  /** By the last step. */
  readonly written?: boolean;
}

export interface PanelView {
  readonly title: string;
  readonly rows: readonly RowView[];
}

export interface RowView extends Shown {
  readonly label: string;
  /** The index of the instruction that the row comes from. */
  readonly instruction?: number;
  /** By the next instruction. */
  readonly read?: boolean;
  readonly written?: boolean;
}

/** One step and what it did. */
export interface StepView {
  readonly instruction: CodeRow;
  readonly unit?: string;
  readonly depth: number;
  /** The gas that it was charged. */
  readonly cost: number;
  readonly reads: readonly Touched[];
  readonly writes: readonly Touched[];
  readonly printed: string;
  /** What it computed, as pseudo-code with its own values: `a0 = 7 + 5 = 12`. */
  readonly meaning?: string;
  /** The trap that it met, if a caller caught that. */
  readonly caught?: TrapReport;
  /** The line of an interrupt that was taken after it. */
  readonly interrupt?: string;
}

/** A value in a storage, or in one of the ISA's tables. */
export interface Touched extends ValueView {
  /** For bytes of a memory. */
  readonly range?: MemoryRange;
  readonly where: string;
  readonly label: string;
}

/** One instruction of a listing. */
export interface CodeRow {
  /** In `listingOf`. It is -1 for code that was written at run time, so go by `address`. */
  readonly index: number;
  readonly address: number;
  /** In hex, cut short if it is long. */
  readonly bytes: string;
  readonly text: string;
  /** The same instruction as the user wrote it, with their names, if they wrote it in assembly. */
  readonly source?: string;
  /** Whether `source` is a macro that gave several instructions, of which this is one. */
  readonly isPart?: boolean;
  /** The symbol at this very address. */
  readonly symbol?: string;
  readonly line?: number;
  /** From the ISA's `annotate`. */
  readonly remark?: string;
}
