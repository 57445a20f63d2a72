/**
 * Finds statements that put a given value in a register, a stack or a memory. It takes an instruction that
 * writes there, and has the director set up that one's inputs in turn; the chain ends at instructions
 * that make a value from an operand.
 */
import type { Definition, Key, Operand, Storage, ValueType } from "#core";
import { Dice } from "../generate/dice.ts";
import { Mark, type Statement } from "../generate/draft.ts";
import { signatureOf } from "./contents.ts";
import type { Director } from "./director.ts";
import { rangeOf } from "./operands.ts";
import { inputsOf, statementsIn, withOperand, type Source } from "./scene.ts";
import { termsOf, type MemoryStorage } from "./sighting.ts";
import { equalTo, subtermsOf } from "./solve.ts";
import type { Stage, Take } from "./stage.ts";

const MAX_WRITERS = 16;
const SOURCES_KEPT = 50_000;

/** An instruction that writes a storage, and a take that shows its meaning. */
interface Writer {
  readonly take: Take;
  /** Which of its writes; for a memory, which of its reads. */
  readonly index: number;
}

export class Supplier {
  readonly #stage: Stage;
  readonly #director: Director;
  readonly #writers = new Map<Storage, Writer[]>();
  readonly #sources = new Map<Storage, Map<string, Source | undefined>>();

