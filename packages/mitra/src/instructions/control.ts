/** Structured control flow. `link` gives each jump its target, and each loop its counter. */
import { behaviour, bits, branch, constant, jump, op, record, registersOf, trap } from "#core";
import type { Behaviour, Bits, Linker, Op } from "#core";
import { isLoop, type Construct, type Structure } from "../analysis/structure.ts";
import type { Context } from "../context.ts";
import { isTrue } from "./checks.ts";
import { a, context, count, depth, items } from "./machine.ts";

/** The iterations that each running loop has left, this one included, by how deep the loop is. */
export const iterations = registersOf<number>({ initial: () => 0 });

/** A count may pass 32 bits. */
export const tally = record(
  { left: bits(64) },
  { unpack: (left: number) => ({ left: BigInt(left) }), pack: ({ left }) => Number(left) },
);
export const tallies = iterations.as(tally);
export type Tally = ReturnType<typeof tally>;

function takeTree(
  run: Context,
  level: number,
  from: number,
  left: number,
): [left: number, skip: boolean] {
  const count = run.takeTree(level, from, left);
  return [count, count === 0];
}

const counted = (n: Bits<64>): [Tally, skip: boolean] => [tally({ left: n }), n.eq(0)];

function enterTreeLoop({
  loopDepth,
  supplier,
}: Pick<Construct, "loopDepth" | "supplier">): Behaviour {
  const from = supplier ? supplier.loopDepth + 1 : 0;
  const left = supplier ? iterations.at(supplier.loopDepth) : constant(1);
  return behaviour({
    reads: [context, constant(loopDepth + 1), constant(from), left],
    writes: [iterations.at(loopDepth)],
    flow: branch(),
    run: takeTree,
  });
}

function enterFixedLoop({ loopDepth }: Pick<Construct, "loopDepth">): Behaviour {
  return behaviour({
    reads: [bits(64).of(count)],
    writes: [tallies.at(loopDepth)],
    flow: branch(),
    run: counted,
  });
}

const countDown = ({ left }: Tally): [Tally, again: boolean] => [
  tally({ left: left.sub(1) }),
  left.gtU(1),
];

function repeat({ loopDepth }: Construct): Behaviour {
  const left = tallies.at(loopDepth);
  const counters = { rounds: 1 };
  return behaviour({ reads: [left], writes: [left], flow: branch(), counters, run: countDown });
}

export const control: Record<string, Op> = {
  unreachable: op({
    code: 0x00,
    doc: "Trap `Unreachable`.",
    run: () => trap("Unreachable", "the program reached `unreachable`"),
  }),
  nop: op({ code: 0x01, doc: "Do nothing." }),
  block: op({ code: 0x02, doc: "Open a construct that runs once, for `br` to leave." }),
  if: op({
    code: 0x03,
    doc: "Run the first arm if a is not 0, otherwise the `else` arm. NaN traps.",
    operands: [a],
    reads: [items.at(a)],
    flow: branch(),
    run: (condition) => !isTrue(condition),
  }),
  else: op({ code: 0x04, doc: "End the first arm of an `if` and begin the second.", flow: jump() }),
  end: op({
    code: 0x05,
    doc: "Close a construct. A loop with iterations left runs again.",
    counters: { rounds: 0 },
  }),
  loop: {
    code: 0x06,
    doc: "Open a loop that takes its count from the next loop tree.",
    ...enterTreeLoop({ loopDepth: 0, supplier: undefined }),
  },
  loop_fixed: {
    code: 0x07,
    doc: "Open a loop that runs n times, possibly 0.",
    operands: [count],
    ...enterFixedLoop({ loopDepth: 0 }),
  },
  br: op({
    code: 0x08,
    doc: "Go past the `end` of construct d, even if it is a loop. 0 is the innermost.",
    operands: [depth],
    flow: jump(),
  }),
  br_if: op({
    code: 0x09,
    doc: "Do `br(d)` if a is not 0. NaN traps.",
    operands: [a, depth],
    reads: [items.at(a)],
    flow: branch(),
    run: isTrue,
  }),
  continue: op({
    code: 0x0a,
    doc: "End the current iteration of construct d, which must be a loop.",
    operands: [depth],
    flow: jump(),
  }),
};

export function linkControl({ constructs, targets }: Structure, linker: Linker): void {
  for (const [pc, construct] of constructs.entries()) {
    if (targets[pc] !== undefined) linker.setTarget(pc, targets[pc]);
    if (!construct || !isLoop(construct)) continue;
    const enter = construct.kind === "loop" ? enterTreeLoop : enterFixedLoop;
    if (pc === construct.start) linker.replace(pc, enter(construct));
    if (pc === construct.end) linker.replace(pc, repeat(construct));
  }
}
