/**
 * The input's loop trees as a table in a memory, so that specialised code enters a `loop` without
 * leaving WebAssembly. `reference` takes them from the context, with `Context.takeTree`.
 */
import { behaviour, bits, branch, constant, memoryOf, record, registersOf } from "#core";
import type { Behaviour, Bits, Machine, Memory } from "#core";
import type { Construct } from "./analysis/structure.ts";
import { missingTree, type Context } from "./context.ts";
import type { LoopTree } from "./input/loop-tree.ts";
import { tallies, tally, type Tally } from "./instructions/control.ts";

const [word, long] = [bits(32), bits(64)];

/** A tree has its count, where its rows are, and the distance between two: 0 if one serves for all. */
const TREE = { iterations: 0, rows: 8, stride: 12, size: 16 };
/** A row has its number of trees, and where the first of them is. */
const ROW = { length: 0, trees: 4, size: 8 };

const table = memoryOf({ size: 2 ** 28, grows: true });

/** For each running loop, by level: its tree, and how many trees were taken when so many iterations were left. */
const supply = record({ tree: word, taken: word, left: long });
const supplies = registersOf({ type: supply });
type Supply = ReturnType<typeof supply>;

function takeTree(
  memory: Memory,
  from: Supply,
  { left }: Tally,
  isOutermost: boolean,
): [Supply, Supply, Tally, boolean] {
  const field = (at: Bits<32>, offset: number): Bits<32> => memory.load(word, at.add(offset));
  const iteration = memory.load(long, from.tree.add(TREE.iterations)).sub(left).truncate(32);
  const row = field(from.tree, TREE.rows).add(iteration.mul(field(from.tree, TREE.stride)));
  const [taken, length] = [from.left.eq(left) ? from.taken : word(0), field(row, ROW.length)];
  if (taken.geU(length)) missingTree(isOutermost, taken.add(1).toString(), length.toString());
  const tree = field(row, ROW.trees).add(taken.mul(TREE.size));
  const count = memory.load(long, tree.add(TREE.iterations));
  return [
    supply({ tree: from.tree, taken: taken.add(1), left }),
    supply({ tree, left: count }),
    tally({ left: count }),
    count.eq(0),
  ];
}

export function enterTreeLoop({ loopDepth, supplier }: Construct): Behaviour {
  const from = supplies.at(supplier ? supplier.loopDepth + 1 : 0);
  return behaviour({
    reads: [
      table,
      from,
      supplier ? tallies.at(supplier.loopDepth) : tally.of(constant(1)),
      constant(!supplier),
    ],
    writes: [from, supplies.at(loopDepth + 1), tallies.at(loopDepth)],
    flow: branch(),
    run: takeTree,
  });
}

/** The program itself is the tree at address 0: a loop of one iteration. */
export function writeTreeTable(machine: Machine): void {
  const trees: LoopTree[] = [{ iterations: 1, rows: [(machine.context as Context).input.loops] }];
  let rowCount = 0;
  for (const { rows } of trees) {
    rowCount += rows.length;
    for (const row of rows) for (const tree of row) trees.push(tree);
  }
  const view = new DataView(new ArrayBuffer(trees.length * TREE.size + rowCount * ROW.size));
  let [nextTree, nextRow] = [TREE.size, trees.length * TREE.size];
  trees.forEach(({ iterations, rows }, i) => {
    view.setBigUint64(i * TREE.size + TREE.iterations, BigInt(iterations), true);
    view.setUint32(i * TREE.size + TREE.rows, nextRow, true);
    view.setUint32(i * TREE.size + TREE.stride, rows.length === 1 ? 0 : ROW.size, true);
    for (const { length } of rows) {
      view.setUint32(nextRow + ROW.length, length, true);
      view.setUint32(nextRow + ROW.trees, nextTree, true);
      nextRow += ROW.size;
      nextTree += length * TREE.size;
    }
  });
  // Growing counts the bytes as the guest's, which these are not.
  machine.host.release(view.byteLength);
  machine.of(table).grow(view.byteLength);
  machine.of(table).write(0, new Uint8Array(view.buffer));
}
