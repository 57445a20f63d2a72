/** Programs that write their own code, for an ISA that fetches from memory. */
import { encode } from "#core";
import type { Chart } from "../ways/chart.ts";
import type { MemoryStorage } from "../ways/sighting.ts";
import type { Dice } from "./dice.ts";
import { programOf, statementsOf, type Draft, type Statement } from "./draft.ts";
import type { Grown } from "./grower.ts";
import { unlessRefused } from "./probe.ts";
import type { StatementMaker } from "./statements.ts";

/** The stores move the instruction that they aim at, so they are made again until it stays. */
const ROUNDS = 4;
const SUBSTITUTE_TRIES = 8;

/**
 * The draft with stores that turn one of its instructions into another of the same size. They stand
 * just before it, just after it (which counts in a loop), or anywhere.
 */
export function withCodeRewritten(
  { draft, run }: Grown,
  chart: Chart,
  maker: StatementMaker,
  dice: Dice,
): Draft | undefined {
  const { isa, survey } = chart.stage;
  const memory = isa.fetchesFrom as MemoryStorage;
  const { straight } = survey.vocabulary;
  if (run.trace.length === 0 || straight.length === 0) return undefined;
  // Picking a step, and not an instruction, favours those in loops.
  const { address, size } = dice.pick(run.trace);
  const index = run.program.instructions.findIndex((each) => each.address === address);
  const victim = statementsOf(draft).filter(({ definition }) => !definition.isDeclaration)[index];
  const encoded = (statement: Statement): Uint8Array | undefined =>
    unlessRefused(() => encode(isa, [statement]));
  const candidates = dice.list(SUBSTITUTE_TRIES, SUBSTITUTE_TRIES, () =>
    encoded(maker.make(dice.pick(straight))),
  );
  const bytes = candidates.find((each) => each?.length === size);
  if (!victim || !bytes) return undefined;

  const value = (memory.bigEndian ? [...bytes] : [...bytes].reverse()).reduce(
    (all, byte) => (all << 8n) | BigInt(byte),
    0n,
  );
  const place = draft.indexOf(victim);
  const at = dice.pick([place, place + 1, dice.int(survey.frame.head.length, place)]);
  for (let [round, target] = [0, address]; round < ROUNDS; round++) {
    const stores = chart.director.store(memory, target, size, value);
    if (!stores) return undefined;
    const edited = draft.toSpliced(at, 0, ...stores);
    const moved = unlessRefused(() => programOf(isa, edited))?.instructions[
      index + (at <= place ? stores.length : 0)
    ];
    if (!moved || moved.address === target) return moved && edited;
    target = moved.address;
  }
  return undefined;
}
