/** Where Abacus, the author's deployed runtime, departs from the specification. */
import { family, op, trap, variantOf, type Form, type Stack } from "#core";
import { combined, reduced, scalar, unroll, vector } from "./fusion/unrolled.ts";
import type { Calculator, Held } from "./fusion/unrolled.ts";
import { BINARY, binaryCounters, combine, reduce } from "./instructions/arithmetic.ts";
import { reductionCounters, REDUCTIONS } from "./instructions/arithmetic.ts";
import * as joins from "./instructions/joins.ts";
import { labA, labB, posB } from "./instructions/joins.ts";
import { dropAll } from "./instructions/moves.ts";
import * as structure from "./instructions/structure.ts";
import { context, stack } from "./machine/storage.ts";
import { asList, List, type Value } from "./machine/values.ts";
import { count, pos } from "./syntax/operands.ts";
import { vil, type Vil } from "./vil.ts";

/** The specification's opcode and operands, and its description with a remark added. */
function like(name: string, remark: string): Form {
  const { code, operands, doc, alsoReads } = vil.instructions[name]!;
  return { code, operands, alsoReads, doc: `${doc} ${remark}` };
}

const NOT_TOP = "Position 0 is out of range.";
const NOT_EMPTY = "The stack may not be empty, even for a count of 0.";
const STRICT = "A label that only `lab_B` has traps.";

function refuseTop(position: number): void {
  if (position === 0) trap("OutOfRange", "the other operand cannot be the top itself");
}

/** Applies a join up to the first label of B that A lacks, and traps there. */
function strictly(apply: typeof joins.filter): typeof joins.filter {
  return (join, lists) => {
    const { labelsA, labelsB, pairs } = join;
    let count = pairs.count;
    while (count > 0 && joins.pairAt(pairs, count - 1, lists)[1] !== count - 1) count--;
    apply({ ...join, pairs: { ...pairs, count } }, lists);
    // Abacus stops looking once it has passed A's last label.
    const passed = count === 0 ? 0 : joins.pairAt(pairs, count - 1, lists)[0] + 1;
    if (count === labelsB.length || passed === labelsA.length) return;
    trap("MathUnderflow", `label ${lists.get(labelsB, count)} is in B but not in A`);
  };
}

const strictFilter = strictly(joins.filter);

const reductions = family(REDUCTIONS, (reduction) =>
  op({
    code: reduction.code,
    doc: `Replace a vector by its ${reduction.result}.`,
    reads: [stack.pop, context],
    writes: [stack.push],
    counters: reductionCounters,
    run(list, context) {
      const result = reduce(reduction, list, context);
      context.lists.drop(list);
      return result;
    },
  }),
);

const pops = family(structure.POPS, ({ code, kind, noun }) =>
  op({
    code,
    doc: `Move the last item of ${noun} to the stack, above the list.`,
    reads: [stack.pop, context],
    writes: [stack.push, stack.push],
    run: (list, context) => [list, structure.removeLast(asList(list, kind), context)],
  }),
);

const bounds = family({ MIN: BINARY.MIN, MAX: BINARY.MAX }, ({ code, operator, doc }) =>
  op({
    code,
    doc: `${doc} Both must be scalars, or both vectors. ${NOT_TOP}`,
    operands: [pos],
    reads: [stack.at(pos), stack.pop, context, pos],
    writes: [stack.push],
    counters: binaryCounters,
    run(other, top, context, position) {
      refuseTop(position);
      return combine(operator, top, top instanceof List ? asList(other, "vector") : other, context);
    },
  }),
);

const packs = family(structure.PACKS, ({ kind }, _, name) =>
  op({
    ...like(name, NOT_EMPTY),
    reads: [stack.take(count), stack.at(0), context],
    writes: [stack.push],
    counters: { values: count },
    run: (values, _top, context) => structure.pack(kind, values, context),
  }),
);

