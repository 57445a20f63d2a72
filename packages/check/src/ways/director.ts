/**
 * Makes scenes in which an instruction meets chosen conditions. `solve` finds the values that it needs.
 * Putting each in its register, stack or memory is then the same task, for an instruction that writes
 * there; it ends at instructions that make a value from an operand.
 */
import type {
  Definition,
  Key,
  MemoryAccess,
  Operand,
  Storage,
  Term,
  Unknown,
  ValueType,
  Way,
} from "#core";
import { Dice } from "../generate/dice.ts";
import { Mark, type Statement } from "../generate/draft.ts";
import { rangeOf } from "./operands.ts";
import { inputsOf, isHardwired, statementsIn, withOperand } from "./scene.ts";
import type { Input, Scene, Source } from "./scene.ts";
import { accessesOf, termsOf, type MemoryStorage } from "./sighting.ts";
import { edgyValue, equalTo, evaluator, solve, subtermsOf, unknownsIn } from "./solve.ts";
import type { Domain, Goal, Values } from "./solve.ts";
import type { Stage, Take } from "./stage.ts";

/** What is asked of an instruction. */
export interface Direction {
  readonly way: Way;
  /** Besides the way's own conditions. */
  readonly goals?: readonly Goal[];
  /** Values that unknowns must have. */
  readonly fixed?: Values;
  /** The terms whose inputs must be set up; by default, all that the way has. */
  readonly needed?: readonly Term[];
  /** Whether an access may be anywhere. Otherwise it is kept to `isFree` addresses. */
  readonly anywhere?: boolean;
}

/** How many instructions may stand in a chain, each setting up an input of the next. */
const DEPTH = 4;
const MAX_WRITERS = 16;
const SOURCES_KEPT = 50_000;
/** The room that is left for a scene's own code, in a memory that holds it. */
const CODE_ROOM = 1024;
/** A memory that grows is priced by its length, so it is used only this far. */
const GROWN = 256;

/** An instruction that writes a storage, and a take that shows its meaning. */
interface Writer {
  readonly take: Take;
  /** Which of its writes; for a memory, which of its reads. */
  readonly index: number;
}

export class Director {
  readonly #stage: Stage;
  readonly #writers = new Map<Storage, Writer[]>();
  readonly #sources = new Map<Storage, Map<string, Source | undefined>>();

