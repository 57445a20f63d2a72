/**
 * Makes scenes in which an instruction meets chosen conditions. `solve` finds the values that it needs.
 * The `Supplier` then puts each in its register, stack or memory.
 */
import type { MemoryAccess, Operand, Storage, Term, Unknown, Way } from "#core";
import { Dice } from "../generate/dice.ts";
import type { Statement } from "../generate/draft.ts";
import { canonical, signatureOf } from "./contents.ts";
import { rangeOf } from "./operands.ts";
import { inputsOf, isHardwired, withOperand } from "./scene.ts";
import type { Input, Scene, Source } from "./scene.ts";
import { accessesOf, termsOf, type MemoryStorage } from "./sighting.ts";
import { edgyValue, equalTo, evaluator, solve, unknownsIn } from "./solve.ts";
import type { Domain, Goal, Values } from "./solve.ts";
import type { Stage, Take } from "./stage.ts";
import { Supplier } from "./supplier.ts";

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
/** The room that is left for a scene's own code, in a memory that holds it. */
const CODE_ROOM = 1024;
/** A memory that grows is priced by its length, so it is used only this far. */
const GROWN = 256;

export class Director {
  readonly #stage: Stage;
  readonly #supplier: Supplier;

  /** `takes` has one for each instruction that is known to run. */
  constructor(stage: Stage, takes: readonly Take[]) {
    this.#stage = stage;
    this.#supplier = new Supplier(stage, takes, this);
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

  /** Statements that put `value`, of so many bytes, in a memory. */
  store(
    memory: MemoryStorage,
    address: number,
    bytes: number,
    value: bigint,
    depth = DEPTH,
  ): readonly Statement[] | undefined {
    return this.#supplier.store(memory, address, bytes, value, depth);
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
      if (unknown.kind !== "read" && !this.#supplier.canWrite(memoryOf(take, unknown.read)))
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
        const isIdle = !this.#supplier.canWrite(memory) || (isLoad ? !isLoaded : at < 0);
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
    return this.#supplier.put(
      storage,
      storage.kind === "registers" ? key : undefined,
      type,
      wanted,
      depth,
    );
  }
}

export function memoryOf({ operation }: Take, read: number): MemoryStorage {
  return (operation.behaviour.reads[read]!.place as { storage: Storage }).storage as MemoryStorage;
}
