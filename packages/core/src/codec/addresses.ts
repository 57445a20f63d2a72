interface Placed {
  readonly address: number;
}

/** The index of the last of `items`, which are in order of address, at or before `address`; or -1. */
export function lastIndexFrom(items: readonly Placed[], address: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle]!.address <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function lastFrom<T extends Placed>(items: readonly T[], address: number): T | undefined {
  return items[lastIndexFrom(items, address)];
}
