import type { Definition, Frame, Isa, Storage } from "#core";
import type { Dice } from "../generate/dice.ts";
import { Mark, programOf, statementsOf, type Draft, type Statement } from "../generate/draft.ts";
import { probeProgram, type Probe } from "../generate/probe.ts";
import { StatementMaker } from "../generate/statements.ts";
import type { Survey } from "../generate/survey.ts";
import { kindOf } from "./classes.ts";
import { growthOf, inputsOf, isHardwired, scriptOf, withOperand } from "./scene.ts";
import type { Scene, Source } from "./scene.ts";
import { sightingOf, writtenBy, type Sighting } from "./sighting.ts";

/** One run of a scene. */
export interface Take extends Sighting {
  readonly scene: Scene;
  /** The scene without the frame that every program needs. */
  readonly body: Draft;
  readonly run: Probe;
  /** The instruction's place in the run's trace. */
  readonly step: number;
  /** The trap that the instruction itself ended in, if it did. */
  readonly trap: string | undefined;
  /** What it left in each place that it writes; nothing if it trapped. */
  readonly written: readonly unknown[];
  /** The address of the scene's partner. */
  readonly landing: number;
}

/** A value that is known to be had from a source. */
export interface Prop extends Source {
  readonly value: unknown;
}

/** A scene is short, so one that takes more steps than this has gone astray. */
export const SCENE_STEPS = 300;
const MAX_PROP_LENGTH = 8;
/** Positions and counts are kept this small if they can be, since each needs a value to be set up. */
const FEW = 3;
const OPERAND_TRIES = 12;

/** Runs scenes, and keeps a store of the values that they have been seen to make. */
export class Stage {
  readonly isa: Isa;
  readonly survey: Survey;
  /** The input that every scene is given, as JSON. */
  readonly input: unknown;
  /** By storage, and then by the broad kind of value, so that each kind is picked as often. */
  readonly #props = new Map<Storage, Map<string, Map<string, Prop>>>();
  readonly #watch: (draft: Draft) => unknown;

  /** `watch` sees each program before it runs. */
  constructor(survey: Survey, input: unknown, watch: (draft: Draft) => unknown) {
    this.isa = survey.isa;
    this.survey = survey;
    this.input = input;
    this.#watch = watch;
  }

  /** Undefined if the program is refused, or does not come to the instruction. */
  run(scene: Scene): Take | undefined {
    const { draft: body, statement } = scriptOf(scene);
    const draft = this.survey.framed(body);
    const indexOf = (item: Statement | Mark): number =>
      statementsOf(draft.slice(0, draft.lastIndexOf(item))).filter(
        (each) => !each.definition.isDeclaration,
      ).length;
    this.#watch(draft);
    try {
      const program = programOf(this.isa, draft);
      const addressOf = (item: Statement | Mark): number =>
        program.instructions[indexOf(item)]?.address ?? program.endAddress;
      const address = addressOf(statement);
      let seen: { frame: Frame; sighting: Sighting; step: number; written?: unknown[] } | undefined;
      const run = probeProgram(program, this.input, SCENE_STEPS, (frame) => {
        const { instruction } = frame.code.operations[frame.pc]!;
        if (seen) seen.written ??= writtenBy(seen.sighting.operation, seen.frame);
        else if (
          instruction.address === address &&
          instruction.definition === statement.definition
        ) {
          seen = { frame, sighting: sightingOf(frame), step: frame.meter.steps };
        }
      });
      if (!run || !seen) return undefined;
      const trap = seen.written ? undefined : run.report.trap?.code;
      const written = seen.written ?? (trap ? [] : writtenBy(seen.sighting.operation, seen.frame));
      return {
        ...seen.sighting,
        scene,
        body,
        run,
        step: seen.step,
        trap,
        written,
        landing: addressOf(scene.partner),
      };
    } catch {
      // The laws report a plugin that throws. Here it is one more scene that fails.
      return undefined;
    }
  }

  /** An instruction with random operands, and nothing set up. The registers that it names differ. */
  bare(definition: Definition, dice: Dice): Scene {
    const { vocabulary } = this.survey;
    const [made, partner] = this.survey.aim(new StatementMaker(vocabulary, dice), definition);
    let statement = made;
    const taken: unknown[] = [];
    for (const [i, operand] of definition.operands.entries()) {
      const storage = vocabulary.pointers.get(operand);
      const isPoor = (value: unknown): boolean =>
        storage?.kind === "registers"
          ? taken.includes(value) || isHardwired(storage, value as number)
          : storage !== undefined && Number(value) > FEW;
      for (let tries = 0; tries < OPERAND_TRIES && isPoor(statement.operands[i]); tries++) {
        statement = withOperand(statement, operand, operand.sample(dice));
      }
      if (storage) taken.push(statement.operands[i]);
    }
    return { statement, partner, sources: [], prelude: [], skipped: [], coda: [] };
  }

  /** The scene, with a value from the store for each input that has no source. */
  furnished(scene: Scene, dice: Dice): Scene {
    let kind: string | undefined;
    const sources = inputsOf(scene.statement).map(({ storage, key, operand }, i) => {
      const kinds = this.#props.get(storage);
      if (scene.sources[i] || !kinds) return scene.sources[i];
      // Most instructions want values of one kind.
      kind =
        kind !== undefined && kinds.has(kind) && !dice.oneIn(3)
          ? kind
          : dice.pick([...kinds.keys()]);
      const isFixed = storage.kind === "registers" && !operand;
      const fitting = [...kinds.get(kind)!.values()].filter((prop) => !isFixed || prop.key === key);
      return fitting.length > 0 ? dice.pick(fitting) : undefined;
    });
    return { ...scene, sources };
  }

  propsIn(storage: Storage): Prop[] {
    return [...(this.#props.get(storage)?.values() ?? [])].flatMap((props) => [...props.values()]);
  }

  /** Keeps the value that a take left on top, or in a register, if `classOf` finds it new. */
  learn({ body, scene, written, operation, run }: Take, classOf: (value: unknown) => string): void {
    const statements = statementsOf(body);
    const isUsable = operation.flow === "next" && scene.partner instanceof Mark && !run.report.trap;
    if (!isUsable || statements.length > MAX_PROP_LENGTH) return;
    const last = statements.at(-1)!;
    const { writes } = last.definition;
    writes.forEach(({ place }, i) => {
      if (!("storage" in place) || written[i] === undefined) return;
      const { storage } = place;
      const isBuried = writes
        .slice(i + 1)
        .some((later) => "storage" in later.place && later.place.storage === storage);
      const isOnTop =
        place.kind === "push" &&
        !isBuried &&
        (storage.kind === "belt" || growthOf(statements, storage) === 1);
      const index = storage.kind === "registers" && place.kind === "at" ? place.index : undefined;
      if (!isOnTop && index === undefined) return;
      const key =
        typeof index === "object"
          ? (last.operands[last.definition.operands.indexOf(index)] as number)
          : index;
      const kinds = this.#props.get(storage) ?? new Map<string, Map<string, Prop>>();
      const props = kinds.get(kindOf(written[i])) ?? new Map<string, Prop>();
      this.#props.set(storage, kinds.set(kindOf(written[i]), props));
      const name = `${typeof index === "object" ? "" : (key ?? "")} ${classOf(written[i])}`;
      if ((props.get(name)?.statements.length ?? Infinity) > statements.length) {
        props.set(name, { statements, key, value: written[i] });
      }
    });
  }
}
