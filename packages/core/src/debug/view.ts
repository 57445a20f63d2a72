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
}

export interface StorageView {
  readonly name: string;
  readonly kind: Storage["kind"];
  /** How many cells there are. Of very many, `cells` has the first and those in use. */
  readonly size: number;
  /** A stack from its top, a belt from its newest item. */
  readonly cells: readonly CellView[];
  /** What the last step pushed off a belt. */
  readonly dropped?: readonly Shown[];
}

export interface CellView extends Shown {
  /** A position, or a register's name. */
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
}

/** A value in a storage, or in one of the ISA's tables. */
export interface Touched extends Shown {
  readonly where: string;
  readonly label: string;
}

/** One instruction of a listing. */
export interface CodeRow {
  readonly index: number;
  readonly address: number;
  /** In hex, cut short if it is long. */
  readonly bytes: string;
  readonly text: string;
  /** The same instruction as the user wrote it, with their names, if they wrote it in assembly. */
  readonly source?: string;
  readonly line?: number;
  /** From the ISA's `annotate`. */
  readonly remark?: string;
}
