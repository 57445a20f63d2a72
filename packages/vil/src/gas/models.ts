import type { GasModel, Price } from "#core";

export const counters = {
  items: "Items of a list that it copies, fills or computes. For a join, the labels it compares.",
  wide: "Items of 2^64 or more, as integers, among those that it computes with or merges.",
  long: "Items of a MUL or a DIV whose product or result is so large that it takes a long division.",
  unchecked: "Labels whose order it must check, because no earlier join has.",
  values: "Values that it puts on the stack or takes off it, where their number varies.",
  lists: "Lists that it makes, where their number varies.",
  calls: "How many times it runs its routine.",
  registers: "The registers that its routine uses.",
  coldSlots: "32-byte storage slots that the run touches for the first time.",
  warmSlots: "Slots that it reads again, or writes without a change, or changes again.",
  setSlots: "Slots that were zero when the run began, and that it is the first to change.",
  resetSlots: "Other slots that it is the first to change.",
  missedSlots: "Slots that it reads and that the run had not touched.",
  blindSlots: "Slots that it writes without a change, and that the run had not touched.",
  cacheGas: "The gas that Stylus's storage cache asks, which rises with the accesses so far.",
};

/** One row for several instructions: their mnemonics, their base and their weights. */
type Row = readonly [mnemonics: string, base: number, weights?: Price["weights"]];

function prices(rows: readonly Row[]): Record<string, Price> {
  const each = ([mnemonics, base, weights = {}]: Row): [string, Price][] =>
    mnemonics.split(" ").map((mnemonic) => [mnemonic, { base, weights }]);
  return Object.fromEntries(rows.flatMap(each));
}

const work: GasModel = {
  format: 1,
  name: "default",
  doc: "In proportion to the time and memory that an instruction takes on a fast backend.",
  instructions: prices([
    ["IMMS IMML LDM STR SWAP", 10],
    ["LDD LDR", 20, { items: 8 }],
    ["LDV LDL", 100, { items: 8 }],
    ["STV STL", 80, { items: 1 }],
    ["POPN", 10, { values: 10 }],
    ["PKV PKL UNPK", 50, { values: 40 }],
    ["VPUSH LPUSH VPOP LPOP", 40],
    ["T", 50, { values: 20, lists: 60, items: 8 }],
    ["ZEROS ONES", 80, { items: 8 }],
    ["ADD SUB SSB MIN MAX", 30, { items: 2 }],
    ["VSUM VMIN VMAX", 80, { items: 2 }],
    ["MUL DIV", 60, { items: 16 }],
    ["SQRT", 120, { items: 6 }],
    ["LUNION", 100, { items: 8 }],
    ["JUPD JADD JFLT", 100, { items: 4 }],
    ["B FOLD", 300, { values: 10, calls: 80, registers: 10 }],
  ]),
};

const INK_PER_GAS = 10_000;

// Compute is estimated, in ink. The VIL page of the docs says what each figure rests on.
const DISPATCH = 40_000;
const NEW_LIST = 30_000;
const COPY = 1_600;
const SIMPLE = 15_000;
const WIDE = 80_000;
const ROOT = 58 * WIDE;
/** Three hashes find an id's slots. */
const LOCATE = 3 * 121_800;

// Storage is priced as Arbitrum's nitro prices it.
/** To read a slot from the cache, or write it there: a host call with two pointers. */
const HOST_CALL = 8_400 + 2 * 5_040;
/** To ask the node, for a slot that is not in the cache or to flush it. */
const NODE_CALL = 59_673;

const stylus: GasModel = {
  format: 1,
  name: "stylus",
  doc: "A contract on Arbitrum Stylus: storage as its node prices it, compute estimated in ink.",
  unit: "gas",
  scale: INK_PER_GAS,
  baseUnit: "ink",
  default: {
    // Each access is a host call, and counts as exactly one of the first four.
    weights: {
      missedSlots: HOST_CALL + NODE_CALL,
      warmSlots: HOST_CALL,
      setSlots: HOST_CALL + 20_000 * INK_PER_GAS,
      resetSlots: HOST_CALL + 2_900 * INK_PER_GAS,
      coldSlots: 2_100 * INK_PER_GAS,
      blindSlots: 100 * INK_PER_GAS,
      cacheGas: INK_PER_GAS,
    },
  },
  instructions: prices([
    ["IMMS IMML LDM STR SWAP VPUSH LPUSH VPOP LPOP", DISPATCH],
    ["LDD LDR ZEROS ONES", DISPATCH + NEW_LIST, { items: COPY }],
    ["LDV LDL STV STL", DISPATCH + NEW_LIST + LOCATE, { items: COPY }],
    ["POPN", DISPATCH, { values: SIMPLE }],
    ["PKV PKL UNPK", DISPATCH + NEW_LIST, { values: SIMPLE }],
    ["T", DISPATCH, { values: SIMPLE, lists: NEW_LIST, items: SIMPLE }],
    ["ADD SUB SSB MIN MAX VSUM VMIN VMAX", DISPATCH, { items: SIMPLE }],
    ["MUL DIV", DISPATCH, { items: WIDE }],
    ["SQRT", DISPATCH, { items: ROOT }],
    ["LUNION JUPD JADD JFLT", DISPATCH, { items: 2 * SIMPLE }],
    [
      "B FOLD",
      DISPATCH + 2 * NEW_LIST + LOCATE,
      { values: SIMPLE, calls: DISPATCH, registers: COPY },
    ],
  ]),
};

/** The least that nitro asks to start a program that is not in its cache. */
const LAUNCH = (8_832 + 352) * INK_PER_GAS;
const FLUSH = 8_400 + NODE_CALL;

const transaction: GasModel = {
  ...stylus,
  name: "stylus-transaction",
  doc: "As stylus, with what a whole transaction adds: its base fee, call data, and starting the contract.",
  parameters: {
    entry: 21_000 * INK_PER_GAS + LAUNCH + FLUSH,
    programByte: 16 * INK_PER_GAS,
    zeroProgramByte: 4 * INK_PER_GAS,
  },
};

export const gasModels = [work, stylus, transaction];
