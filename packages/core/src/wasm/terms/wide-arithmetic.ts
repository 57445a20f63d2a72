import type { Operator, Term } from "../../values/term.ts";
import type { Terms } from "../../values/terms.ts";
import { callOf } from "./leaves.ts";
import { longDivision } from "./long-division.ts";

export type Limbs = readonly Term[];

/** The operators on values of one width, in terms of their limbs of 64 bits. */
export class WideArithmetic {
  readonly count: number;
  readonly zero: Term;
  readonly #terms: Terms;
  readonly #width: number;
  /** How many bits of the last limb are the value's. */
  readonly #topBits: number;

  constructor(terms: Terms, width: number) {
    this.#terms = terms;
    this.#width = width;
    this.count = Math.ceil(width / 64);
    this.#topBits = width - 64 * (this.count - 1);
    this.zero = terms.constant(64, 0);
  }

  /** Cuts limbs to the width, or pads them with zeros. */
  fit(limbs: Limbs): Limbs {
    const fitted = this.#each((i) => limbs[i] ?? this.zero);
    fitted.push(this.#terms.apply("and", fitted.pop()!, (1n << BigInt(this.#topBits)) - 1n));
    return fitted;
  }

  /** `count` limbs in which every bit above the width is the sign. */
  signFilled(a: Limbs, count = this.count): Limbs {
    const t = this.#terms;
    const top = t.make("signExtend", 64, [t.resize(a[this.count - 1]!, this.#topBits)]);
    const sign = t.apply("shrS", top, 63);
    return Array.from({ length: count }, (_, i) =>
      i < this.count - 1 ? a[i]! : i < this.count ? top : sign,
    );
  }

  and(a: Limbs, b: Limbs): Limbs {
    return this.#pairs("and", a, b);
  }

  or(a: Limbs, b: Limbs): Limbs {
    return this.#pairs("or", a, b);
  }

  xor(a: Limbs, b: Limbs): Limbs {
    return this.#pairs("xor", a, b);
  }

  not(a: Limbs): Limbs {
    return this.fit(a.map((limb) => this.#terms.apply("not", limb)));
  }

  eq(a: Limbs, b: Limbs): Term {
    return this.#terms.compare("eq", this.#fold("or", this.xor(a, b)), 0);
  }

  ltU(a: Limbs, b: Limbs): Term {
    const t = this.#terms;
    // Against a small constant, the upper limbs need only be tested for zero, all at once.
    const isSmall = (limbs: Limbs): boolean => limbs.slice(1).every(({ known }) => known === 0n);
    const isLow = (limbs: Limbs): Term => t.compare("eq", this.#fold("or", limbs.slice(1)), 0);
    const low = t.compare("ltU", a[0]!, b[0]!);
    if (isSmall(b)) return t.apply("and", isLow(a), low);
    if (isSmall(a)) return t.apply("or", t.apply("not", isLow(b)), low);
    return a.slice(1).reduce((below, limb, i) => this.#ltAbove(limb, b[i + 1]!, below), low);
  }

  ltS(a: Limbs, b: Limbs): Term {
    const flipped = (limbs: Limbs): Limbs => [
      ...limbs.slice(0, -1),
      this.#terms.apply("xor", limbs.at(-1)!, 1n << BigInt(this.#topBits - 1)),
    ];
    return this.ltU(flipped(a), flipped(b));
  }

  add(a: Limbs, b: Limbs): Limbs {
    let carry = this.zero;
    return this.fit(
      this.#each((i) => {
        const [partial, first] = this.#addWithCarry(a[i]!, b[i]!);
        const [sum, second] = this.#addWithCarry(partial, carry);
        carry = this.#terms.apply("or", first, second);
        return sum;
      }),
    );
  }

  sub(a: Limbs, b: Limbs): Limbs {
    const t = this.#terms;
    let borrow = this.zero;
    return this.fit(
      this.#each((i) => {
        const partial = t.apply("sub", a[i]!, b[i]);
        const difference = t.apply("sub", partial, borrow);
        borrow = t.resize(
          t.apply("or", t.compare("ltU", a[i]!, b[i]!), t.compare("ltU", partial, borrow)),
          64,
        );
        return difference;
      }),
    );
  }

  /** Long multiplication. A product of two limbs, plus two more limbs, always fits two limbs. */
  mul(a: Limbs, b: Limbs): Limbs {
    const t = this.#terms;
    const shift = this.#powerOf(b) ?? this.#powerOf(a);
    if (shift !== undefined) return this.movedUp(this.#powerOf(b) === undefined ? b : a, shift);
    const product = this.#each(() => this.zero);
    for (let i = 0; i < this.count; i++) {
      let carry = this.zero;
      for (let j = 0; i + j < this.count; j++) {
        const [partial, first] = this.#addWithCarry(t.apply("mul", a[i]!, b[j]), product[i + j]!);
        const [sum, second] = this.#addWithCarry(partial, carry);
        product[i + j] = sum;
        if (i + j < this.count - 1)
          carry = this.#fold("add", [this.#mulHigh(a[i]!, b[j]!), first, second]);
      }
    }
    return this.fit(product);
  }

  divU(a: Limbs, b: Limbs): Limbs {
    const shift = this.#powerOf(b);
    return shift === undefined
      ? this.fit(this.#divide(a, b).slice(0, this.count))
      : this.movedDown(a, shift, this.zero);
  }

  remU(a: Limbs, b: Limbs): Limbs {
    if (this.#powerOf(b) === undefined) return this.#divide(a, b).slice(this.count);
    return this.and(a, this.sub(b, this.fit([this.#terms.constant(64, 1)])));
  }

  divS(a: Limbs, b: Limbs): Limbs {
    const [signA, signB] = [this.#signOf(a), this.#signOf(b)];
    const quotient = this.divU(this.#negatedIf(signA, a), this.#negatedIf(signB, b));
    return this.#negatedIf(this.#terms.apply("xor", signA, signB), quotient);
  }

  remS(a: Limbs, b: Limbs): Limbs {
    const sign = this.#signOf(a);
    return this.#negatedIf(
      sign,
      this.remU(this.#negatedIf(sign, a), this.#negatedIf(this.#signOf(b), b)),
    );
  }

  shl(a: Limbs, count: Limbs): Limbs {
    return this.#shifted(a, count, this.zero, "shl");
  }

  shrU(a: Limbs, count: Limbs): Limbs {
    return this.#shifted(a, count, this.zero, "shrU");
  }

  shrS(a: Limbs, count: Limbs): Limbs {
    return this.#shifted(this.signFilled(a), count, this.#signOf(a), "shrU");
  }

  rotl(a: Limbs, count: Limbs): Limbs {
    const [near, far] = this.#rotation(count);
    return this.or(this.shl(a, near), this.shrU(a, far));
  }

  rotr(a: Limbs, count: Limbs): Limbs {
    const [near, far] = this.#rotation(count);
    return this.or(this.shrU(a, near), this.shl(a, far));
  }

  clz(a: Limbs): Limbs {
    return this.fit([
      this.#terms.apply("sub", this.#zerosBefore("clz", a.toReversed()), 64 - this.#topBits),
    ]);
  }

  ctz(a: Limbs): Limbs {
    const t = this.#terms;
    // A one just above the value stops the count at the width.
    const stop = this.#topBits < 64 ? 1n << BigInt(this.#topBits) : 0n;
    return this.fit([
      this.#zerosBefore("ctz", [...a.slice(0, -1), t.apply("or", a.at(-1)!, stop)]),
    ]);
  }

  popcount(a: Limbs): Limbs {
    return this.fit([
      this.#fold(
        "add",
        a.map((limb) => this.#terms.apply("popcount", limb)),
      ),
    ]);
  }

  /** Shifts left by a known number of bits. */
  movedUp(a: Limbs, bits: number): Limbs {
    const t = this.#terms;
    const [whole, part] = [bits >> 6, bits & 63];
    const at = (i: number): Term => a[i - whole] ?? this.zero;
    return this.fit(
      this.#each((i) =>
        t.apply("or", t.apply("shl", at(i), part), t.apply("shrU", at(i - 1), 64 - part)),
      ),
    );
  }

  /** Shifts right by a known number of bits. `fill` stands for the limbs above. */
  movedDown(a: Limbs, bits: number, fill: Term): Limbs {
    const t = this.#terms;
    const [whole, part] = [bits >> 6, bits & 63];
    const at = (i: number): Term => a[i + whole] ?? fill;
    return this.fit(
      this.#each((i) =>
        t.apply("or", t.apply("shrU", at(i), part), t.apply("shl", at(i + 1), 64 - part)),
      ),
    );
  }

  #each(limbAt: (i: number) => Term): Term[] {
    return Array.from({ length: this.count }, (_, i) => limbAt(i));
  }

  #pairs(op: Operator, a: Limbs, b: Limbs): Limbs {
    return this.#each((i) => this.#terms.apply(op, a[i]!, b[i]));
  }

  #fold(op: Operator, limbs: Limbs): Term {
    return limbs.reduce((all, limb) => this.#terms.apply(op, all, limb), this.zero);
  }

  /** Whether one value is less than another, given a limb of each and the answer for those below. */
  #ltAbove(a: Term, b: Term, below: Term): Term {
    return this.#terms.choose(
      this.#terms.compare("eq", a, b),
      below,
      this.#terms.compare("ltU", a, b),
    );
  }

  #addWithCarry(a: Term, b: Term): [sum: Term, carry: Term] {
    const t = this.#terms;
    const sum = t.apply("add", a, b);
    if (Math.max(a.significant, b.significant) < 64 || a.known === 0n) return [sum, this.zero];
    return [sum, t.resize(t.compare("ltU", sum, a), 64)];
  }

  /** The upper limb of a product, from the products of halves. */
  #mulHigh(a: Term, b: Term): Term {
    const t = this.#terms;
    if (a.significant + b.significant <= 64) return this.zero;
    const [low, high] = [
      (x: Term): Term => t.apply("and", x, 0xffff_ffff),
      (x: Term): Term => t.apply("shrU", x, 32),
    ];
    const mul = (x: Term, y: Term): Term => t.apply("mul", x, y);
    const upper = t.apply("add", mul(high(a), low(b)), high(mul(low(a), low(b))));
    const middle = t.apply("add", mul(low(a), high(b)), low(upper));
    return this.#fold("add", [mul(high(a), high(b)), high(upper), high(middle)]);
  }

  /** If the limbs are a constant power of two, which. */
  #powerOf(limbs: Limbs): number | undefined {
    const set = limbs.filter(({ known }) => known !== 0n);
    const known = set.length === 1 ? set[0]!.known : undefined;
    if (known === undefined || (known & (known - 1n)) !== 0n) return undefined;
    return 64 * limbs.indexOf(set[0]!) + set[0]!.significant - 1;
  }

  /** The limbs of the quotient, then those of the remainder. */
  #divide(a: Limbs, b: Limbs): Limbs {
    const results = callOf(this.#terms, longDivision(this.count), [...a, ...b]);
    // A remainder is never more than the dividend, so it lacks the upper limbs that that lacks.
    return results.map((limb, i) => {
      const above = (limbs: Limbs): boolean =>
        limbs.slice(i - this.count).every(({ known }) => known === 0n);
      return i >= this.count && above(a) ? this.zero : limb;
    });
  }

  /** A limb of all ones if the value is negative, and otherwise of zeros. */
  #signOf(a: Limbs): Term {
    return this.signFilled(a, this.count + 1).at(-1)!;
  }

  #negatedIf(sign: Term, a: Limbs): Limbs {
    const signs = this.#each(() => sign);
    return this.sub(this.xor(a, signs), signs);
  }

  /** Moves whole limbs by each bit of the count in turn, and then bits between neighbours. */
  #shifted(a: Limbs, count: Limbs, fill: Term, op: "shl" | "shrU"): Limbs {
    const t = this.#terms;
    const isInside = this.ltU(count, this.fit([t.constant(64, this.#width)]));
    const [amount] = count as [Term];
    const toward = op === "shl" ? -1 : 1;
    let limbs = a;
    if (amount.known !== undefined) {
      const bits = Math.min(Number(amount.known), this.#width);
      limbs = op === "shl" ? this.movedUp(a, bits) : this.movedDown(a, bits, fill);
    } else {
      for (let step = 1; step < this.count; step *= 2) {
        const [before, stays] = [limbs, t.compare("eq", t.apply("and", amount, 64 * step), 0)];
        limbs = this.#each((i) => t.choose(stays, before[i]!, before[i + toward * step] ?? fill));
      }
      const [moved, bits, back] = [
        limbs,
        t.apply("and", amount, 63),
        op === "shl" ? "shrU" : "shl",
      ] as const;
      // Going back in two steps makes a count of 0 carry nothing.
      const carried = (limb: Term): Term =>
        t.apply(back, t.apply(back, limb, 1), t.apply("xor", bits, 63));
      limbs = this.#each((i) =>
        t.apply("or", t.apply(op, moved[i]!, bits), carried(moved[i + toward] ?? fill)),
      );
    }
    return this.fit(limbs.map((limb) => t.choose(isInside, limb, fill)));
  }

  /** A count modulo the width, and what is left of the width. */
  #rotation(count: Limbs): [Limbs, Limbs] {
    const width = this.fit([this.#terms.constant(64, this.#width)]);
    const near = this.fit(this.remU(count, width).slice(0, 1));
    return [near, this.fit([this.#terms.apply("sub", width[0]!, near[0])])];
  }

  #zerosBefore(op: "clz" | "ctz", limbs: Limbs): Term {
    const t = this.#terms;
    return limbs.reduceRight(
      (after, limb) =>
        t.choose(t.compare("eq", limb, 0), t.apply("add", after, 64), t.apply(op, limb)),
      this.zero,
    );
  }
}
