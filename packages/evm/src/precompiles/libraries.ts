/** The elliptic curves take longer to load than most runs take, so they wait for their first use. */
import type * as Bls12381 from "@noble/curves/bls12-381.js";
import type * as Bn254 from "@noble/curves/bn254.js";
import type * as Secp256k1 from "@noble/curves/secp256k1.js";
import { trap } from "#core";

interface Libraries {
  "bls12-381": typeof Bls12381;
  bn254: typeof Bn254;
  secp256k1: typeof Secp256k1;
}

interface Node {
  getBuiltinModule?(id: "node:module"): { createRequire(url: string): (id: string) => unknown };
}

const loaded: Partial<Libraries> = {};

/** A run cannot wait for a promise, and only Node can load a module without one. */
const modules = (): ReturnType<NonNullable<Node["getBuiltinModule"]>> | undefined =>
  (globalThis as { process?: Node }).process?.getBuiltinModule?.("node:module");

export function library<Name extends keyof Libraries>(name: Name, user: string): Libraries[Name] {
  loaded[name] ??= modules()?.createRequire(import.meta.url)(`@noble/curves/${name}.js`) as never;
  const message = `the precompile ${user} is not loaded; await evm.resolveInput(input) first`;
  return loaded[name] ?? trap("MissingPrecompile", message);
}

/** Loads them ahead, where they could not be loaded in the middle of a run. */
export async function loadLibraries(): Promise<void> {
  if (modules()) return;
  loaded["bls12-381"] ??= await import("@noble/curves/bls12-381.js");
  loaded.bn254 ??= await import("@noble/curves/bn254.js");
  loaded.secp256k1 ??= await import("@noble/curves/secp256k1.js");
}
