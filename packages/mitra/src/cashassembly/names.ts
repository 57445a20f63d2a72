/** Tracks where on the belt each name is, and turns statements into instructions. */
import { Problem, quote, type Token } from "#core";
import { followPaths, type Flow } from "../analysis/dataflow.ts";
import { Conflict, Facts } from "../analysis/facts.ts";
import type { Listing } from "../analysis/listing.ts";
import { applySignature, withSign } from "../analysis/signatures.ts";
import { findStructure } from "../analysis/structure.ts";
import { Bindings, NOBODY, positionOf, spell, type Binding } from "./binding.ts";
import { explainLocal, explainName, type Program } from "./explain.ts";
import type { Statement } from "./statement.ts";
import { AGREEING } from "./vocabulary.ts";

export interface Resolved {
  readonly name: string;
  readonly positions: readonly number[];
}

/** Gives each statement its full mnemonic and its belt positions. Throws at the first fault. */
export function resolveNames(statements: readonly Statement[]): Resolved[] {
  const resolved = statements.map(({ mnemonic, immediate = 0 }) => ({
    name: mnemonic,
    positions: [] as number[],
    immediate: Number(immediate),
  }));
  const listing: Listing = { entries: resolved, place: (pc) => `line ${statements[pc]!.at.line}` };
  const program: Program = { statements, listing, structure: findStructure(listing) };
  const bindings = new Bindings();

  const transfer = (pc: number, facts: Facts<Binding>, flow: Flow<Binding>): Facts<Binding> => {
    const statement = statements[pc]!;
    const { mnemonic, operands, local, immediate } = statement;
    const entry = resolved[pc]!;
    const positions = operands.map((token) => {
      const position = positionOf(token.text, facts);
      if (position < 0) throw explainName(program, flow, pc, token);
      return position;
    });
    const values = positions.map((position) => facts.belt[position] as Binding);

    if (mnemonic === "local.set") {
      if (positions[0] !== 0) throw notInFront(operands[0]!, positions[0]!);
      return facts.withLocal(entry.immediate, bindings.of(local!.text, values[0]!));
    }
    if (mnemonic === "local.get") {
      const held = immediate === undefined ? NOBODY : facts.local(entry.immediate);
      if (held === NOBODY || held instanceof Conflict) throw explainLocal(program, local!, held);
      return assign(facts, bindings.of(statement.results[0]!.text, held));
    }

    const signed = statement.signed ?? values[0]?.signed ?? false;
    entry.name = withSign(mnemonic, signed);
    entry.positions = positions;
    const types = values.map(({ type }) => type);
    const results = applySignature(pc, entry, types, (at) => describe(values[at]!));
    if (AGREEING.has(mnemonic) && values[1]!.signed !== signed) throw mixedSigns(statement, values);
    return results.reduce(
      (state, type, at) =>
        assign(state, bindings.of(statement.results.at(-1 - at)!.text, { type, signed })),
      facts,
    );
  };

  followPaths(listing, program.structure, Facts.all(NOBODY), transfer);
  return resolved;
}

/** Pushes an item, which takes its name from whichever item had it. */
function assign(facts: Facts<Binding>, binding: Binding): Facts<Binding> {
  const old = positionOf(binding.name, facts);
  return (old < 0 ? facts : facts.withBelt(facts.belt.with(old, NOBODY))).push(binding);
}

function notInFront(at: Token, position: number): Problem {
  const message = `only the newest item can go into a local, and ${quote(at.text)} is at position ${position}`;
  return new Problem(message, { at, hint: "set the local straight after assigning the name" });
}

function mixedSigns({ at }: Statement, values: readonly Binding[]): Problem {
  const [a, b] = values.map(describe);
  return new Problem(`${a!} and ${b!}: both must be signed, or both unsigned`, { at });
}

function describe(binding: Binding): string {
  return `${quote(binding.name)} is ${spell(binding)}`;
}
