/**
 * An instruction's meaning as the line that a processor's manual would give it. Every value on a
 * right-hand side is the one from before the instruction.
 */
import type { Operation } from "../interfaces/code.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Storage } from "../interfaces/storage.ts";
import { DEFAULT_FAULT } from "../state/memory.ts";
import type { Term } from "../values/term.ts";
import { Terms } from "../values/terms.ts";
import type { ValueType } from "../values/type.ts";
import type { Effects, Meaning, Unknown, Way } from "./meaning.ts";
import { meaningOf } from "./meaning-of.ts";
import { Notation, numeral, type Unknowns } from "./notation.ts";
import { PlaceNames } from "./place-names.ts";

/** What one step of a run was given. */
export interface StepValues {
  /** The plain value of each read. */
  readonly reads: readonly unknown[];
  /** What the step loaded from a memory, if it did. */
  loaded(memory: Storage, address: number, width: number): bigint | undefined;
}

const [READABLE, LONGEST] = [240, 600];
/** These stop a compiler, but are no part of what the instruction means. */
const TECHNICAL = /^it loads what it has just stored|^its counter|^it jumps to a negative/;

/**
 * With `"general"`, operands go by their names: `x[rd] ← x[rs1] + imm`. With `"instance"` they are
 * the operation's own: `a0 ← a1 + 4`. With a step's values: `a0 ← 3 + 4 = 7`. Undefined if it is opaque.
 */
export function pseudoCodeOf(
  isa: Isa,
  operation: Operation,
  detail: "general" | "instance" | StepValues,
): string | undefined {
  const meaning = meaningOf(isa, operation);
  if (meaning.ways.every(({ ending }) => ending.kind === "opaque")) return undefined;
  const lineFor = (given: readonly Term[]): string | undefined =>
    new Line(isa, operation, meaning, detail).text(given);
  const line =
    typeof detail === "object" ? lineFor([]) : narrowed(meaning, (given) => lineFor(given)!);
  return line !== undefined && line.length > LONGEST ? `${line.slice(0, LONGEST)}…` : line;
}

/** A line that is too long to read is narrowed to its simplest case, by the conditions that help most. */
function narrowed({ ways }: Meaning, lineFor: (given: readonly Term[]) => string): string {
  const done = ways.filter(({ ending }) => ending.kind === "done");
  const { conditions = [] } =
    done.toSorted((a, b) => a.conditions.length - b.conditions.length)[0] ?? {};
  let best = { given: [] as Term[], line: lineFor([]) };
  for (let { given } = best; best.line.length > READABLE && given.length < conditions.length;) {
    const [next] = conditions
      .filter((added) => !given.includes(added))
      .map((added) => conditions.filter((each) => each === added || given.includes(each)))
      .map((tried) => ({ given: tried, line: lineFor(tried) }))
      .sort((a, b) => a.line.length - b.line.length);
    given = next!.given;
    if (next!.line.length < best.line.length) best = next!;
  }
  return best.line;
}

/** A statement, which is written once it is known which terms all the statements share. */
interface Statement {
  readonly terms: readonly Term[];
  write(): string | undefined;
}

