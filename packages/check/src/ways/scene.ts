/** A scene is a short program for one instruction: what sets up its inputs, and then the instruction. */
import type { Index, Key, Operand, Place, Storage } from "#core";
import { Mark, statementsOf, type Draft, type Statement } from "../generate/draft.ts";

/** Statements that leave one value in a register, or on top of a stack or a belt. */
export interface Source {
  readonly statements: readonly Statement[];
  /** The register. */
  readonly key?: Key;
}

/** One value that an instruction reads from storage. */
export interface Input {
  readonly read: number;
  /** Its place in a read of several values; otherwise 0. */
  readonly item: number;
  readonly storage: Storage;
  /** A register's key, or a position counted from the top. */
  readonly key: Key;
  /** The operand that gives the key, if one does. */
  readonly operand: Operand | undefined;
}

export interface Scene {
  readonly statement: Statement;
  /** What stands where it jumps or ends. */
  readonly partner: Statement | Mark;
  /** One for each of `inputsOf(statement)`. An input that has none keeps the value it starts with. */
  readonly sources: readonly (Source | undefined)[];
  /** What fills the memory, before all else. */
  readonly prelude: readonly Statement[];
  /** What stands between it and its partner, so that a jump has something to skip. */
  readonly skipped: readonly Statement[];
  /** What comes after the partner. */
  readonly coda: readonly Statement[];
}

/** The deepest position of a stack that is filled. */
const MAX_DEPTH = 32;

const inputsByStatement = new WeakMap<Statement, readonly Input[]>();

export function inputsOf(statement: Statement): readonly Input[] {
  if (!inputsByStatement.has(statement)) inputsByStatement.set(statement, findInputs(statement));
  return inputsByStatement.get(statement)!;
}

function findInputs(statement: Statement): Input[] {
  const popped = new Map<Storage, number>();
  // From the last read to the first, since the last pop takes the top.
  const inputs = [...statement.definition.reads.entries()].reverse().map(([read, { place }]) => {
    if (!("storage" in place) || place.storage.kind === "memory") return [];
    const { storage } = place;
    let keys = keysIn(statement, place);
    if (place.kind === "pop" || place.kind === "take") {
      const [above, count] = [popped.get(storage) ?? 0, place.kind === "pop" ? 1 : Number(keys[0])];
      popped.set(storage, above + count);
      keys = Array.from({ length: Math.min(count, MAX_DEPTH) }, (_, i) => above + count - 1 - i);
    }
    const operand =
      place.kind === "at" && typeof place.index === "object" ? place.index : undefined;
    return keys.map((key, item) => ({ read, item, storage, key, operand }));
  });
  return inputs.reverse().flat();
}

function keysIn({ definition, operands }: Statement, place: Place): Key[] {
  const valueOf = (operand: unknown): unknown =>
    operands[definition.operands.indexOf(operand as Operand)];
  const keyOf = (index: Index): Key =>
    typeof index === "object" ? (valueOf(index) as Key) : index;
  if (place.kind === "at" || place.kind === "take") return [keyOf(place.index)];
  if (place.kind !== "each") return [];
  return "place" in place.keys ? [...(valueOf(place.keys) as Key[])] : place.keys.map(keyOf);
}

export function withOperand(
  { definition, operands }: Statement,
  operand: Operand,
  value: unknown,
): Statement {
  return { definition, operands: operands.with(definition.operands.indexOf(operand), value) };
}

export function isHardwired(storage: Storage, key: Key): boolean {
  return storage.kind === "registers" && Object.hasOwn(storage.hardwired ?? {}, key);
}

/** How much deeper some statements leave a stack, or how far they move a belt on. */
export function growthOf(statements: readonly Statement[], storage: Storage): number {
  let growth = 0;
  for (const statement of statements) {
    for (const { place } of [...statement.definition.reads, ...statement.definition.writes]) {
      if (!("storage" in place) || place.storage !== storage) continue;
      if (place.kind === "push") growth++;
      if (place.kind === "pop") growth--;
      if (place.kind === "take") growth -= Number(keysIn(statement, place)[0]);
    }
  }
  return growth;
}

/** The scene's statements, and among them the instruction as it has come to be. */
export function scriptOf(scene: Scene): { draft: Draft; statement: Statement } {
  const { sources, prelude, skipped, partner, coda } = scene;
  let { statement } = scene;
  const fed = inputsOf(statement).flatMap((input, i) =>
    sources[i] ? [{ ...input, source: sources[i] }] : [],
  );
  const ofKind = (kind: Storage["kind"]): typeof fed =>
    fed.filter(({ storage }) => storage.kind === kind);

  const setup = [...prelude];
  for (const stack of new Set(ofKind("stack").map(({ storage }) => storage))) {
    const inputs = fed.filter(({ storage }) => storage === stack);
    const deepest = Math.min(Math.max(...inputs.map(({ key }) => Number(key))), MAX_DEPTH);
    for (let position = deepest; position >= 0; position--) {
      // A position that is not read gets a value that is, though not that of its neighbour above.
      const input = inputs.find(({ key }) => key === position) ?? inputs.at(-1)!;
      setup.push(...input.source.statements);
    }
  }
  for (const { source, operand } of inOrder(ofKind("registers"))) {
    setup.push(...source.statements);
    if (operand) statement = withOperand(statement, operand, source.key);
  }
  const onBelts = ofKind("belt").sort((a, b) => Number(b.key) - Number(a.key));
  onBelts.forEach(({ storage, source, operand }, i) => {
    setup.push(...source.statements);
    const later = onBelts.slice(i + 1).flatMap((each) => each.source.statements);
    if (operand) statement = withOperand(statement, operand, growthOf(later, storage));
  });
  return { draft: [...setup, statement, ...skipped, partner, ...coda], statement };
}

/** Orders the sources of registers so that, where it can be done, none overwrites an earlier one. */
function inOrder<T extends { storage: Storage; source: Source }>(inputs: readonly T[]): T[] {
  const left = inputs.toSorted((a, b) => b.source.statements.length - a.source.statements.length);
  const overwrites = (writer: T, { storage, source: { key } }: T): boolean =>
    writer.source.statements.some((statement) =>
      statement.definition.writes.some(
        ({ place }) =>
          "storage" in place && place.storage === storage && keysIn(statement, place)[0] === key,
      ),
    );
  return inputs.map(() => {
    const first = left.findIndex(
      (input) => !left.some((other) => other !== input && overwrites(other, input)),
    );
    return left.splice(Math.max(first, 0), 1)[0]!;
  });
}

/** For a scene whose instruction does not jump. */
export function statementsIn(scene: Scene): Statement[] {
  return statementsOf(scriptOf(scene).draft);
}
