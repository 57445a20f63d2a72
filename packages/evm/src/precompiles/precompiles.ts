import { ripemd160 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { trap, type Gas } from "#core";
import type { Input, PrecompileFunction, PrecompileName } from "../input.ts";
import { FAILED, type Result } from "../instructions/messages.ts";
import type { CallData } from "../message.ts";
import { joined, numberOf, wordsIn } from "../words.ts";
import { ecadd, ecmul, ecpairing, ecrecover, PAIR_SIZE } from "./curves.ts";
import { modexp, modexpPrice } from "./modexp.ts";
import { pointEvaluation } from "./point-evaluation.ts";

interface Precompile {
  /** By default, the gas model's parameter of the same name. */
  price?(gas: Gas, data: CallData): number;
  /** How much of its input it looks at, if not all. */
  readonly reads?: number;
  readonly run?: PrecompileFunction;
}

function byWord(name: PrecompileName): Precompile["price"] {
  return (gas, { size }) => gas.parameter(name) + wordsIn(size) * gas.parameter(`${name}Word`);
}

const BLAKE2F_SIZE = 213;

const PRECOMPILES: Readonly<Record<PrecompileName, Precompile>> = {
  ecrecover: { reads: 128, run: ecrecover },
  sha256: { price: byWord("sha256"), run: sha256 },
  ripemd160: {
    price: byWord("ripemd160"),
    run: (input) => joined(new Uint8Array(12), ripemd160(input)),
  },
  identity: { price: byWord("identity"), run: (input) => input },
  modexp: { price: modexpPrice, run: modexp },
  ecadd: { reads: 128, run: ecadd },
  ecmul: { reads: 96, run: ecmul },
  ecpairing: {
    price: (gas, { size }) =>
      gas.parameter("ecpairing") + Math.floor(size / PAIR_SIZE) * gas.parameter("ecpairingPair"),
    run: ecpairing,
  },
  blake2f: {
    price: (gas, data) =>
      data.size === BLAKE2F_SIZE
        ? Number(numberOf(data.read(0, 4))) * gas.parameter("blake2fRound")
        : Infinity,
  },
  pointEvaluation: { run: pointEvaluation },
};

/** One that is given too little gas, or refuses its input, fails and uses all of its `cap`. */
export function runPrecompile(
  name: PrecompileName,
  data: CallData,
  { gas, cap, given }: { gas: Gas; cap: number; given: Input["precompiles"] },
): Result {
  const precompile = PRECOMPILES[name];
  const price = precompile.price?.(gas, data) ?? gas.parameter(name);
  const run = given?.[name] ?? precompile.run ?? (() => missing(name));
  const output = price <= cap ? run(data.read(0, precompile.reads ?? data.size)) : undefined;
  gas.charge("calleeGas", output ? price : cap);
  return output ? { success: true, output } : FAILED;
}

function missing(name: PrecompileName): never {
  const remedy = "a program that embeds vmloom can give it in the input's `precompiles`";
  return trap("MissingPrecompile", `the precompile ${name} is not built in; ${remedy}`);
}
