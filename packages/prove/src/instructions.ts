/** Compares two variants of an ISA instruction by instruction, for every value that each can read. */
import { Dice } from "#check/generate/dice";
import { meaningOf, Trap } from "#core";
import type { Definition, Isa, Meaning, Operation, Read, Term, Unknown, Write } from "#core";
import { ratesOf } from "#core/gas/rates";
import { Layout, operationOf } from "#core/program/operation";
import { behindFace } from "#core/program/plain-face";
import { Logic, Opaque } from "./logic.ts";
import type { Proof } from "./prove.ts";
import { deadlineOf, solve, withSolver, type SolverOptions } from "./solver.ts";

export interface InstructionProof extends Omit<Proof, "format" | "counterexample"> {
  readonly name: string;
  /** The values that it reads, and what each variant's own `run` makes of them. */
  readonly counterexample?: {
    readonly reads: readonly string[];
    readonly results: readonly string[];
  };
}

/** One verdict for each instruction of either. Prices, encodings and passes are not compared. */
export function proveInstructions(
  first: Isa,
  second: Isa,
  options: SolverOptions = {},
): Promise<InstructionProof[]> {
  return withSolver(async () => {
    const [deadline, proofs] = [deadlineOf(options), [] as InstructionProof[]];
    for (const name of Object.keys({ ...first.instructions, ...second.instructions })) {
      const lacking = [first, second].find((isa) => !Object.hasOwn(isa.instructions, name));
      try {
        if (lacking)
          proofs.push({ name, verdict: "differs", cause: `${lacking.id} does not have it` });
        else
          proofs.push({
            name,
            ...(await compare([first, second], name, deadline, options.solver)),
          });
      } catch (error) {
        if (!(error instanceof Opaque)) throw error;
        proofs.push({ name, verdict: "unknown", cause: error.message });
      }
    }
    return proofs;
  });
}

async function compare(
  isas: readonly Isa[],
  name: string,
  deadline: number,
  solver?: string,
): Promise<Omit<InstructionProof, "name">> {
  const [a, b] = isas.map((isa) => isa.instructions[name]!) as [Definition, Definition];
  if (shapeOf(isas[0]!, a) !== shapeOf(isas[1]!, b))
    throw new Opaque("the two read, write or jump to different places");
  const typesOf = ({ reads }: Definition): unknown[] =>
    reads.flatMap(({ place }) => [place.type, "value" in place && place.value]);
  if (a.run === b.run && typesOf(a).every((each, i) => each === typesOf(b)[i]))
    return { verdict: "proved" };

  const operations = isas.map((isa) => sampleOf(isa, isa.instructions[name]!));
  const meanings = isas.map((isa, side) => meaningOf(isa, operations[side]!));
  const { reads } = operations[0]!.behaviour;
  const isTracedByValue = ({ place }: Read, i: number): boolean =>
    place.kind === "take" ||
    place.kind === "each" ||
    (["operand", "address", "nextAddress"].includes(place.kind) &&
      !meanings.every(({ readTypes }) => readTypes[i]));
  if (reads.some(isTracedByValue))
    throw new Opaque("its meaning depends on an operand that has no type");
  if (reads.some((_, i) => meanings[0]!.readTypes[i]?.name !== meanings[1]!.readTypes[i]?.name))
    throw new Opaque("the two read different types");

  const logic = new Logic();
  const unknowns = new Map<string, Term>();
  const [x, y] = meanings.map((meaning, side) =>
    effectsOf(logic, meaning, operations[side]!, unknowns),
  ) as [Summary, Summary];
  if (
    x.values.map(({ sort }) => sort).join() !== y.values.map(({ sort }) => sort).join() &&
    x.values.length * y.values.length > 0
  ) {
    throw new Opaque("the two write or store values of different kinds");
  }
  const cut = logic.any([x.isOpaque, y.isOpaque]);
  const traps = [...x.traps.keys(), ...y.traps.keys()].map((code) =>
    logic.differ(x.traps.get(code) ?? logic.no, y.traps.get(code) ?? logic.no),
  );
  const values = x.values.map((value, i) => logic.differ(value, y.values[i] ?? value));
  const differ = logic.all([
    logic.not(cut),
    logic.any([...traps, logic.all([x.isDone, logic.any(values)])]),
  ]);
  const asked = [...unknowns.values()];
  const found = await solve(differ, asked, deadline, solver);
  if (found === "impossible") {
    if ((await solve(cut, asked, deadline, solver)) === "impossible") return { verdict: "proved" };
    throw new Opaque(`it is opaque: ${x.why ?? y.why!}`);
  }
  if ("unknown" in found) throw new Opaque(found.unknown);
  return replay(operations, meanings[0]!, (key) => found.get(unknowns.get(key)!) ?? 0n);
}

