/**
 * A description's passes and backends know its instructions, often by mnemonic alone. So each is tied
 * to the instructions that it was defined with, and stays tied however a variant comes by it: through
 * `variantOf`, by spreading the ISA, or by calling it from a pass of its own.
 */
import type { Backend } from "../interfaces/backend.ts";
import type { Behaviour, Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { Trap } from "../state/trap.ts";
import { Rejection } from "../text/diagnostic.ts";

/** The passes and backends that are tied already. A variant takes these over as they are. */
const tied = new WeakSet<object>();
const unvouched = new WeakSet<Program>();

/** The core's backends read only behaviours, so as fallbacks they serve any variant. */
const DERIVED_BACKENDS = ["tiered", "jit", "super", "switch", "closure", "reference"];

/**
 * An instruction may count on what the verifier has checked, and throw if it is not so. That is a trap
 * in a program with instructions that the verifier was not written for, since a guest can cause it.
 */
export function excused(error: unknown, program: Program): unknown {
  const isSlip = error instanceof Error && !(error instanceof Trap || error instanceof Rejection);
  if (!isSlip || !unvouched.has(program)) return error;
  const cause = `${program.isa.id} inherits a verifier that does not know all of this program`;
  return new Trap("Unverified", `${error.name}: ${error.message} (${cause})`);
}

/** The ISA, with each pass and backend that is new in it tied to its instructions. */
export function withTiedPasses<Input, Context, Facts>(
  plain: Isa<Input, Context, Facts>,
): Isa<Input, Context, Facts> {
  const isa = { ...plain };
  const home = new Home(isa);

  if (isNew(plain, "verify")) {
    isa.verify = tie((program, verifier) => {
      const changed = home.changedIn(program.isa);
      if (home.strangerIn(program)) unvouched.add(program);
      const isChanged = (instruction: Instruction): boolean =>
        changed.has(instruction.definition) && !home.meansTheSame(instruction.definition);
      return plain.verify!(program, { ...verifier, isChanged });
    });
  }
  if (isNew(plain, "link")) {
    isa.link = tie((program, facts, linker) => {
      const replace = (index: number, behaviour: Behaviour): void => {
        const fitting = home.replacementFor(program, index, behaviour);
        if (fitting) linker.replace(index, fitting);
      };
      plain.link!(program, facts, { ...linker, replace });
    });
  }
  if (isNew(plain, "specialise")) {
    // One replacement may lean on what other instructions do, so they stand or fall together.
    isa.specialise = tie((program, facts, specialiser) => {
      if (!home.objectionTo(program)) plain.specialise!(program, facts, specialiser);
    });
  }
  if (plain.backends) isa.backends = plain.backends.map((backend) => tiedBackend(backend, home));
  return isa;
}

function isNew(isa: Isa, pass: "verify" | "link" | "specialise"): boolean {
  const hook: unknown = Reflect.get(isa, pass);
  return typeof hook === "function" && !tied.has(hook);
}

function tie<T extends object>(value: T): T {
  tied.add(value);
  return value;
}

function tiedBackend(backend: Backend, home: Home): Backend {
  if (tied.has(backend)) return backend;
  const { fallback } = backend;
  return tie({
    ...backend,
    ...(fallback &&
      !DERIVED_BACKENDS.includes(fallback.name) && { fallback: tiedBackend(fallback, home) }),
    compile(code) {
      const refusal = home.objectionTo(code.program);
      return refusal === undefined ? backend.compile(code) : { refusal };
    },
  });
}

/** The ISA that some passes were written for, and how its variants depart from it. */
class Home {
  readonly #isa: Isa;
  readonly #changed = new WeakMap<Isa, ReadonlySet<Definition>>();

  constructor(isa: Isa) {
    this.#isa = isa;
  }

  /** What a variant adds or overrides. Another opcode, layout or `doc` is no change. */
  changedIn(variant: Isa): ReadonlySet<Definition> {
    if (!this.#changed.has(variant)) {
      const all = [...Object.values(variant.instructions), ...Object.values(variant.declarations)];
      const isSame = (each: Definition): boolean =>
        this.meansTheSame(each) && sameMembers(each.counters, this.#original(each)!.counters);
      this.#changed.set(variant, new Set(all.filter((each) => !isSame(each))));
    }
    return this.#changed.get(variant)!;
  }

  /** Whether it does what the instruction of that name does here, whatever it counts. */
  meansTheSame(definition: Definition): boolean {
    const original = this.#original(definition);
    return (
      original !== undefined &&
      original.run === definition.run &&
      (["operands", "reads", "writes", "flow"] as const).every((part) =>
        sameMembers(original[part], definition[part]),
      )
    );
  }

  strangerIn({ isa, instructions, declarations }: Program): Instruction | undefined {
    const changed = this.changedIn(isa);
    if (changed.size === 0) return undefined;
    const isStranger = ({ definition }: Instruction): boolean => changed.has(definition);
    return instructions.find(isStranger) ?? declarations.find(isStranger);
  }

  /** Why a fast path of this ISA's may not stand for the program, if it may not. */
  objectionTo(program: Program): string | undefined {
    const what =
      program.isa.link === this.#isa.link ? this.strangerIn(program)?.definition.name : "link";
    return (
      what && `it was written for ${this.#isa.id}, and ${program.isa.id} has its own \`${what}\``
    );
  }

  /** What an inherited `link` may put in an instruction's place, when it asks for `behaviour`. */
  replacementFor(
    { isa, instructions }: Program,
    index: number,
    behaviour: Behaviour,
  ): Behaviour | undefined {
    const { definition } = instructions[index]!;
    if (!this.changedIn(isa).has(definition)) return behaviour;
    // A replacement that was made from the variant's own behaviour still runs it.
    const isBuiltOnIt = behaviour.run === definition.run && behaviour.reads === definition.reads;
    if (isBuiltOnIt) return behaviour;
    if (!this.meansTheSame(definition)) return undefined;
    // Only its counters are new, and those that do not depend on its reads can move.
    const before = this.#original(definition)!.counters;
    const fresh = Object.entries(definition.counters).filter(
      ([name, each]) => each !== before[name],
    );
    const canMove =
      sameMembers(behaviour.reads, definition.reads) ||
      fresh.every(([, each]) => typeof each !== "function");
    const counters = { ...behaviour.counters, ...Object.fromEntries(fresh) };
    return canMove ? { ...behaviour, counters } : undefined;
  }

  #original({ name, isDeclaration }: Definition): Definition | undefined {
    const table = isDeclaration ? this.#isa.declarations : this.#isa.instructions;
    return Object.hasOwn(table, name) ? table[name] : undefined;
  }
}

function sameMembers(first: object, second: object): boolean {
  const keys = [...Object.keys(first), ...Object.keys(second)];
  return keys.every((key) => Reflect.get(first, key) === Reflect.get(second, key));
}