  /** `takes` has one for each instruction that is known to run. */
  constructor(stage: Stage, takes: readonly Take[]) {
    this.#stage = stage;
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

  /** A scene like that of `take` which should do as directed. Only running it shows whether it does. */
  direct(take: Take, direction: Direction, dice: Dice, depth = DEPTH): Scene | undefined {
    const { way, fixed = new Map() as Values, goals = [], needed = termsOf(way) } = direction;
    const unknowns = unknownsIn([...needed, ...way.conditions, ...goals.map(({ term }) => term)]);
    const domain = this.#domainOf(take, fixed);
    const values: Values = new Map();
    for (const term of unknowns) {
      const unknown = term.value as Unknown;
      // Few combinations of a record's fields are values, so it starts as one that has been seen.
      const isRecord =
        unknown.kind === "read" && take.meaning!.readTypes[unknown.read]!.fields.length > 1;
      const isKept = isRecord || (depth < DEPTH && this.#operandOf(take, term) !== undefined);
      const fresh =
        isKept || term.sort === "boxed" ? undefined : domain(term, edgyValue(term.sort, dice));
      values.set(
        term,
        fixed.get(term) ?? fresh ?? take.values.get(term) ?? (term.sort === "float" ? 0 : 0n),
      );
    }
    const accesses = accessesOf(way);
    const isPlaced = ({ address }: MemoryAccess): boolean =>
      goals.some(({ term }) => term === address);
    const placed = direction.anywhere
      ? []
      : accesses.filter((each) => !isPlaced(each) && each.address.known === undefined);
    const inside = placed.map((access) => this.#freeAddress(take, access, dice));
    for (const { address } of placed)
      for (const term of unknownsIn([address]))
        if (!values.has(term)) values.set(term, take.values.get(term) ?? 0n);
    const all = [...way.conditions.map((condition) => equalTo(condition, 1n)), ...goals, ...inside];
    return solve(all, values, domain, dice) ? this.#realise(take, way, values, depth) : undefined;
  }

  /** Statements that put a value in a register, or on top of a stack or a belt. */
  put(
    storage: Storage,
    key: Key | undefined,
    type: ValueType,
    contents: readonly unknown[],
    depth = DEPTH,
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
    depth = DEPTH,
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
            this.direct(seeded!, { way, goals, needed: [] }, Dice.seeded(address), left - 1);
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

  /** Whether a scene may use these bytes for its data. */
  isFree(memory: MemoryStorage, address: number, bytes: number): boolean {
    const { fetchesFrom, encoding } = this.#stage.isa;
    const code = {
      address: encoding?.loadAddress ?? 0,
      size: Math.min(CODE_ROOM, memory.size / 4),
    };
    const taken = [...(memory.devices ?? []), ...(memory === fetchesFrom ? [code] : [])];
    return (
      address + bytes <= (memory.grows ? Math.min(GROWN, memory.size) : memory.size) &&
      !(memory.aligned && address % bytes !== 0) &&
      !taken.some(
        (range) => address < range.address + range.size && range.address < address + bytes,
      )
    );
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
      const scene = this.direct(seeded!, { way, goals, needed: [] }, Dice.seeded(left), left - 1);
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

  #operandOf({ operation }: Take, term: Term): Operand | undefined {
    const unknown = term.value as Unknown;
    const read = unknown.kind === "read" ? operation.behaviour.reads[unknown.read]! : undefined;
    return read?.place.kind === "operand" ? (read.place.operand ?? (read as Operand)) : undefined;
  }

  #inputOf({ scene, operation }: Take, term: Term): number {
    const unknown = term.value as Unknown;
    if (unknown.kind !== "read") return -1;
    // `link` may have given it other reads, but those of storage keep their order.
    const [linked, declared] = [operation.behaviour, scene.statement.definition].map(({ reads }) =>
      reads.flatMap(({ place }, i) => ("storage" in place ? [i] : [])),
    );
    const read =
      linked!.length === declared!.length ? declared![linked!.indexOf(unknown.read)] : undefined;
    return inputsOf(scene.statement).findIndex(
      (input) => input.read === read && input.item === unknown.item,
    );
  }

  #domainOf(take: Take, fixed: Values): Domain {
    const { statement } = take.scene;
    const inputs = inputsOf(statement);
    return (term, wanted) => {
      const unknown = term.value as Unknown;
      const { kind } = unknown;
      if (fixed.has(term) || term.sort === "boxed" || kind === "gas") return undefined;
      if (unknown.kind !== "read" && !this.#writers.has(memoryOf(take, unknown.read)))
        return undefined;
      if (kind === "load") return wanted;
      if (kind === "length")
        return (wanted as bigint) > GROWN ? BigInt(GROWN) : ((wanted as bigint) + 31n) & ~31n;
      const operand = this.#operandOf(take, term);
      if (operand) {
        const range = rangeOf(this.#stage.isa, statement.definition, operand);
        return range && typeof wanted === "bigint"
          ? BigInt.asUintN(term.width, range.wrap(wanted))
          : undefined;
      }
      const input = inputs[this.#inputOf(take, term)];
      return input && !isHardwired(input.storage, input.key) ? wanted : undefined;
    };
  }

  #freeAddress(take: Take, { read, address, value }: MemoryAccess, dice: Dice): Goal {
    const memory = memoryOf(take, read);
    const accepts = (at: bigint): boolean => this.isFree(memory, Number(at), value.width / 8);
    const end = Math.min(memory.grows ? GROWN : Infinity, memory.size, 2 ** address.significant);
    return {
      term: address,
      accepts,
      wanted() {
        // A few neighbourhoods serve all scenes, so that those in one program overlap.
        const near = (): bigint =>
          BigInt(Math.max(0, Math.floor((end * dice.int(1, 4)) / 4) - dice.int(1, 48)));
        return dice.list(8, 8, near).find(accepts) ?? 0n;
      },
    };
  }

  /** The scene in which the unknowns have these values. */
  #realise(take: Take, way: Way, values: Values, depth: number): Scene | undefined {
    let { statement } = take.scene;
    const inputs = inputsOf(statement);
    const changes = new Map<number, Term[]>();
    const prelude: Statement[] = [];
    const valueOf = evaluator((unknown) => values.get(unknown));
    const lengthOf = (read: number): number => {
      const isIt = ({ value }: Term): boolean =>
        (value as Unknown).kind === "length" && (value as { read: number }).read === read;
      const term = [...values.keys()].find(isIt);
      return term ? Number(values.get(term)) : memoryOf(take, read).size;
    };
    for (const [term, value] of values) {
      const unknown = term.value as Unknown;
      const [operand, input] = [this.#operandOf(take, term), this.#inputOf(take, term)];
      const range = operand && rangeOf(this.#stage.isa, statement.definition, operand);
      if (range && typeof value === "bigint") {
        const number = [value, BigInt.asIntN(term.width, value)].find((each) => range.has(each));
        statement = withOperand(statement, operand, range.make(number ?? range.wrap(value)));
      } else if (input >= 0) changes.set(input, [...(changes.get(input) ?? []), term]);
      else if (unknown.kind === "load" || unknown.kind === "length") {
        const memory = memoryOf(take, unknown.read);
        const isLoad = unknown.kind === "load";
        const [at, bytes] = isLoad
          ? [Number(valueOf(term.args[0]!)), term.width / 8]
          : [Number(value) - 1, 1];
        const isLoaded =
          way.loads.some((load) => load.value === term) && at + bytes <= lengthOf(unknown.read);
        const isIdle = !this.#writers.has(memory) || (isLoad ? !isLoaded : at < 0);
        const stores = isIdle
          ? []
          : this.store(memory, at, bytes, isLoad ? (value as bigint) : 1n, depth);
        if (!stores && (depth < DEPTH || value !== 0n)) return undefined;
        prelude.push(...(stores ?? []));
      }
    }

    const sources = inputs.map((input, i) => {
      const terms = changes.get(i);
      if (!terms)
        return input.storage.kind === "registers" && depth < DEPTH
          ? undefined
          : take.scene.sources[i];
      return isHardwired(input.storage, input.key)
        ? undefined
        : (this.#sourceFor(take, i, input, terms, values, depth) ?? null);
    });
    return sources.includes(null)
      ? undefined
      : { ...take.scene, statement, prelude, sources: sources as Scene["sources"] };
  }

  #sourceFor(
    take: Take,
    i: number,
    { item, storage, key }: Input,
    terms: readonly Term[],
    values: Values,
    depth: number,
  ): Source | undefined {
    const { read } = terms[0]!.value as Unknown & { kind: "read" };
    const type = take.meaning!.readTypes[read]!;
    const isList = ["take", "each"].includes(take.operation.behaviour.reads[read]!.place.kind);
    const given = isList ? (take.given[read] as unknown[] | undefined)?.[item] : take.given[read];
    const contents = given === undefined ? type.fields.map((): unknown => 0n) : type.split(given);
    const before = signatureOf(type, contents);
    for (const term of terms)
      contents[(term.value as Unknown & { kind: "read" }).field] = values.get(term);
    const wanted = canonical(type, contents);
    if (!wanted) return undefined;
    const old = take.scene.sources[i];
    if (old && signatureOf(type, wanted) === before && storage.kind !== "registers") return old;
    return this.put(storage, storage.kind === "registers" ? key : undefined, type, wanted, depth);
  }
}

export function memoryOf({ operation }: Take, read: number): MemoryStorage {
  return (operation.behaviour.reads[read]!.place as { storage: Storage }).storage as MemoryStorage;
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

/** The fields as storage would hold them, since a record may drop bits. Undefined if they are no value. */
function canonical(type: ValueType, contents: readonly unknown[]): unknown[] | undefined {
  try {
    return type.split(type.join(contents));
  } catch {
    return undefined;
  }
}

/** Equal for equal values. What is boxed cannot be chosen, and is left out. */
function signatureOf(type: ValueType, contents: readonly unknown[]): string {
  return type.fields.map(({ sort }, i) => (sort === "boxed" ? "" : String(contents[i]))).join();
}

function firstOf<T, U>(items: readonly T[], attempt: (item: T) => U | undefined): U | undefined {
  for (const item of items) {
    const result = attempt(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
