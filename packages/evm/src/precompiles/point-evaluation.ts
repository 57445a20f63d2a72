/** EIP-4844: checks a KZG proof that a committed polynomial has the value y at z. */
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesOf, joined, numberOf } from "../words.ts";
import { unlessInvalid } from "./curves.ts";
import { library } from "./libraries.ts";

const INPUT_SIZE = 192;
const ELEMENTS_PER_BLOB = 4096n;
const HASH_VERSION = 1;
/** The generator of G2 times the secret of Ethereum's KZG ceremony. */
const SECRET_IN_G2 =
  "b5bfd7dd8cdeb128843bc287230af38926187075cbfbefa81009a2ce615ac53d2914e5870cb452d2afaaab24f3499f72" +
  "185cbfee53492714734429b7b38608e23926c911cceceac9a36851477ba4c60b087041de621000edc98edada20c1def2";

export function pointEvaluation(input: Uint8Array): Uint8Array | undefined {
  if (input.length !== INPUT_SIZE) return undefined;
  const curve = library("bls12-381", "pointEvaluation").bls12_381;
  const { G1, G2, fields } = curve;
  const [hash, z, y] = [0, 32, 64].map((at) => numberOf(input.subarray(at, at + 32)));
  const [commitment, proof] = [input.subarray(96, 144), input.subarray(144)];
  if (hash !== numberOf(sha256(commitment).fill(HASH_VERSION, 0, 1))) return undefined;

  // It holds if e(commitment − y, −1) · e(proof, secret − z) = 1.
  const pairs = unlessInvalid(() => [
    {
      g1: G1.Point.fromBytes(commitment).subtract(G1.Point.BASE.multiplyUnsafe(y!)),
      g2: G2.Point.BASE.negate(),
    },
    {
      g1: G1.Point.fromBytes(proof),
      g2: G2.Point.fromHex(SECRET_IN_G2).subtract(G2.Point.BASE.multiplyUnsafe(z!)),
    },
  ]);
  if (!pairs) return undefined;
  const finite = pairs.filter(({ g1 }) => !g1.is0());
  const holds = finite.length === 0 || fields.Fp12.eql(curve.pairingBatch(finite), fields.Fp12.ONE);
  return holds ? joined(bytesOf(ELEMENTS_PER_BLOB, 32), bytesOf(fields.Fr.ORDER, 32)) : undefined;
}