/** The places that it reads and writes, by name, and its flow. */
function shapeOf(isa: Isa, { reads, writes, flow }: Definition): string {
  const word = (part: unknown): unknown =>
    Object.entries(isa.storage).find(([, each]) => each === part)?.[0] ??
    (typeof part === "object" && part && "name" in part ? part.name : part);
  const placeOf = (effect: Read | Write): unknown[] => {
    const { kind, storage, index, operand = effect } = effect.place as Record<string, unknown>;
    return [kind, word(storage), word(index), kind === "operand" && word(operand)];
  };
  return JSON.stringify([reads.map(placeOf), writes.map(placeOf), flow.kind, word(flow.target)]);
}

function sampleOf(isa: Isa, definition: Definition): Operation {
  const dice = Dice.seeded(1);
  const operands = definition.operands.map((operand) => operand.sample(dice));
  const instruction = {
    definition,
    operands,
    index: 0,
    address: 0,
    offset: 0,
    size: 1,
    span: undefined,
  };
  const links = {
    target: 0,
    nextAddress: 1,
    price: undefined,
    rates: () => ratesOf(isa, undefined, definition),
  };
  return operationOf(instruction, behindFace(definition), links, new Layout());
}

interface Summary {
  readonly isDone: Term;
  readonly isOpaque: Term;
  readonly why: string | undefined;
  readonly traps: ReadonlyMap<string, Term>;
  /** Its results, its accesses and the new lengths of its memories. */
  readonly values: readonly Term[];
}

function effectsOf(
  logic: Logic,
  meaning: Meaning,
  operation: Operation,
  unknowns: Map<string, Term>,
): Summary {
  const copy = logic.substitution(({ sort, value }, args) => {
    const unknown = value as Unknown;
    if (
      unknown.kind === "read" &&
      operation.behaviour.reads[unknown.read]!.place.kind === "constant"
    ) {
      return logic.constant(
        sort,
        meaning.readTypes[unknown.read]!.split(operation.reads[unknown.read]!.value)[unknown.field],
      );
    }
    const key =
      unknown.kind === "read"
        ? `${unknown.read}.${unknown.field}`
        : `${Object.values(unknown).join()} ${sort}`;
    if (args.length > 0 || sort === "boxed") return logic.unknown(sort, key, args);
    const term = logic.unknown(sort === "float" ? 64 : sort, key);
    unknowns.set(key, term);
    return sort === "float" ? logic.make("decode", sort, [term]) : term;
  });
  const traps = new Map<string, Term>();
  let [isOpaque, why] = [logic.no, undefined as string | undefined];
  for (const { conditions, ending } of meaning.ways) {
    const when = logic.all(conditions.map(copy));
    if (ending.kind === "trap")
      traps.set(ending.code, logic.any([traps.get(ending.code) ?? logic.no, when]));
    if (ending.kind === "opaque") [isOpaque, why] = [logic.any([isOpaque, when]), ending.why];
  }
  const { results = [], stores = [], lengths = new Map<number, Term>() } = meaning.effects ?? {};
  const accesses = [...meaning.loads, ...stores].flatMap(({ when, address, value }) =>
    [address, value].map((part) => logic.choose(copy(when), copy(part), 0)).concat(copy(when)),
  );
  const values = [...[...results.flat(), ...lengths.values()].map(copy), ...accesses];
  return { isDone: logic.not(copy(meaning.escapes)), isOpaque, why, traps, values };
}

/** Calls each variant's own `run`, as `reference` does. */
function replay(
  operations: readonly Operation[],
  { readTypes }: Meaning,
  valueOf: (key: string) => bigint,
): Omit<InstructionProof, "name"> {
  if (operations[0]!.reads.some(({ kind }, i) => !readTypes[i] && kind !== "value")) {
    throw new Opaque(
      "the solver finds a difference, but it needs a whole machine to replay; try without --prove",
    );
  }
  const floatOf = (encoding: bigint): number =>
    new Float64Array(BigUint64Array.of(encoding).buffer)[0]!;
  const show = (value: unknown): string =>
    JSON.stringify(value ?? null, (_, part: unknown) =>
      typeof part === "bigint" || typeof part === "number" ? String(part) : part,
    ).replaceAll('"', "");
  const runs = operations.map(
    ({ run = (...values) => (values.length > 1 ? values : values[0]), reads, behaviour }) => {
      const given = readTypes.map((type, i) =>
        !type || behaviour.reads[i]!.place.kind === "constant"
          ? reads[i]!.value
          : type.join(
              type.fields.map(({ sort }, f) =>
                sort === "boxed"
                  ? undefined
                  : sort === "float"
                    ? floatOf(valueOf(`${i}.${f}`))
                    : valueOf(`${i}.${f}`),
              ),
            ),
      );
      try {
        return { given, result: show(run(...given)) };
      } catch (error) {
        if (error instanceof Trap) return { given, result: `the trap ${error.code}` };
        throw new Opaque("the solver's values are not ones that the machine can hold");
      }
    },
  );
  if (runs[0]!.result === runs[1]!.result)
    throw new Opaque("the solver's values show nothing when they are replayed");
  return {
    verdict: "differs",
    counterexample: { reads: runs[0]!.given.map(show), results: runs.map(({ result }) => result) },
  };
}
