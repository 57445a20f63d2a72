// The command line runs a plugin without checking its types, and JavaScript has none. So the slips
// that the compiler would catch, and that would otherwise be silent or baffling, are caught here.
import type { Encoding } from "../interfaces/description.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Behaviour, Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Storage } from "../interfaces/storage.ts";
import type { Dialect, Syntax } from "../interfaces/syntax.ts";
import { deviceFault } from "../state/memory.ts";
import { UNBOXED, type MemoryOptions } from "../state/options.ts";
import { didYouMean } from "../text/suggest.ts";

/** A program has a table of all the addresses up to its end. */
const MAX_LOAD_ADDRESS = 2 ** 20;

/** The compiler holds the list to the type, so a new key cannot be forgotten. */
const keysOf = <T>(keys: Record<keyof T, 1>): string[] => Object.keys(keys);

// prettier-ignore
const KEYS = {
  isa: keysOf<Isa>({
    kind: 1, variantOf: 1, id: 1, doc: 1, extension: 1, storage: 1, instructions: 1,
    declarations: 1, encoding: 1, syntax: 1, languages: 1, traps: 1, ruledOut: 1, counters: 1,
    gasModels: 1, backends: 1, verify: 1, link: 1, specialise: 1, input: 1, resolveInput: 1,
    constants: 1, start: 1, boot: 1, state: 1, stateAfterTrap: 1, finish: 1, withStore: 1, advise: 1, bound: 1, explain: 1,
    keyed: 1, faultsConsumeGas: 1, interrupts: 1,
    parameters: 1, rejects: 1, annotate: 1, origin: 1, inspect: 1, fetchesFrom: 1, loaders: 1, entry: 1,
  }),
  encoding: keysOf<Encoding>({
    opcodeBytes: 1, bigEndian: 1, loadAddress: 1, addressUnit: 1, header: 1, illegal: 1, elf: 1,
  }),
  syntax: keysOf<Syntax>({
    comments: 1, statementEnd: 1, separators: 1, punctuation: 1, labels: 1, layout: 1, aliases: 1,
    macros: 1, fallback: 1, prologue: 1, integer: 1, dialect: 1,
  }),
  dialect: keysOf<Dialect>({
    operators: 1, here: 1, wrapsAt: 1, statementSeparator: 1, blockComments: 1, bareLabels: 1,
    localPrefix: 1, wordBytes: 1, alignsByExponent: 1, orgIsOffset: 1, sectionAlignment: 1, padding: 1,
  }),
  instruction: keysOf<Definition>({
    name: 1, isDeclaration: 1, code: 1, doc: 1, operands: 1, layout: 1, endsCode: 1, alsoReads: 1, reads: 1,
    writes: 1, flow: 1, counters: 1, run: 1,
  }),
};

/** What is malformed in an ISA, apart from its instructions. */
export function isaShapeFault(isa: Isa): string | undefined {
  const unknown =
    unknownKey(isa, KEYS.isa, "it") ??
    unknownKey(isa.encoding ?? {}, KEYS.encoding, "its encoding") ??
    unknownKey(isa.syntax ?? {}, KEYS.syntax, "its syntax") ??
    unknownKey(isa.syntax?.dialect ?? {}, KEYS.dialect, "its dialect");
  if (unknown) return unknown;
  const { loadAddress = 0 } = isa.encoding ?? {};
  const highest = isa.fetchesFrom ? 2 ** 32 - 1 : MAX_LOAD_ADDRESS;
  if (!Number.isInteger(loadAddress) || loadAddress < 0 || loadAddress > highest) {
    return `its loadAddress must be a whole number up to ${highest}`;
  }
  if (!isObject(isa.storage)) return "it needs `storage`, such as { stack }";
  if (Array.isArray(isa.traps)) return "`traps` must be an object: each code, and what it means";
  for (const [name, { cost }] of Object.entries(isa.interrupts ?? {})) {
    if (cost === undefined || Object.hasOwn(isa.parameters ?? {}, cost)) continue;
    return `the cost of interrupt ${name} must be the name of one of its \`parameters\``;
  }
  for (const [name, storage] of Object.entries(isa.storage)) {
    const fault = storageFault(storage);
    if (fault) return `storage ${name} ${fault}`;
  }
  return fetchingFault(isa);
}

