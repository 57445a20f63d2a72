import { CORE_TRAPS, countersOf, formulaOf, gasModelsOf, tariffOf, usageOf } from "#core";
import type { Definition, GasModel, Isa, Storage } from "#core";
import { effectOf } from "./effects.ts";

const NOTATION = [
  "An effect is pseudo-code, in which each right-hand side has the values from before the instruction.",
  "`pop a, b` takes the top first. `u` or `s` after an operator says unsigned or signed, `v[7:0]` is",
  "some bits, `sext` extends the sign, and `u8(…)` wraps to 8 bits. A memory's name is followed by the",
  "bits accessed. `next` is the address after the instruction, and `…` is a case that is left to the meaning",
  "column. An effect with `→` only lists what is read, then what is written.",
].join(" ");

/** An ISA's instruction reference, with its costs under `model`. */
export function referenceOf(isa: Isa, model: GasModel): string {
  const instructions = byOpcode(isa.instructions);
  const declarations = byOpcode(isa.declarations);
  const operands = [...instructions, ...declarations].flatMap((definition) => definition.operands);
  const formulas = new Map(instructions.map((each) => [each, formulaOf(isa, each)]));
  const hasFormulas = [...formulas.values()].some(Boolean);
  const scale =
    model.scale === undefined
      ? ""
      : `, in which ${model.scale} ${model.baseUnit ?? "units"} make one ${model.unit ?? "gas"}`;
  const sections = [
    `# ${isa.id} instruction reference`,
    prose(isa.doc ?? ""),
    `This page is written by ${code(`vmloom docs ${isa.id}`)} from the ISA's description.`,
    ...section(
      "Storage",
      ["name", "what"],
      [
        ...Object.entries(isa.storage).map(([name, storage]) => [code(name), storageText(storage)]),
        ...Object.keys(isa.keyed ?? {}).map((name) => [
          code(name),
          "values by key, which a failed call puts back",
        ]),
      ],
    ),
    "## Instructions",
    `${encodingText(isa)} Costs are those of the ${code(model.name)} gas model${prose(scale)}.`,
    hasFormulas ? NOTATION : "An effect lists what is read, then what is written.",
    table(
      ["instruction", "encoding", "effect", "cost", "meaning"],
      instructions.map((each) => [
        code(usageOf(isa, each)),
        code(layoutText(isa, each)),
        code(formulas.get(each) ?? effectOf(isa, each)),
        costText(isa, each, model),
        prose(each.doc),
      ]),
    ),
    ...section(
      "Declarations",
      ["declaration", "encoding", "meaning"],
      declarations.map((each) => [
        code(usageOf(isa, each)),
        code(layoutText(isa, each)),
        prose(each.doc),
      ]),
    ),
    ...section(
      "Operands",
      ["operand", "text", "bytecode"],
      operands.map(({ name, form, encoding }) => [code(name), prose(form), prose(encoding)]),
    ),
    ...section(
      "Counters",
      ["counter", "counts"],
      countersOf(isa).map((name) => [code(name), prose(isa.counters?.[name] ?? "")]),
    ),
    ...section(
      "Parameters",
      ["parameter", "value", "meaning"],
      Object.entries(tariffOf(isa, model).parameters ?? {}).map(([name, value]) => [
        code(name),
        String(value),
        prose(isa.parameters?.[name] ?? ""),
      ]),
    ),
    ...section(
      "Interrupts",
      ["line", "what"],
      Object.entries(isa.interrupts ?? {}).map(([line, { doc }]) => [code(line), prose(doc)]),
    ),
    ...section(
      "Gas models",
      ["model", "what"],
      gasModelsOf(isa).map(({ name, doc = "" }) => [code(name), prose(doc)]),
    ),
    ...section(
      "Traps",
      ["trap", "when"],
      Object.entries(trapsOf(isa)).map(([name, doc]) => [code(name), prose(doc)]),
    ),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

function byOpcode(definitions: Readonly<Record<string, Definition>>): Definition[] {
  const all = Object.values(definitions);
  // Where fields share the word, the opcode's order means nothing, and the author's is kept.
  const hasFields = all.some(({ operands }) => operands.some(({ mask }) => mask));
  return hasFields ? all : all.sort((a, b) => a.code - b.code);
}

function storageText(storage: Storage): string {
  const type = storage.valueType?.name ?? storage.type;
  const of = type ? ` of ${code(type)}` : "";
  if (storage.kind === "memory") {
    const order = storage.bigEndian ? "big" : "little";
    return `a ${order}-endian memory ${storage.grows ? "that grows up to" : "of"} ${storage.size} bytes`;
  }
  if (storage.kind === "belt") return `a belt${of} with ${storage.length} positions`;
  if (storage.kind === "stack")
    return `a stack${of}${storage.depth ? `, ${storage.depth} deep at most` : ""}`;
  return storage.count === undefined
    ? `registers${of}, as many as the program names`
    : `${storage.count} registers${of}${storage.names ? `: ${storage.names.map(code).join(", ")}` : ""}`;
}

function encodingText({ encoding = {} }: Isa): string {
  const { opcodeBytes = 1, bigEndian, loadAddress, header } = encoding;
  const start = header
    ? `Bytecode starts with ${code(header.magic)} and the version byte ${header.version}. `
    : "";
  const word = `a ${bigEndian ? "big" : "little"}-endian word of ${opcodeBytes} bytes`;
  const first = loadAddress ? ` The first is at address 0x${loadAddress.toString(16)}.` : "";
  return `${start}An instruction is ${opcodeBytes === 1 ? "an opcode byte" : word}, then its operands.${first}`;
}

/** The ISA's own traps, and those that the core raises for it. */
function trapsOf({ traps, storage, instructions, encoding }: Isa): Record<string, string> {
  const underflows = Object.values(storage).some(
    (each) => each.kind === "stack" && each.traps?.underflow === undefined,
  );
  const mayMiss = Object.values(instructions).some(
    ({ flow }) => flow.kind === "indirect" || (flow.target && encoding?.illegal !== undefined),
  );
  return {
    ...(underflows && { StackUnderflow: "A stack holds too few values." }),
    ...(mayMiss && { InvalidJump: "No instruction starts at a jump's target." }),
    ...Object.fromEntries(
      Object.values(storage).flatMap((each) =>
        each.kind === "memory"
          ? [[each.fault ?? "AccessFault", "A memory cannot make an access."]]
          : [],
      ),
    ),
    ...traps,
    ...CORE_TRAPS,
  };
}

/** `0x40 a b`; or, where operands lie in the opcode word, its bits with a dot for each of theirs. */
function layoutText({ encoding }: Isa, { code: opcode, operands }: Definition): string {
  const bits = 8 * (encoding?.opcodeBytes ?? 1);
  const fields = operands.reduce((all, { mask = 0 }) => all | mask, 0);
  const pattern = Array.from({ length: bits }, (_, i) =>
    (fields >>> i) & 1 ? "." : (opcode >>> i) & 1,
  );
  const word = fields
    ? pattern.reverse().join("")
    : `0x${opcode.toString(16).padStart(bits / 4, "0")}`;
  return [word, ...operands.filter(({ mask }) => !mask).map(({ name }) => name)].join(" ");
}

function costText(isa: Isa, definition: Definition, model: GasModel): string {
  const { base, weights } = tariffOf(isa, model)(definition);
  const terms = Object.entries(weights).filter(([, weight]) => weight > 0);
  return [base, ...terms.map(([name, weight]) => `${weight} × ${prose(name)}`)].join(" + ");
}

function section(title: string, heads: string[], rows: string[][]): string[] {
  return rows.length > 0 ? [`## ${title}`, table(heads, rows)] : [];
}

/** Rows that are the same are shown once. */
function table(heads: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(heads), line(heads.map(() => "---")), ...new Set(rows.map(line))].join("\n");
}

function code(text: string): string {
  return text && `\`${text.replace(/[`\s]/g, " ")}\``;
}

/** An author's text stays text: only its `code` is kept as markup. */
function prose(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/`[^`]*`|[\\<[*_&`]/g, (part) => (part.length > 1 ? part : `\\${part}`));
}
