/** The elementary functions, each for a scalar and for an array of any rank. */
import type { Callee } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { applierOf, onPlain, onTyped, type Operator } from "../values/operator.ts";
import { power } from "./power.ts";

const ANY_FLOATS = "float[]...[]";

const float = onTyped("float");
/** WebAssembly lacks these, so every backend calls JavaScript's. */
const ofHost = (f: (x: number) => number): Operator => onPlain("float")("float", f);

/** Each with the `operations` that one element counts. */
const FUNCTIONS: Readonly<Record<string, readonly [Operator, number]>> = {
  abs: [float("float", (x) => x.abs()), 1],
  sqrt: [float("float", (x) => x.sqrt()), 1],
  rad: [float("float", (x) => x.mul(Math.PI).div(180)), 1],
  deg: [float("float", (x) => x.mul(180).div(Math.PI)), 1],
  // A huge angle takes several times as long as a small one to reduce.
  sin: [ofHost(Math.sin), 24],
  cos: [ofHost(Math.cos), 24],
  tan: [ofHost(Math.tan), 24],
  asin: [ofHost(Math.asin), 12],
  acos: [ofHost(Math.acos), 12],
  atan: [ofHost(Math.atan), 12],
  ln: [ofHost(Math.log), 12],
  log10: [ofHost(Math.log10), 12],
  exp: [ofHost(Math.exp), 12],
};
const POWER_OPERATIONS = 32;

export function onScalars(name: string, operator: Operator, operations: number): Callee {
  const parameters = Array<string>(operator.arity).fill(operator.input);
  return {
    ...signatureOf(name, parameters, operator.result),
    work: { operations },
    operator,
    run: (m, [a, b = a]) =>
      applierOf(m.host, operator)(m.scalar(a!, operator.input), m.scalar(b!, operator.input)),
  };
}

function onArrays(name: string, operator: Operator, operations: number): Callee {
  return {
    ...signatureOf(name, [ANY_FLOATS], ANY_FLOATS),
    work: { operations: perElement(operations) },
    operator,
    operationsEach: operations,
    keepsShape: true,
    run(m, [array], out): undefined {
      mapInto(m, operator, out, array!.target);
    },
  };
}

function perElement(operations: number): (m: Machine, args: readonly Cell[]) => number {
  return (_m, [array]) => operations * (array?.target.count ?? 0);
}

function mapInto(m: Machine, operator: Operator, x: Cell, from: Cell): void {
  if (x === m.blank) return;
  const out = m.writable(x);
  if (!from.isArray) {
    const value = m.memory.read("float", from.address);
    m.memory.allocateLike(out, "float", from);
    m.memory.write(out.address, applierOf(m.host, operator)(value, value));
    return;
  }
  // The result has new storage, but only a view could tell that from the old used again. If `out` is
  // also the argument, its old elements are either used again or kept alive by such a view.
  const { address, count, shape } = from;
  if (out.type === "float" && out.count === count && m.memory.ownsAlone(out)) out.shape = shape;
  else m.memory.allocateLike(out, "float", from, false);
  m.kernels.map(m.memory, operator, count, out.address, address, address);
}

export const mathematics: readonly Callee[] = [
  ...Object.entries(FUNCTIONS).flatMap(([name, [operator, operations]]) => [
    onScalars(name, operator, operations),
    onArrays(name, operator, operations),
  ]),
  onScalars("pow", onPlain("float")("float", power), POWER_OPERATIONS),
  {
    ...signatureOf("pow", [ANY_FLOATS, "float"], ANY_FLOATS),
    work: { operations: perElement(POWER_OPERATIONS) },
    keepsShape: true,
    run(m, [array, given], out): undefined {
      const exponent = m.scalar(given!, "float");
      mapInto(
        m,
        ofHost((x) => power(x, exponent)),
        out,
        array!.target,
      );
    },
  },
];
