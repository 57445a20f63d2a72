/** What backends keep for one run. */
export class Belongings {
  /** On the default backend, the highest tier that has run. */
  tier: "closure" | "jit" | "wasm" = "closure";
  /** What a backend has lent to the run, the longest unused first. */
  readonly loans: Loan[] = [];

  reach(tier: "jit" | "wasm"): void {
    if (this.tier !== "wasm") this.tier = tier;
  }

  /** For when nobody will look at the machine again. */
  giveBack(): void {
    for (const loan of this.loans.splice(0)) loan.giveBack();
  }
}

export interface Loan {
  giveBack(): void;
}