/** With one list of labels for both sides, Abacus does not join, and so checks nothing. */
function unchecked(stack: Stack<Value>, labA: number, labB: number): number {
  return labA === labB ? 0 : joins.unchecked(stack, labA, labB);
}

const updates = family(joins.UPDATES, ({ apply }, _, name) => {
  const strict = strictly(apply);
  return op({
    ...like(name, `${STRICT} If \`lab_A\` is \`lab_B\`, this is \`ADD 1\` instead.`),
    reads: [stack.whole, labA, labB, posB, context],
    counters: {
      items: (stack, labA, labB) =>
        labA === labB ? structure.lengthAt(stack) : joins.comparisons(stack, labA, labB),
      unchecked,
    },
    run(stack, labA, labB, posB, context) {
      if (labA === labB) {
        const other = stack.at(1);
        stack.push(combine("add", stack.pop(), other, context));
        return;
      }
      const operands = joins.operandsAt(stack, labA, labB, posB);
      refuseTop(posB);
      joins.join(stack.at(0), operands, context, strict);
    },
  });
});

const others = {
  SWAP: op({
    ...like("SWAP", NOT_TOP),
    reads: [stack.at(pos), stack.at(0), pos],
    writes: [stack.at(0), stack.at(pos)],
    run(other, top, position) {
      refuseTop(position);
      return [other, top];
    },
  }),

  POPN: op({
    ...like("POPN", NOT_EMPTY),
    reads: [stack.take(count), stack.at(0), context],
    counters: { values: count },
    run(values, _top, context) {
      dropAll(values, context);
    },
  }),

  T: op({
    ...like("T", "`T 1` is UNPK."),
    reads: [stack.whole, count, context],
    counters: structure.transposeCounters,
    run(stack, count, context) {
      if (count === 1) structure.unpack(stack, context);
      else structure.transpose(stack, count, context);
    },
  }),

  LUNION: op({
    ...like("LUNION", NOT_TOP),
    reads: [stack.at(pos), stack.pop, context, pos],
    writes: [stack.push],
    counters: joins.unionCounters,
    run(other, top, context, position) {
      refuseTop(position);
      return joins.union(top, other, context);
    },
  }),

  JFLT: op({
    ...like("JFLT", `${STRICT} If \`lab_A\` is \`lab_B\`, nothing is done or checked.`),
    reads: [stack.whole, labA, labB, context],
    counters: {
      items: (stack, labA, labB) => (labA === labB ? 0 : joins.comparisons(stack, labA, labB)),
      unchecked,
    },
    run(stack, labA, labB, context) {
      if (labA === labB) return;
      const operands = joins.operandsAt(stack, labA, labB);
      joins.join(stack.at(0), operands, context, strictFilter);
    },
  }),
};

// In a fused loop these differ from the specification's only in what they read and write.
for (const name of ["VSUM", "VMIN", "VMAX"] as const) {
  unroll(reductions[name], (value: Held, math: Calculator) => reduced(name, value, math));
}
for (const name of ["MIN", "MAX"] as const) {
  unroll(bounds[name], (other: Held, top: Held, math: Calculator) =>
    combined(BINARY[name].operator, top, other, math),
  );
}
unroll(pops.VPOP, (list: Held) => [vector(list).slice(0, -1), vector(list).at(-1)]);
unroll(packs.PKV, (values: Held[]) => values.map(scalar));
unroll(others.SWAP, (other: Held, top: Held) => [other, top]);
unroll(others.POPN, () => undefined);

export const vilAbacus: Vil = variantOf(vil, {
  id: "vil-abacus",
  doc: "VIL as Abacus, its author's deployed runtime, runs it.",
  instructions: { ...reductions, ...pops, ...bounds, ...packs, ...updates, ...others },
  traps: {
    ...vil.traps,
    OutOfRange: "No such register, no item to remove, or position 0 where it is not allowed.",
    MathUnderflow: "A join's list B has a label that list A lacks.",
  },
});
