/** Reads the places that a user names at the prompt: lines, addresses, symbols, registers and keys. */
import { didYouMean, quote, Rejection } from "#core";
import type { Breakpoint, CellView, Debugger, Program, Watchpoint } from "#core";
import { wholeNumber } from "../options.ts";

export function numberIn(word: string): number {
  const [, digits] = /^(?:0x|\$)([\da-f]{1,13})$/i.exec(word) ?? [];
  try {
    return digits === undefined ? wholeNumber(word) : parseInt(digits, 16);
  } catch {
    throw new Rejection(`expected a whole number, found ${word ? quote(word) : "nothing"}`);
  }
}

interface Named {
  readonly name: string;
  readonly address: number;
  readonly size?: number;
}

function symbolsOf({ image, labels = new Map<string, number>() }: Program): readonly Named[] {
  return image?.symbols ?? Array.from(labels, ([name, address]) => ({ name, address }));
}

/** A register of the running frame, by its label or as `STORAGE[LABEL]`. */
export function registerIn(
  { view }: Debugger,
  word: string,
): { storage: string; cell: CellView } | undefined {
  const found = (view.frames[0]?.storage ?? [])
    .filter(({ kind }) => kind === "registers")
    .flatMap(({ name, cells }) => cells.map((cell) => ({ storage: name, cell })));
  const spellings = ({ storage, cell: { label } }: (typeof found)[number]): string[] =>
    /^\d/.test(label) ? [`${storage}[${label}]`, storage + label] : [`${storage}[${label}]`, label];
  return (
    found.find((each) => spellings(each).includes(word)) ??
    found.find((each) => spellings(each).some((it) => it.toLowerCase() === word.toLowerCase()))
  );
}

/** A number, a symbol or a register's value, and perhaps `+N` or `-N`. A symbol may bring its size. */
export function addressIn(machine: Debugger, word: string): { address: number; size?: number } {
  const symbols = symbolsOf(machine.program);
  const whole = symbols.find(({ name }) => name === word);
  if (whole) return whole;
  const [, base, sign, offset] = /^(.+)([+-])([^+-]+)$/.exec(word) ?? [];
  if (base !== undefined) {
    return {
      address: addressIn(machine, base).address + (sign === "-" ? -1 : 1) * numberIn(offset!),
    };
  }
  if (word === "" || /^[\d$]/.test(word)) return { address: numberIn(word) };
  const value = registerIn(machine, word)?.cell.bits?.unsigned;
  if (value !== undefined) return { address: Number(value) };
  const names = symbols.map(({ name }) => name);
  const hint =
    didYouMean(word, names) ?? (names.length === 0 ? "this program has no symbols" : undefined);
  throw new Rejection([{ message: `there is no symbol ${quote(word)}`, hint }]);
}

/** A bare decimal number is a line. A line without an instruction stands for the next that has one. */
export function breakpointIn(
  machine: Debugger,
  [place = "", ...rest]: readonly string[],
): Breakpoint {
  const { program } = machine;
  const isLine = /^\d[\d_]*$/.test(place);
  const number = isLine ? numberIn(place) : addressIn(machine, place.replace(/^[@*]/, "")).address;
  if (rest.length > 0)
    return { ...(isLine ? { line: number } : { address: number }), unit: rest.join(" ") };
  if (!isLine) {
    // Code in memory may be written anywhere, later in the run.
    const exists =
      program.image !== undefined || program.instructions.some(({ address }) => address === number);
    if (exists) return { address: number };
    throw new Rejection(`no instruction starts at address ${number}`);
  }
  const line = program.instructions.reduce(
    (least, { span }) => (span && span.line >= number ? Math.min(least, span.line) : least),
    Infinity,
  );
  if (line < Infinity) return { line };
  const hint = "`break` also takes a symbol, or an address as `0x1c` or `@28`; `list` shows them";
  throw new Rejection([{ message: `there is no instruction at or after line ${number}`, hint }]);
}

/** `STORAGE[REST]` gives both. Otherwise the storage is the machine's first memory, if it has one. */
function storageIn(
  { program: { isa } }: Debugger,
  word: string,
): [storage: string | undefined, rest: string] {
  const [, name = "", inside] = /^([^[]+)\[(.*)\]$/.exec(word) ?? [];
  const all = { ...isa.storage, ...isa.keyed };
  if (inside === undefined)
    return [Object.keys(all).find((each) => all[each]!.kind === "memory"), word];
  if (Object.hasOwn(all, name)) return [name, inside];
  const hint = `it has ${Object.keys(all).join(", ")}`;
  throw new Rejection([{ message: `${isa.id} has no storage ${quote(name)}`, hint }]);
}

/** `ADDRESS` or `MEMORY[ADDRESS]`. */
export function bytesIn(
  machine: Debugger,
  word: string,
): { storage: string; address: number; size?: number } {
  const { isa } = machine.program;
  const [storage, rest] = storageIn(machine, word);
  if (storage === undefined) throw new Rejection(`${isa.id} has no memory`);
  if (isa.storage[storage]?.kind !== "memory")
    throw new Rejection(`${quote(storage)} is not a memory`);
  const { address, size } = addressIn(machine, rest.replace(/^[@*]/, ""));
  if (address < 0 || address >= isa.storage[storage].size) {
    throw new Rejection(`${quote(word)} is outside the memory`);
  }
  return { storage, address, size };
}

/** A register, `KEYED[KEY]`, or bytes of a memory. `*sp` is the bytes that a register points to. */
export function watchpointIn(
  machine: Debugger,
  [place = "", length]: readonly string[],
): Watchpoint {
  const { program } = machine;
  const isSymbol = program.image?.symbols.some(({ name }) => name === place) ?? false;
  const register = isSymbol ? undefined : registerIn(machine, place);
  if (register) return { storage: register.storage, label: register.cell.label };
  const [name, label] = storageIn(machine, place);
  if (name === undefined) throw new Rejection(`there is no register ${quote(place)}`);
  if (program.isa.keyed?.[name]) return { storage: name, label };
  const { storage, address, size } = bytesIn(machine, place);
  return {
    storage,
    address,
    length: Math.max(1, length === undefined ? (size ?? 1) : numberIn(length)),
  };
}
