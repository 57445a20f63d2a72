import type { Span } from "../text/diagnostic.ts";

/** Bytes that are in memory when a run starts. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
  /** The room that it takes, if that is more than its bytes. The rest is zeros. */
  readonly size?: number;
}

/** A named range of addresses, such as `.text`. */
export interface Section {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly isCode: boolean;
}

/** A name for an address. */
export interface ImageSymbol {
  readonly name: string;
  readonly address: number;
  readonly size?: number;
  readonly isFunction?: boolean;
  readonly isGlobal?: boolean;
}

/** What a file puts in memory, as a loader reads it. */
export interface Contents {
  readonly segments: readonly Segment[];
  /** Where a run starts, if the file says. */
  readonly entry?: number;
  readonly symbols?: readonly ImageSymbol[];
  /** Which addresses hold code, if the file says. Otherwise every segment is listed as code. */
  readonly sections?: readonly Section[];
  /** The address just past the code. A run that gets there halts, unless code was stored there. */
  readonly end?: number;
}

/** A program of a machine that fetches its instructions from memory. */
export interface Image extends Contents {
  /** In order of address. No two overlap, and their bytes are parts of the program's `bytes`. */
  readonly segments: readonly Segment[];
  readonly entry: number;
  readonly symbols: readonly ImageSymbol[];
  /** For an assembled program, the source of the bytes that start at each address. */
  readonly spans?: ReadonlyMap<number, Span>;
}

/** Reads one format of file. */
export interface Loader {
  /** What `--format` calls it. */
  readonly name: string;
  /** With the dot. A file that has one of these is read by this loader, or refused. */
  readonly extensions?: readonly string[];
  /** Whether the file starts as those of this format do. */
  recognises(bytes: Uint8Array): boolean;
  /** Faults are thrown as `Problem`s. */
  load(bytes: Uint8Array): Contents;
}

/** How to read a file, for a machine that fetches from memory. */
export interface ImageOptions {
  /** A loader's name: `elf`, `ihex`, `flat` or one of the ISA's. By default the content decides. */
  readonly format?: string;
  /** Where a flat image goes; the ISA's `loadAddress` by default. */
  readonly loadAddress?: number;
  /** The address or symbol at which a run starts, in place of the file's own entry. */
  readonly entry?: number | string;
}
