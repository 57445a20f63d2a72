import { decode, encode, Problem } from "#core";
import type { Definition, Isa, Program } from "#core";

/** A place in a draft. An operand that holds one gets its address, so edits keep jumps aimed. */
export class Mark {
  readonly definition = undefined;
}

export interface Statement {
  readonly definition: Definition;
  readonly operands: readonly unknown[];
}

/** A program in a form that can be edited. */
export type Draft = readonly (Statement | Mark)[];

export function statementsOf(draft: Draft): Statement[] {
  return draft.filter((item) => item.definition !== undefined);
}

/** Enough for labels whose size depends on their value to settle. */
const MAX_PASSES = 8;

/** Throws a `Problem` if a value does not fit its operand, or a `Rejection` if it cannot be read. */
export function programOf(isa: Isa, draft: Draft): Program {
  return settle(isa, draft).program;
}

/** The program, and the statements with an address in place of each mark. */
export function settle(isa: Isa, draft: Draft): { program: Program; statements: Statement[] } {
  const unsettled = statementsOf(draft);
  if (unsettled.length === draft.length) {
    return { program: decode(isa, encode(isa, unsettled)), statements: unsettled };
  }
  try {
    return settleFrom(isa, draft, new Map());
  } catch (error) {
    // A label that reaches only forward, or not far, cannot hold a first guess of the load address.
    if (!(error instanceof Problem)) throw error;
    return settleFrom(isa, draft, estimatedAddresses(isa, draft));
  }
}

/** Where each mark is if each statement has the size that it has alone, with a label that fits. */
function estimatedAddresses(isa: Isa, draft: Draft): Map<Mark, number> {
  const { loadAddress = 0, addressUnit = 1 } = isa.encoding ?? {};
  const header = encode(isa, []).length;
  const addresses = new Map<Mark, number>();
  let address = loadAddress;
  for (const item of draft) {
    if (item instanceof Mark) {
      addresses.set(item, Math.floor(address));
      continue;
    }
    const { definition } = item;
    const operands = item.operands.map((value, i) =>
      value instanceof Mark
        ? definition.operands[i]!.sample({ int: (min) => min }, loadAddress)
        : value,
    );
    const size = encode(isa, [{ definition, operands }]).length - header;
    address +=
      addressUnit === "instruction" ? Number(!definition.isDeclaration) : size / addressUnit;
  }
  return addresses;
}

function settleFrom(
  isa: Isa,
  draft: Draft,
  addresses: Map<Mark, number>,
): ReturnType<typeof settle> {
  const unsettled = statementsOf(draft);
  const addressOf = (mark: Mark): number => addresses.get(mark) ?? isa.encoding?.loadAddress ?? 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const statements = unsettled.map(({ definition, operands }) => ({
      definition,
      operands: operands.map((value, i) =>
        value instanceof Mark
          ? (definition.operands[i]!.fromAddress ?? Number)(addressOf(value))
          : value,
      ),
    }));
    const program = decode(isa, encode(isa, statements));
    let [index, moved] = [0, false];
    for (const item of draft) {
      if (item instanceof Mark) {
        const address = program.instructions[index]?.address ?? program.endAddress;
        moved ||= address !== addressOf(item);
        addresses.set(item, address);
      } else if (!item.definition.isDeclaration) index++;
    }
    if (!moved) return { program, statements };
  }
  throw new Problem("the labels do not settle");
}

export function draftOf({ instructions, declarations, endAddress }: Program): Draft {
  const starts = new Set([...instructions.map(({ address }) => address), endAddress]);
  const marks = new Map<unknown, Mark>();
  const markAt = (address: unknown): unknown => {
    if (starts.has(address as number) && !marks.has(address)) marks.set(address, new Mark());
    return marks.get(address) ?? address;
  };
  const all = [...declarations, ...instructions].sort((a, b) => a.offset - b.offset);
  const statements = all.map(({ definition, operands }) => ({
    definition,
    operands: operands.map((value, i) => (definition.operands[i]!.isLabel ? markAt(value) : value)),
  }));
  const before = (address: number): Mark[] => (marks.has(address) ? [marks.get(address)!] : []);
  const placed = statements.flatMap((statement, i) =>
    statement.definition.isDeclaration ? [statement] : [...before(all[i]!.address), statement],
  );
  return [...placed, ...before(endAddress)];
}

/** The same statements with marks of their own, so that both can stand in one program. */
export function copyOf(draft: Draft): Draft {
  const marks = new Map<unknown, Mark>();
  for (const item of draft) if (item instanceof Mark) marks.set(item, new Mark());
  return draft.map((item) =>
    item instanceof Mark
      ? marks.get(item)!
      : { ...item, operands: item.operands.map((value) => marks.get(value) ?? value) },
  );
}
