/** What a campaign counts, by group and then by key. */
export type Group =
  | "laws"
  | "programs"
  | "instructions"
  | "traps"
  | "backends"
  | "refusals"
  | "weft"
  | "fields"
  | "ways"
  | "opaque"
  | "tiers";

export type Counts = ReadonlyMap<Group, ReadonlyMap<string, number>>;

export class Tally {
  readonly counts = new Map<Group, Map<string, number>>();

  add(group: Group, key: string, amount = 1): void {
    if (!this.counts.has(group)) this.counts.set(group, new Map());
    this.counts.get(group)!.set(key, this.of(group, key) + amount);
  }

  merge(counts: Counts): void {
    for (const [group, keys] of counts)
      for (const [key, amount] of keys) this.add(group, key, amount);
  }

  of(group: Group, key: string): number {
    return this.counts.get(group)?.get(key) ?? 0;
  }

  /** The counts of `keys` in their order, zeros too; or else all that were met, the commonest first. */
  table(group: Group, keys?: readonly string[]): Record<string, number> {
    const met = [...(this.counts.get(group) ?? [])];
    met.sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
    return Object.fromEntries(keys?.map((key) => [key, this.of(group, key)]) ?? met);
  }
}
