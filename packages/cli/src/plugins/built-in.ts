/** A plugin that ships with vmloom. This much is known of it without loading it. */
export interface BuiltIn {
  readonly ids: readonly string[];
  readonly extensions: readonly string[];
  /** The machine number of the ELF files that it runs. */
  readonly elfMachine?: number;
  /** Imports the module that exports its ISAs. */
  readonly load: () => Promise<object>;
  /** Modules that only the tools need: its Weft generator, and its hints for the checker. */
  readonly tools: readonly string[];
  /** `vmloom new` refuses its names. No later built-in sets this, since users may have taken them. */
  readonly isReserved?: boolean;
}

export const BUILT_IN: readonly BuiltIn[] = [
  {
    ids: ["vil", "vil-abacus"],
    extensions: [".vil", ".rs"],
    load: () => import("#vil"),
    tools: ["#vil/weft/index", "#vil/hints/index"],
    isReserved: true,
  },
  {
    ids: ["vril"],
    extensions: [".vril"],
    load: () => import("#vril"),
    tools: ["#vril/weft/index", "#vril/hints/index"],
    isReserved: true,
  },
  {
    ids: ["mitra"],
    extensions: [".mitra", ".casm"],
    load: () => import("#mitra"),
    tools: ["#mitra/weft/index", "#mitra/hints/index"],
    isReserved: true,
  },
  {
    ids: ["arcturus"],
    extensions: [".arc", ".arcs"],
    load: () => import("#arcturus"),
    tools: ["#arcturus/weft/index", "#arcturus/hints/index"],
    isReserved: true,
  },
  {
    ids: ["evm"],
    extensions: [".evm"],
    load: () => import("#evm"),
    tools: ["#evm/weft/index", "#evm/hints/index"],
  },
  {
    ids: ["rv32im"],
    extensions: [".s"],
    elfMachine: 243,
    load: () => import("#riscv"),
    tools: ["#riscv/hints/index"],
  },
  {
    ids: ["mos6502"],
    extensions: [".a65"],
    elfMachine: 6502,
    load: () => import("#mos6502"),
    tools: ["#mos6502/hints/index"],
  },
];
