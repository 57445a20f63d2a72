/** What the page and its workers say to each other. Only the workers load an ISA or run a program. */
import type { Breakpoint, CodeRow, Diagnostic, GasModel, PanelView, View, Vocabulary } from "#core";
import type { Watchpoint } from "#core";

/** In characters, for a source, an input and a description. */
export const MAX_TEXT = 2 ** 20;
/** In bytes, for a file that is opened. */
export const MAX_FILE = 2 ** 23;
export const STEP_LIMITS = [2_000_000, 20_000_000, 200_000_000] as const;

/** The languages that are no listed ISA's: that of Compare, and that of a description. */
export const WEFT = "weft";
export const DESIGN = "design";

/** An ISA's assembly, or one of its front ends. Listing it does not load the ISA. */
export interface Language {
  /** The ISA's id, and for a front end a slash and its id. */
  readonly id: string;
  readonly extension: string;
  readonly fromPlugin?: boolean;
}

/** What is known of a language once its ISA has loaded. */
export interface LanguageInfo {
  readonly isa: string;
  readonly doc: string;
  readonly extension: string;
  readonly vocabulary: Vocabulary;
  readonly gasModels: readonly GasUnit[];
  readonly backends: readonly string[];
  /** How many bytes an opcode takes. */
  readonly wordSize: number;
  /** The shape of its input, if it takes any. */
  readonly inputForm?: string;
}

export type GasUnit = Pick<GasModel, "name" | "doc" | "unit" | "scale" | "baseUnit">;

export interface Catalogue {
  readonly languages: readonly Language[];
  readonly weft: Vocabulary;
  /** False where the host's policy forbids `eval`. */
  readonly canGenerateCode: boolean;
  /** Why the user's plugins are missing, if they are. */
  readonly problem?: string;
}

/** A program with all that decides its run. */
export interface Work {
  readonly source: string;
  /** JSON, or blank. */
  readonly input: string;
  readonly gasModel?: string;
  /** As `--gas-limit` takes it: a number of the model's integer units, or text with a unit. */
  readonly gasLimit?: number | string;
  readonly stepLimit?: number;
  /** The TypeScript of the user's own ISA. Only the sandbox runs it. */
  readonly description?: string;
  /** The name and the base64 of a file of machine code, which is run in place of `source`. */
  readonly file?: string;
  readonly binary?: string;
}

/** By the text or the setting that is at fault. */
export interface Problems {
  readonly source: readonly Diagnostic[];
  readonly input: readonly Diagnostic[];
  readonly description: readonly Diagnostic[];
  readonly settings: readonly Diagnostic[];
}

export interface Loaded {
  readonly problems: Problems;
  /** Absent if the description has a mistake. */
  readonly language?: LanguageInfo;
  /** Both are absent if the program was rejected. */
  readonly program?: ProgramInfo;
  readonly moment?: Moment;
  readonly failure?: Diagnostic;
}

export interface ProgramInfo {
  readonly bytes: number;
  readonly rows: readonly CodeRow[];
  readonly explanation: readonly PanelView[];
  /** Whether its code lies in the machine's memory. */
  readonly isInMemory: boolean;
  readonly symbols: readonly { readonly name: string; readonly address: number }[];
}

/** How much of a run is known. */
export interface Extent {
  /** The furthest position that is known to exist, and how many steps lead there. */
  readonly reached: number;
  readonly steps: number;
  readonly isWhole: boolean;
}

export interface Moment {
  readonly view: View;
  readonly extent: Extent;
  readonly stoppedAt?: "breakpoint" | "watchpoint";
  /** What the ISA's own code threw in the next step. Its line is one of the description. */
  readonly failure?: Diagnostic;
}

export type Stop = Breakpoint | Watchpoint;

export type Move =
  | { readonly kind: "step" | "stepBack" | "stepOver" | "stepOut" | "rewind" }
  /** Each goes on for a moment, so that it can be paused: `play` by a step, `run` at full speed. */
  | { readonly kind: "play" | "run" }
  | { readonly kind: "seek"; readonly position: number };

export interface Generated {
  readonly code: string | undefined;
  /** For each of its lines, the source line that gave it, or 0. */
  readonly origins: readonly number[];
  readonly notes: readonly string[];
}

export interface Comparison {
  readonly problems: Problems;
  /** The evaluator's results, by name. */
  readonly results: readonly (readonly [name: string, value: string])[];
  readonly machines: readonly ComparedMachine[];
}

export interface ComparedMachine {
  readonly isa: string;
  readonly status: "agrees" | "differs" | "failed" | "not-run" | "refused";
  readonly reason?: string;
  readonly bytes?: number;
  readonly steps?: number;
  readonly gas?: number;
  /** The main program and its units as one text, with the Weft line of each of its lines. */
  readonly listing?: {
    readonly text: string;
    readonly weftLines: readonly (number | undefined)[];
    readonly vocabulary: Vocabulary;
  };
  /** The same, to be debugged. */
  readonly work?: Work;
}

export interface Verdict {
  readonly passed: boolean;
  readonly message: string;
}

export interface LawsReport {
  readonly programs: number;
  /** The ISA threw as a program was made, so a law without a failure has hardly been tried. */
  readonly isCutShort: boolean;
  readonly laws: readonly {
    readonly name: string;
    readonly doc: string;
    /** How it failed, and the smallest program found that shows it. */
    readonly failure?: { readonly text: string; readonly work?: Partial<Work> };
  }[];
}

export interface RaceReport {
  readonly steps: number;
  /** The slowest, `reference`, is the baseline. */
  readonly runners: readonly {
    readonly backend: string;
    /** For one run. Absent if the backend did not take the program, or gave another result. */
    readonly milliseconds?: number;
    readonly note?: string;
  }[];
}

/** What every worker can be asked. */
export interface DebugService {
  /** Starts the run that `move` and `anticipate` act on. */
  load(language: string, work: Work): Promise<Loaded>;
  move(move: Move, stops: readonly Stop[]): Moment;
  readMemory(name: string, address: number, count: number): number[];
  anticipate(): { readonly extent: Extent; readonly more: boolean };
  generate(language: string, work: Work, backend: string): Promise<Generated>;
  mark(lesson: string, work: Work): Promise<Verdict>;
}

/** The worker that holds the built-in ISAs and the plugins. */
export interface MachineService extends DebugService {
  catalogue(): Catalogue;
  /** The ISA for a `binary`: the preferred one if that takes it. */
  identify(work: Work, preferred: string): Promise<string>;
  compare(work: Work): Promise<Comparison>;
}

/** The sandbox, which holds the ISA of a `description`. */
export interface DesignService extends DebugService {
  /** In Markdown. */
  reference(work: Work): Promise<string>;
  laws(work: Work): Promise<LawsReport>;
  race(work: Work): Promise<RaceReport>;
}

export type Service = MachineService & DesignService;

export interface Request {
  readonly id: number;
  readonly method: keyof Service;
  readonly parameters: readonly unknown[];
}

export type Response = { readonly id: number } & ({ result: unknown } | { error: string });