class Line implements Unknowns {
  readonly #operation: Operation;
  readonly #meaning: Meaning;
  readonly #step: StepValues | undefined;
  readonly #hasAddresses: boolean;
  readonly #names: PlaceNames;
  readonly #notation = new Notation(this);
  /** Conditions for traps are new terms, so everything is copied to where those can be made. */
  readonly #terms = new Terms();
  readonly #copy = this.#terms.substitution(({ sort, value }, args) =>
    this.#terms.unknown(sort, value, args),
  );

  constructor(isa: Isa, operation: Operation, meaning: Meaning, detail: string | StepValues) {
    this.#operation = operation;
    this.#meaning = meaning;
    this.#hasAddresses = isa.fetchesFrom !== undefined;
    this.#step = typeof detail === "object" ? detail : undefined;
    this.#names = new PlaceNames(isa, operation, detail === "general");
  }

  /** The line for the ways on which the conditions in `given` hold. */
  text(given: readonly Term[]): string | undefined {
    const notation = this.#notation;
    const { effects, ways } = this.#meaning;
    const guard = given.map(this.#copy);
    const lines = this.#step ? [] : [...this.#names.pops];
    const opening = guard.map((each) => notation.conjunct(each)).join(" && ");
    for (const each of guard) notation.assume(each);

    const escapes = this.#escapes(
      ways.filter(({ conditions }) =>
        conditions.every((each) => notation.valueOf(this.#copy(each))?.value !== 0n),
      ),
    );
    let statements = effects ? this.#statements(effects) : [];
    if (this.#step) {
      // Of a real step, only the way that it took is shown.
      const taken = escapes.find(({ terms }) => notation.valueOf(terms[0]!)?.value);
      if (taken?.isOpaque) return undefined;
      if (taken) statements = [taken];
    } else statements = [...escapes, ...statements];

    for (const term of statements.flatMap(({ terms }) => terms)) notation.use(term);
    const body = statements.flatMap((statement) => {
      const text = statement.write();
      return [...notation.definitions.splice(0), ...(text === undefined ? [] : [text])];
    });
    lines.push(...(opening ? [`if (${opening}) { ${body.join("; ")} } else …`] : body));
    return lines.join("; ") || (this.#step ? undefined : "nothing");
  }

  textOf(term: Term, [address]: readonly string[]): string {
    const unknown = term.value as Unknown;
    if (unknown.kind === "gas") return "gas";
    if (unknown.kind === "length") return `${this.#memoryName(unknown.read)}.length`;
    if (unknown.kind === "load")
      return `${this.#memoryName(unknown.read)}${term.width}[${address!}]`;
    const field = this.#meaning.readTypes[unknown.read]!.fields[unknown.field]!;
    const known = this.#step && this.#notation.valueOf(term);
    if (known) return figure(known.value, term, field.signed, this.#hasAddresses);
    return this.#names.read(unknown.read, unknown.item) + (field.name && `.${field.name}`);
  }

  valueOf(term: Term, [address]: readonly unknown[]): { value: unknown } | undefined {
    const unknown = term.value as Unknown;
    if (!this.#step || unknown.kind === "gas" || unknown.kind === "length") return undefined;
    if (unknown.kind === "load") {
      const value = this.#step.loaded(this.#memory(unknown.read), Number(address), term.width);
      return value === undefined ? undefined : { value };
    }
    const { kind } = this.#operation.reads[unknown.read]!;
    const read = this.#step.reads[unknown.read];
    const plain =
      kind === "take" || kind === "registers" ? (read as unknown[])[unknown.item] : read;
    return { value: this.#meaning.readTypes[unknown.read]!.split(plain)[unknown.field] };
  }

  freshName(): string {
    return this.#names.fresh("tuvw");
  }

  /** `if (…) trap Code` for each trap, then `if (…) …` for the ways that cannot be read. */
  #escapes(ways: readonly Way[]): (Statement & { isOpaque: boolean })[] {
    const OPAQUE = "…";
    // Any access may be outside its memory, so that goes without saying.
    const faults = this.#operation.behaviour.reads.flatMap(({ place }) =>
      "storage" in place && place.storage.kind === "memory"
        ? [place.storage.fault ?? DEFAULT_FAULT]
        : [],
    );
    const actionOf = ({ ending, conditions }: Way): string | undefined => {
      if (ending.kind === "trap")
        return faults.includes(ending.code) && isOutOfRange(conditions)
          ? undefined
          : `trap ${ending.code}`;
      return ending.kind === "opaque" && !TECHNICAL.test(ending.why) ? OPAQUE : undefined;
    };
    const actions = [...new Set(ways.flatMap((way) => actionOf(way) ?? []))];
    return actions.map((action) => {
      const condition = this.#whether(ways, (way) => actionOf(way) === action);
      // A later condition need not rule out what an earlier statement has dealt with.
      ways = ways.filter((way) => actionOf(way) !== action);
      const write = (): string =>
        condition.known ? action : `if (${this.#notation.write(condition)}) ${action}`;
      return { terms: [condition], write, isOpaque: action === OPAQUE };
    });
  }

  /** The condition under which the way taken passes `test`. The ways agree on `depth` answers. */
  #whether(ways: readonly Way[], test: (way: Way) => boolean, depth = 0): Term {
    const [first] = ways as [Way];
    if (ways.every((way) => test(way) === test(first))) return this.#terms.truth(test(first));
    const question = first.conditions[depth]!;
    const yes = ways.filter(({ conditions }) => conditions[depth] === question);
    const no = ways.filter(({ conditions }) => conditions[depth] !== question);
    const ifYes = this.#whether(yes, test, depth + 1);
    if (no.length === 0) return ifYes;
    return this.#terms.choose(this.#copy(question), ifYes, this.#whether(no, test, depth + 1));
  }

  #statements({ lengths, stores, results }: Effects): Statement[] {
    const [notation, copy] = [this.#notation, this.#copy];
    const grown = Array.from(lengths, ([read, length]): Statement[] => {
      if (length.op === "unknown" || this.#step) return [];
      const [when, larger, otherwise] = copy(length).args;
      // Most growth is conditional, and leaves the length alone otherwise.
      const isGuarded =
        length.op === "choose" && otherwise!.op === "unknown" && larger!.op === "choose";
      const terms = isGuarded ? [when!, larger!] : [copy(length)];
      const write = (): string => {
        const guard = isGuarded ? `if (${notation.write(when!)}) ` : "";
        return `${guard}${this.#memoryName(read)}.length ← ${notation.write(terms.at(-1)!)}`;
      };
      return [{ terms, write }];
    });
    const stored = stores.map((store): Statement => {
      const terms = [store.when, store.address, store.value].map(copy) as [Term, Term, Term];
      const [when, address, value] = terms;
      const write = (): string | undefined => {
        const happens = notation.valueOf(when)?.value;
        if (happens === 0n) return undefined;
        const place = `${this.#memoryName(store.read)}${value.width}[${notation.address(address)}]`;
        return `${happens ? "" : `if (${notation.write(when)}) `}${place} ← ${this.#worked(value, false)}`;
      };
      return { terms, write };
    });
    const written = this.#operation.behaviour.writes.map(({ place }, i): Statement => {
      const terms = results[i]!.map(copy);
      const write = (): string | undefined =>
        this.#names.assignment(place, this.#value(terms, this.#meaning.writeTypes[i]!));
      return { terms, write };
    });
    const decision = results[written.length]?.map(copy) ?? [];
    const flow = { terms: decision, write: () => this.#flow(decision[0]) };
    return [...grown.flat(), ...stored, ...written, flow];
  }

  #value(terms: readonly Term[], { fields }: ValueType): string {
    if (fields[0]!.name === "") return this.#worked(terms[0]!, fields[0]!.signed);
    const origins = terms.map(({ op, value }) =>
      op === "unknown" ? (value as Unknown) : undefined,
    );
    const [first] = origins;
    const isPassedOn =
      first?.kind === "read" &&
      origins.every(
        (it, i) =>
          it?.kind === "read" && it.read === first.read && it.item === first.item && it.field === i,
      );
    if (isPassedOn && !this.#step) return this.#names.read(first.read, first.item);
    const parts = fields.flatMap(({ name, signed }, i) => {
      const term = terms[i]!;
      // The first field is usually a tag. Any other that is zero or empty goes without saying.
      const known = this.#notation.valueOf(term);
      return i > 0 &&
        known &&
        !known.value &&
        (!this.#step || this.#notation.chosen(term).args.length === 0)
        ? []
        : `${name}: ${i === 0 && known && term.sort !== "boxed" ? figure(known.value, term, signed, false) : this.#worked(term, signed)}`;
    });
    return `{${parts.join(", ")}}`;
  }

  /** An expression; in a real step, with its result. */
  #worked(term: Term, isSigned: boolean): string {
    const text = this.#notation.write(term);
    const known = this.#step && this.#notation.valueOf(term);
    if (!known) return text;
    const result = figure(known.value, term, isSigned, this.#hasAddresses);
    const { op, args } = this.#notation.chosen(term);
    return text === result || (args.length === 0 && op !== "choose")
      ? result
      : `${this.#notation.operand(term)} = ${result}`;
  }

  #flow(decision: Term | undefined): string | undefined {
    const { kind, target, toEnd } = this.#operation.behaviour.flow;
    if (kind === "halt") return "halt";
    if (kind === "indirect") return `pc ← ${this.#worked(decision!, false)}`;
    if (kind !== "jump" && kind !== "branch") return undefined;
    const goes = toEnd ? "halt" : `pc ← ${target ? this.#names.operand(target) : "target"}`;
    if (!decision || decision.known) return goes;
    const outcome = this.#step && this.#notation.valueOf(decision);
    const text = `if (${this.#notation.write(decision)}) ${goes}`;
    return outcome ? `${text}: ${outcome.value ? "taken" : "not taken"}` : text;
  }

  #memory(read: number): Storage {
    return (this.#operation.behaviour.reads[read]!.place as { storage: Storage }).storage;
  }

  #memoryName(read: number): string {
    return this.#names.storage(this.#memory(read));
  }
}

/** Whether a way's last answer was that some number is not below a constant. */
function isOutOfRange(conditions: readonly Term[]): boolean {
  const last = conditions.at(-1);
  const question = last?.op === "not" ? last.args[0]! : undefined;
  return question?.op === "ltU" && question.args[1]!.known !== undefined;
}

/** A value of a real step. A large one is in hex, unless it is signed and unlikely to be an address. */
function figure(value: unknown, { sort }: Term, isSigned: boolean, hasAddresses: boolean): string {
  if (sort === "float" || typeof value === "number") return String(value);
  if (sort === "boxed") {
    const isPlain = Object(value) !== value;
    return typeof value === "string"
      ? JSON.stringify(value.slice(0, 40))
      : isPlain
        ? String(value)
        : "…";
  }
  const number = BigInt.asIntN(sort, value as bigint);
  const isDecimal = isSigned && (!hasAddresses || (number < 0x10000n && number > -0x10000n));
  return isDecimal ? `${number}` : numeral(value as bigint, sort);
}
