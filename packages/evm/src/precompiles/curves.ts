/** `ecrecover`, and the three precompiles of the curve alt_bn128 (EIP-196 and EIP-197). */
import type { bn254 } from "@noble/curves/bn254.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesOf, joined, NO_BYTES, numberOf } from "../words.ts";
import { library } from "./libraries.ts";

type Curve = typeof bn254;
type Point = Curve["G1"]["Point"]["ZERO"];
type TwistPoint = Curve["G2"]["Point"]["ZERO"];

export const PAIR_SIZE = 192;

const wordAt = (input: Uint8Array, offset: number): bigint =>
  numberOf(input.subarray(offset, offset + 32));

/** The library throws for a point or a signature that is not valid. */
export function unlessInvalid<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}

/** A bad signature is no failure: the output is then empty. */
export function ecrecover(input: Uint8Array): Uint8Array {
  const { Signature } = library("secp256k1", "ecrecover").secp256k1;
  const v = wordAt(input, 32);
  if (v !== 27n && v !== 28n) return NO_BYTES;
  const key = unlessInvalid(() => {
    const signature = new Signature(wordAt(input, 64), wordAt(input, 96), Number(v - 27n));
    return signature.recoverPublicKey(input.subarray(0, 32)).toBytes(false);
  });
  return key ? keccak_256(key.subarray(1)).fill(0, 0, 12) : NO_BYTES;
}

function coordinates(
  { fields }: Curve,
  input: Uint8Array,
  offset: number,
  count: number,
): bigint[] {
  const values = Array.from({ length: count }, (_, i) => wordAt(input, offset + 32 * i));
  if (values.some((value) => value >= fields.Fp.ORDER)) throw new RangeError("not in the field");
  return values;
}

function pointAt(curve: Curve, input: Uint8Array, offset: number): Point {
  const [x = 0n, y = 0n] = coordinates(curve, input, offset, 2);
  if (x === 0n && y === 0n) return curve.G1.Point.ZERO;
  const point = curve.G1.Point.fromAffine({ x, y });
  point.assertValidity();
  return point;
}

/** Each coordinate has its imaginary part first. */
function twistPointAt(curve: Curve, input: Uint8Array, offset: number): TwistPoint {
  const values = coordinates(curve, input, offset, 4);
  if (values.every((value) => value === 0n)) return curve.G2.Point.ZERO;
  const [x1 = 0n, x0 = 0n, y1 = 0n, y0 = 0n] = values;
  const point = curve.G2.Point.fromAffine({ x: { c0: x0, c1: x1 }, y: { c0: y0, c1: y1 } });
  point.assertValidity();
  return point;
}

function encoded(point: Point): Uint8Array {
  const { x, y } = point.is0() ? { x: 0n, y: 0n } : point.toAffine();
  return joined(bytesOf(x, 32), bytesOf(y, 32));
}

export function ecadd(input: Uint8Array): Uint8Array | undefined {
  const curve = library("bn254", "ecadd").bn254;
  return unlessInvalid(() => encoded(pointAt(curve, input, 0).add(pointAt(curve, input, 64))));
}

export function ecmul(input: Uint8Array): Uint8Array | undefined {
  const curve = library("bn254", "ecmul").bn254;
  const factor = wordAt(input, 64) % curve.fields.Fr.ORDER;
  return unlessInvalid(() => encoded(pointAt(curve, input, 0).multiplyUnsafe(factor)));
}

export function ecpairing(input: Uint8Array): Uint8Array | undefined {
  const curve = library("bn254", "ecpairing").bn254;
  if (input.length % PAIR_SIZE !== 0) return undefined;
  const pairs = unlessInvalid(() =>
    Array.from({ length: input.length / PAIR_SIZE }, (_, i) => ({
      g1: pointAt(curve, input, i * PAIR_SIZE),
      g2: twistPointAt(curve, input, i * PAIR_SIZE + 64),
    })),
  );
  if (!pairs) return undefined;
  const finite = pairs.filter(({ g1, g2 }) => !g1.is0() && !g2.is0());
  const { Fp12 } = curve.fields;
  const holds = finite.length === 0 || Fp12.eql(curve.pairingBatch(finite), Fp12.ONE);
  return bytesOf(BigInt(holds), 32);
}