  /** `takes` has one for each instruction that is known to run. */
  constructor(stage: Stage, takes: readonly Take[], director: Director) {
    this.#stage = stage;
    this.#director = director;
    const usable = takes.filter(
      ({ scene, operation }) => operation.flow === "next" && scene.partner instanceof Mark,
    );
    const weights = new Map(usable.map((take) => [take, weightOf(take)]));
    for (const take of usable.sort((a, b) => weights.get(a)! - weights.get(b)!)) {
      const { reads, writes } = take.scene.statement.definition;
      const stored = take.meaning?.effects?.stores.map(({ read }) => read) ?? [];
      const places = [
        ...writes.entries(),
        ...[...reads.entries()].filter(([i]) => stored.includes(i)),
      ];
      for (const [index, { place }] of places) {
        if (!("storage" in place) || (place.kind === "at" && place.storage.kind !== "registers"))
          continue;
        this.#writers.set(place.storage, [
          ...(this.#writers.get(place.storage) ?? []),
          { take, index },
        ]);
      }
    }
  }

  /** Statements that put a value in a register, or on top of a stack or a belt. */
  put(
    storage: Storage,
    key: Key | undefined,
    type: ValueType,
    contents: readonly unknown[],
    depth: number,
  ): Source | undefined {
    const name = `${key ?? ""} ${signatureOf(type, contents)}`;
    return this.#remembered(storage, name, depth, (left) => {
      const writers = this.#writersOf(storage, key);
      const attempt = (writer: Writer): Source | undefined => {
        const statements = this.#write(writer, key, type, contents, left);
        return statements && { statements, key };
      };
      const isIt = ({ key: own, value }: Source & { value: unknown }): boolean =>
        own === key && signatureOf(type, type.split(value)) === signatureOf(type, contents);
      return (
        firstOf(writers, attempt) ??
        (left === 1 ? this.#stage.propsIn(storage).find(isIt) : undefined)
      );
    });
  }

  /** Statements that put `value`, of so many bytes, in a memory. */
  store(
    memory: MemoryStorage,
    address: number,
    bytes: number,
    value: bigint,
    depth: number,
  ): readonly Statement[] | undefined {
    const whole = this.#remembered(memory, `${address} ${bytes} ${value}`, depth, (left) =>
      firstOf(this.#writersOf(memory), ({ take, index }) =>
        firstOf(take.meaning!.ways, (way) => {
          const [access, other] = way.ending.kind === "done" ? way.ending.stores : [];
          if (other || access?.read !== index || access.value.width !== 8 * bytes) return undefined;
          const isInReach = address < 2 ** access.address.significant;
          if (!isInReach || (left === 1 && inputsOf(take.scene.statement).length > 0))
            return undefined;
          const goals = [equalTo(access.address, BigInt(address)), equalTo(access.value, value)];
          const seeded = this.#seeded(take, take.scene.statement, BigInt(address));
          const scene =
            seeded?.meaning === take.meaning &&
            this.#director.direct(
              seeded!,
              { way, goals, needed: [] },
              Dice.seeded(address),
              left - 1,
            );
          return scene ? { statements: statementsIn(scene) } : undefined;
        }),
      ),
    );
    if (whole || bytes === 1) return whole?.statements;
    const parts = Array.from({ length: bytes }, (_, i) => {
      const shift = 8 * (memory.bigEndian ? bytes - 1 - i : i);
      return this.store(memory, address + i, 1, BigInt.asUintN(8, value >> BigInt(shift)), depth);
    });
    return parts.includes(undefined) ? undefined : (parts.flat() as Statement[]);
  }

  /** Whether any instruction is known that writes this storage. */
  canWrite(storage: Storage): boolean {
    return this.#writers.has(storage);
  }

  /** Tries short chains before long ones. It depends only on its arguments, so runs can be replayed. */
  #remembered(
    storage: Storage,
    name: string,
    depth: number,
    make: (left: number) => Source | undefined,
  ): Source | undefined {
    const known = this.#sources.get(storage) ?? new Map<string, Source | undefined>();
    this.#sources.set(storage, known);
    if (known.size > SOURCES_KEPT) known.clear();
    for (let left = 1; left <= depth; left++) {
      const key = `${left} ${name}`;
      if (!known.has(key)) known.set(key, make(left));
      if (known.get(key)) return known.get(key);
    }
    return undefined;
  }

  #writersOf(storage: Storage, key?: Key): Writer[] {
    const fits = ({ take, index }: Writer): boolean => {
      const place = take.scene.statement.definition.writes[index]?.place;
      return (
        key === undefined ||
        (place?.kind === "at" && (typeof place.index === "object" || place.index === key))
      );
    };
    const all = (this.#writers.get(storage) ?? []).filter(fits);
    return all.filter(
      ({ take }, i) => i < MAX_WRITERS || isFeeder(take.scene.statement.definition),
    );
  }

  /** One attempt of `put`, by one instruction with at most `left - 1` others in a chain before it. */
  #write(
    { take, index }: Writer,
    key: Key | undefined,
    type: ValueType,
    contents: readonly unknown[],
    left: number,
  ): Statement[] | undefined {
    let { statement } = take.scene;
    const { definition } = statement;
    const { place } = definition.writes[index]!;
    if (place.kind === "at" && typeof place.index === "object")
      statement = withOperand(statement, place.index, key);
    const numbers = contents.filter((content) => typeof content === "bigint");
    if (isFeeder(definition) && left === 1) {
      const fed = this.#feed(take, statement, index, type, contents);
      if (fed) return [fed];
    }
    if (!take.meaning?.effects || (isFeeder(definition) && left > 1)) return undefined;

    // It reads a register that is wired to a value, or else the one that it is about to overwrite.
    const { storage } = place as { storage: Storage };
    const wired =
      storage.kind === "registers" ? Object.keys(storage.hardwired ?? {}).map(Number) : [];
    const own = inputsOf(statement).filter(
      (input) => input.storage === storage && input.operand && key !== undefined,
    );
    if (own.length > 1 || (left === 1 && own.length !== inputsOf(statement).length))
      return undefined;
    const from = left === 1 ? wired[0] : key;
    if (own[0] && from === undefined) return undefined;
    if (own[0] && own[0].operand !== (place as { index?: unknown }).index)
      statement = withOperand(statement, own[0].operand!, from);

    const seeded = this.#seeded(take, statement, numbers.at(-1) ?? 0n);
    return firstOf(seeded?.meaning?.ways.slice(0, MAX_WRITERS) ?? [], (way) => {
      if (way.ending.kind !== "done" || way.ending.stores.length > 0) return undefined;
      const fields = way.ending.results[index]!;
      if (fields.some(({ sort }) => sort === "float")) return undefined;
      const goals = fields.flatMap((term, i) =>
        term.sort === "boxed" ? [] : [equalTo(term, contents[i] as bigint)],
      );
      const scene = this.#director.direct(
        seeded!,
        { way, goals, needed: [] },
        Dice.seeded(left),
        left - 1,
      );
      return scene && statementsIn(scene);
    });
  }

  /** Tries the value's own numbers as the operand, and so needs no meaning. */
  #feed(
    take: Take,
    statement: Statement,
    index: number,
    type: ValueType,
    contents: readonly unknown[],
  ): Statement | undefined {
    const wanted = signatureOf(type, contents);
    const gives = ({ written }: Take): string | undefined =>
      written[index] === undefined ? undefined : signatureOf(type, type.split(written[index]));
    const [operand] = this.#immediatesOf(statement.definition);
    const attempt = (candidate: Statement): Statement | undefined => {
      const result = this.#stage.run({ ...take.scene, statement: candidate });
      return result && gives(result) === wanted ? candidate : undefined;
    };
    if (!operand) {
      if (gives(take) === wanted) return statement;
      // An operand that is no integer may be a literal of the machine's own values.
      const { definition } = statement;
      const literal = definition.operands.find(
        (each) => !this.#stage.survey.vocabulary.pointers.has(each),
      );
      return literal && attempt(withOperand(statement, literal, type.join(contents)));
    }
    const range = rangeOf(this.#stage.isa, statement.definition, operand)!;
    const candidates = type.fields.flatMap(({ sort }, i) => {
      const content =
        sort === "float" && Number.isInteger(contents[i])
          ? BigInt(contents[i] as number)
          : contents[i];
      if (typeof content !== "bigint") return [];
      const readings = [content, BigInt.asIntN(typeof sort === "number" ? sort : 64, content)];
      // One that loads the upper bits of a word takes the value without its lower ones.
      const shift =
        BigInt(typeof sort === "number" ? sort : 0) -
        BigInt((range.max - range.min).toString(2).length);
      const isRound = shift > 0n && BigInt.asUintN(Number(shift), content) === 0n;
      return isRound ? [...readings, ...readings.map((each) => each >> shift)] : readings;
    });
    // A record may hold one number in two fields, the low half first.
    type.fields.forEach(({ sort }, i) => {
      const [low, high] = [contents[i], contents[i + 1]];
      const isPair = typeof low === "bigint" && typeof high === "bigint" && high !== 0n;
      if (isPair) candidates.push((high << BigInt(sort)) | low);
    });
    return firstOf(
      [...new Set(candidates)].filter((each) => range.has(each)),
      (number) => attempt(withOperand(statement, operand, range.make(number))),
    );
  }

  /** A take of `statement` whose immediates hold the low bits of `number`, which leaves the rest round. */
  #seeded(take: Take, statement: Statement, number: bigint): Take | undefined {
    const { definition } = statement;
    for (const operand of this.#immediatesOf(definition)) {
      const range = rangeOf(this.#stage.isa, definition, operand)!;
      statement = withOperand(statement, operand, range.make(range.wrap(number)));
    }
    const sources = inputsOf(statement).map(({ storage }, i) =>
      storage.kind === "registers" ? undefined : take.scene.sources[i],
    );
    return this.#stage.run({ ...take.scene, statement, sources });
  }

  #immediatesOf(definition: Definition): Operand[] {
    const { isa, survey } = this.#stage;
    return definition.operands.filter(
      (each) => !survey.vocabulary.pointers.has(each) && rangeOf(isa, definition, each),
    );
  }
}

/** It makes a value from nothing but its operands. */
function isFeeder({ reads }: Definition): boolean {
  return reads.every(({ place }) => place.kind === "operand" || place.kind === "constant");
}

/** Those that need little and do little are tried first. */
function weightOf({ scene, meaning }: Take): number {
  const terms = subtermsOf(meaning?.ways.flatMap(termsOf) ?? []);
  const needs = inputsOf(scene.statement).length + 2 * (meaning?.loads.length ?? 0);
  const isTraced = meaning?.effects !== undefined || isFeeder(scene.statement.definition);
  return isTraced ? 1000 * needs + terms.size : Number.MAX_SAFE_INTEGER;
}

function firstOf<T, U>(items: readonly T[], attempt: (item: T) => U | undefined): U | undefined {
  for (const item of items) {
    const result = attempt(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