function fetchingFault(isa: Isa): string | undefined {
  const { fetchesFrom, loaders, storage, encoding = {} } = isa;
  if (!fetchesFrom) return loaders && "it has `loaders`, so it needs `fetchesFrom`";
  if (!Object.values(storage).includes(fetchesFrom)) return "`fetchesFrom` is not in its storage";
  if (fetchesFrom.kind !== "memory") return "`fetchesFrom` must be made by memoryOf()";
  if ("link" in isa || "specialise" in isa)
    return "it fetches from memory, so it can have no `link` or `specialise`";
  if (encoding.illegal === undefined)
    return "it fetches from memory, so it needs `encoding.illegal`";
  if (encoding.header || (encoding.addressUnit ?? 1) !== 1) {
    return "it fetches from memory, so it can have no header, and its addresses count bytes";
  }
  return undefined;
}

function storageFault(storage: Storage): string | undefined {
  if (!isObject(storage) || !("kind" in storage)) {
    return "must be made by stackOf(), registersOf(), beltOf(), memoryOf() or keyedOf()";
  }
  if (storage.kind === "memory") return memoryFault(storage);
  if (storage.type !== undefined && !UNBOXED.includes(storage.type)) {
    return `has the type ${storage.type}, which is not one of ${UNBOXED.join(", ")}`;
  }
  if (storage.kind === "registers" && typeof storage.initial !== "function") {
    return "needs a function as `initial`, such as () => 0";
  }
  return undefined;
}

function memoryFault(memory: MemoryOptions): string | undefined {
  const { size, devices = [] } = memory;
  if (!Number.isInteger(size) || size < 1 || size > 2 ** 32) return "needs a `size` from 1 to 2^32";
  const known = ["kind", "place", "size", "grows", "bigEndian", "aligned", "fault", "devices"];
  const fault = devices.map((device) => deviceFault(device, size)).find(Boolean);
  return unknownKey(memory, known, "")?.trim() ?? (fault && `has a fault: ${fault}`);
}

/** What is malformed in how an instruction is spelled and encoded. */
export function formShapeFault(definition: Definition): string | undefined {
  if ("cost" in definition || "gas" in definition) {
    return "it has no price of its own: that goes in one of the ISA's `gasModels`";
  }
  return (
    unknownKey(definition, KEYS.instruction, "it") ??
    listFault("operands", definition.operands, "an operand", (place) => place.kind === "operand")
  );
}

/** What is malformed in what an instruction does. */
export function behaviourShapeFault({ reads, writes, flow, run }: Behaviour): string | undefined {
  if (!isObject(flow)) {
    return "its flow must be jump(label), branch(label), indirect, halt, haltIf or callUnits";
  }
  if (run !== undefined && typeof run !== "function") return "its run must be a function";
  return (
    listFault("reads", reads, "something to read", (place) => place.kind !== "push") ??
    listFault("writes", writes, "somewhere to write", isWritable)
  );
}

function isWritable(place: Place): boolean {
  return place.kind === "push" || (place.kind === "at" && place.storage.kind !== "belt");
}

function listFault(
  key: string,
  list: readonly { readonly place?: Place }[],
  what: string,
  fits: (place: Place) => boolean,
): string | undefined {
  if (!(list instanceof Array)) return `its ${key} must be an array`;
  const at = list.findIndex((item) => !(isObject(item) && item.place && fits(item.place)));
  return at < 0 ? undefined : `${key}[${at}] is not ${what}`;
}

function unknownKey(object: object, known: readonly string[], owner: string): string | undefined {
  const key = Object.keys(object).find((key) => !known.includes(key));
  if (key === undefined) return undefined;
  const hint = didYouMean(key, known);
  return `${owner} has the unknown key \`${key}\`${hint ? `; ${hint}` : ""}`;
}

function isObject(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}
