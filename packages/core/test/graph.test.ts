import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, blocksOf, flowGraphOf, solve } from "#core";
import { stacker } from "./toys.ts";

const graphs = fc
  .integer({ min: 1, max: 20 })
  .chain((size) =>
    fc.array(fc.array(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }),
  );

function reachedFrom(edges, start) {
  const reached = new Set([start]);
  for (const node of reached) for (const to of edges[node]) reached.add(to);
  return reached;
}

test.each([false, true])("the solver finds what each node reaches (backward: %s)", (backward) => {
  fc.assert(
    fc.property(graphs, fc.boolean(), (edges, inNumberOrder) => {
      const masks = solve({
        size: edges.length,
        successorsOf: (node) => edges[node],
        backward,
        inNumberOrder,
        initial: edges.map((_, node) => [node, 1 << node]),
        transfer: (_, mask) => mask,
        join: (known, arriving) => known | arriving,
      });
      const leads = (a, b) =>
        backward ? reachedFrom(edges, b).has(a) : reachedFrom(edges, a).has(b);
      expect(masks).toEqual(
        edges.map((_, to) => edges.reduce((mask, _, from) => mask | (+leads(from, to) << from), 0)),
      );
    }),
  );
});

test("the solver visits each node of a graph without loops once, however it is numbered", () => {
  const size = 50_000;
  let visits = 0;
  const longest = solve({
    size,
    successorsOf: (node) => [node - 2, node - 1].filter((to) => to >= 0),
    initial: [[size - 1, 0]],
    transfer: (_, length) => (visits++, length + 1),
    join: (known, arriving) => Math.max(known, arriving),
  });
  expect([longest[0], visits]).toEqual([size - 1, size]);
});

test("blocks start at targets, after jumps, and where asked", () => {
  const exits = { 2: [1, 3] };
  const { blocks } = blocksOf(9, (pc) => exits[pc], { startsAt: (pc) => pc === 4, longest: 3 });
  expect(blocks.map(({ start, successors }) => [start, ...successors])).toEqual([
    [0, 1],
    [1, 1, 2],
    [3, 3],
    [4, 4],
    [7, 5],
    [9],
  ]);
});

test("a program's graph follows calls and returns", () => {
  const { blocks } = flowGraphOf(assemble(stacker, "call f\nhalt\nf: one\nret"));
  expect(blocks.map(({ successors }) => successors)).toEqual([[2], [], [1], []]);
});
