/**
 * The strongly connected components that `roots` reach, in an order in which every edge between
 * two of them goes forward. A node's last successor tends to come right after it. This is Tarjan's
 * algorithm with a stack of its own, since a graph may be deeper than the host's.
 */
export function componentsOf(
  roots: readonly number[],
  successorsOf: (node: number) => readonly number[],
): number[][] {
  const components: number[][] = [];
  const order = new Map<number, number>();
  const unplaced: number[] = [];
  const path: { node: number; successors: readonly number[]; next: number; low: number }[] = [];
  const visit = (node: number): void => {
    order.set(node, unplaced.length);
    path.push({ node, successors: successorsOf(node), next: 0, low: unplaced.length });
    unplaced.push(node);
  };
  for (const root of roots) {
    if (!order.has(root)) visit(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const successor = top.successors[top.next++];
      if (successor !== undefined) {
        if (order.has(successor)) top.low = Math.min(top.low, order.get(successor)!);
        else visit(successor);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, top.low);
      if (top.low !== order.get(top.node)) continue;
      const component = unplaced.splice(top.low);
      for (const node of component) order.set(node, Infinity);
      components.push(component);
    }
  }
  return components.reverse();
}
