import type { GasModel, Price } from "#core";

export const counters: Readonly<Record<string, string>> = {
  memoryWords: "The 32-byte words by which the memory grows.",
  memorySquares: "How much the square of its words, divided by `memoryDivisor`, grows.",
  copiedWords: "Words copied.",
  hashedWords: "Words hashed.",
  exponentBytes: "The bytes of an exponent, without its leading zeros.",
  topics: "A log's topics.",
  logBytes: "The bytes of a log's data.",
  coldAccounts: "Accounts that the run uses for the first time.",
  coldSlots: "Storage slots that the run uses for the first time.",
  setSlots: "First changes to a slot that held zero before the run.",
  resetSlots: "First changes to a slot that held anything else.",
  warmWrites: "Writes that change nothing, or change a slot again.",
  clearRefunds: "Refunded, not charged: slots made zero that were not before the run.",
  setRefunds: "Refunded, not charged: slots put back to the zero that they held before the run.",
  resetRefunds: "Refunded, not charged: slots put back to any other value that they held.",
  valueTransfers: "Calls that send wei. The callee's use of the `stipend` is paid besides.",
  newAccounts: "Empty accounts that are sent wei.",
  initCodeWords: "The words of a constructor.",
  codeBytes: "The bytes of code that a constructor returns.",
  calleeGas: "Gas that a call uses without running code: on a precompile, or by forfeit.",
};

export const parameters: Readonly<Record<string, string>> = {
  memoryDivisor: "What the square of the memory's words is divided by; 0 for no such cost.",
  retainedShare: "A caller keeps one part in so many of its gas; 0 to keep none.",
  stipend: "The gas that goes with wei, besides what the caller chose to give.",
  storeSentry: "`SSTORE` needs more gas than this to be left.",
  maxCodeSize: "The most bytes of a contract's code. Its constructor may have twice as many.",
  ecrecover: "The price of that precompile.",
  sha256: "The price of that precompile, before its words.",
  sha256Word: "For each word of its input.",
  ripemd160: "The price of that precompile, before its words.",
  ripemd160Word: "For each word of its input.",
  identity: "The price of that precompile, before its words.",
  identityWord: "For each word of its input.",
  modexp: "The least price of that precompile.",
  modexpDivisor: "What its estimate of the work is divided by.",
  ecadd: "The price of that precompile.",
  ecmul: "The price of that precompile.",
  ecpairing: "The price of that precompile, before its pairs.",
  ecpairingPair: "For each pair of points.",
  blake2fRound: "For each round of that precompile.",
  pointEvaluation: "The price of that precompile.",
};

function each(base: number, names: string, weights?: Price["weights"]): Record<string, Price> {
  const price = { base, ...(weights && { weights }) };
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, price]));
}

/** The Yellow Paper's fee schedule, with the EIPs up to Cancun. */
const cancun: GasModel = {
  format: 1,
  name: "cancun",
  isa: "evm",
  doc: "Ethereum's prices since the Cancun upgrade.",
  // prettier-ignore
  parameters: {
    memoryDivisor: 512, retainedShare: 64, stipend: 2300, storeSentry: 2300, maxCodeSize: 24_576,
    ecrecover: 3000, sha256: 60, sha256Word: 12, ripemd160: 600, ripemd160Word: 120,
    identity: 15, identityWord: 3, modexp: 200, modexpDivisor: 3, ecadd: 150, ecmul: 6000,
    ecpairing: 45_000, ecpairingPair: 34_000, blake2fRound: 1, pointEvaluation: 50_000,
  },
  default: {
    base: 3,
    // prettier-ignore
    weights: {
      memoryWords: 3, memorySquares: 1, copiedWords: 3, hashedWords: 6, exponentBytes: 50,
      topics: 375, logBytes: 8, coldAccounts: 2500, valueTransfers: 6700, newAccounts: 25_000,
      initCodeWords: 2, codeBytes: 200, calleeGas: 1,
    },
  },
  instructions: {
    ...each(0, "STOP RETURN REVERT INVALID"),
    ...each(1, "JUMPDEST"),
    ...each(
      2,
      `ADDRESS ORIGIN CALLER CALLVALUE CALLDATASIZE CODESIZE GASPRICE RETURNDATASIZE COINBASE
       TIMESTAMP NUMBER PREVRANDAO GASLIMIT CHAINID BASEFEE BLOBBASEFEE POP PC MSIZE GAS PUSH0`,
    ),
    ...each(5, "MUL DIV SDIV MOD SMOD SIGNEXTEND SELFBALANCE"),
    ...each(8, "ADDMOD MULMOD JUMP"),
    ...each(10, "EXP JUMPI"),
    ...each(20, "BLOCKHASH"),
    ...each(30, "KECCAK256"),
    ...each(100, "BALANCE EXTCODESIZE EXTCODECOPY EXTCODEHASH TLOAD TSTORE"),
    ...each(100, "CALL CALLCODE DELEGATECALL STATICCALL"),
    ...each(100, "SLOAD", { coldSlots: 2000 }),
    ...each(0, "SSTORE", {
      coldSlots: 2100,
      setSlots: 20_000,
      resetSlots: 2900,
      warmWrites: 100,
      clearRefunds: 4800,
      setRefunds: 19_900,
      resetRefunds: 2800,
    }),
    ...each(375, "LOG0 LOG1 LOG2 LOG3 LOG4"),
    ...each(32_000, "CREATE CREATE2"),
    ...each(5000, "SELFDESTRUCT", { coldAccounts: 2600 }),
  },
};

export const gasModels: readonly GasModel[] = [
  cancun,
  { format: 1, name: "default", extends: "cancun", doc: "The same as `cancun`." },
  {
    format: 1,
    name: "unit",
    extends: "unit",
    doc: "Every instruction costs 1, and none needs gas to be left over.",
    parameters: { stipend: 0, storeSentry: 0 },
  },
];
