/**
 * The code of statements on scalar strings. A string is an i64 here: its handle, and above that its
 * length. Copying, pricing and counting need no more than that, so only making a new string, reading
 * a number and comparing two strings of one length call the host.
 */
import {
  f64,
  i32,
  i64,
  mem,
  select,
  type Emitter,
  type Expr,
  type F64,
  type I32,
  type I64,
} from "#wasm";
import { NEW_STRING, ROOM } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import { BYTES_PER_CHAR, STRING_OVERHEAD } from "../machine/strings.ts";
import type { Statement } from "../program/listing.ts";
import { concatenate, copies, MAX_STRING_LENGTH, operators } from "../values/operators.ts";
import { floatToText, parseBoolText, parseFloatText, toText } from "../values/text.ts";
import type { ValueType } from "../values/types.ts";
import { element, type Operands } from "./operands.ts";
import { elementAddress, lowerScalar } from "./scalar.ts";
import type { Unit } from "./unit.ts";

type Code = Emitter<Machine>;
type Running = { readonly context: Machine };

/** A number is read before the reading is paid for, so a longer text is left to the interpreter. */
const LONGEST_NUMERAL = 64;
/** Up to this size an int is exact as a float, and so crosses to the host without a BigInt. */
const MAX_EXACT = Number.MAX_SAFE_INTEGER;

const handleOf = (string: I64): I32 => string.toI32();
const lengthOf = (string: I64): I32 => string.shrU(32).toI32();

export function lowerString(code: Code, cells: Operands, unit: Unit, statement: Statement): void {
  const { op, out, ins, operator } = statement;
  const { f } = cells;
  const read = (cell: number): I64 => f.let(cells.read(cell, "string") as I64, "string");
  const copy = (string: I64): void => {
    const commit = prepareWrite(cells, out, lengthOf(string));
    code.charge({ chars: lengthOf(string) });
    commit(string);
  };

  if (op === "ALLOC" && ins.length === 0) {
    if (cells.isBoxed(out)) cells.guard(cells.field(out, "isView").eqz());
    prepareWrite(cells, out, i32(0))(i64(0));
  } else if (op === "MOVELM") copy(f.let(mem.i64(elementAddress(cells, "string", ins)), "string"));
  else if (!operator) lowerScalar(cells, unit, statement);
  else if (operator === copies.string) copy(read(ins[0]!));
  else if (operator === operators.ADD.string) join(code, cells, out, read(ins[0]!), read(ins[1]!));
  else if (op !== "CAST") compare(code, cells, statement, read(ins[0]!), read(ins[1]!));
  else if (operator.result === "string")
    format(code, cells, out, operator.input, cells.read(ins[0]!, operator.input));
  else parse(code, cells, out, operator.result, read(ins[0]!));
}

/** Guards that `out` can take a string of this length. Gives the function that writes and counts it. */
function prepareWrite(cells: Operands, out: number, length: I32): (string: I64) => void {
  const { f } = cells;
  const bytes = (chars: I32): I32 =>
    select(chars, chars.mul(BYTES_PER_CHAR).add(STRING_OVERHEAD), 0);
  const address = f.once(cells.address(out, "string"), "address");
  const more = bytes(f.once(length, "length")).sub(bytes(f.let(mem.i32(address, 4), "old")));
  const room = f.let(mem.f64(ROOM).sub(more.toF64S()), "room");
  cells.guard(room.ge(0));
  return (string) => {
    f.set(mem.f64(ROOM), room);
    f.set(element("string", address), string);
  };
}

/** Guards that `out` can take a number or a bool. Gives the function that writes it. */
function prepareResult(cells: Operands, out: number, type: ValueType): (value: Expr) => void {
  if (!cells.isBoxed(out)) {
    return (value) => {
      cells.write(out, type, value);
    };
  }
  const place = element(type, cells.f.let(cells.address(out, type), "address"));
  return (value) => {
    cells.f.set(place, value);
  };
}

function join(code: Code, cells: Operands, out: number, a: I64, b: I64): void {
  const length = cells.f.let(lengthOf(a).add(lengthOf(b)), "length");
  cells.guard(length.leU(MAX_STRING_LENGTH));
  const commit = prepareWrite(cells, out, length);
  code.charge({ chars: length });
  code.helper(joinStrings, [handleOf(a), handleOf(b)]);
  commit(mem.i64(NEW_STRING));
}

function compare(code: Code, cells: Operands, { op, out }: Statement, a: I64, b: I64): void {
  const { f } = cells;
  const commit = prepareResult(cells, out, "bool");
  code.charge({ chars: lengthOf(a).add(lengthOf(b)) });
  const equal = f.let(a.eq(b), "equal");
  f.if(equal.eqz().and(lengthOf(a).eq(lengthOf(b))), () => {
    f.set(equal, code.helper(areEqual, [handleOf(a), handleOf(b)], i32));
  });
  commit(op === "EQ" ? equal : equal.eqz());
}

function format(code: Code, cells: Operands, out: number, from: ValueType, value: Expr): void {
  if (from === "int") {
    const size = cells.f.let((value as I64).toF64S(), "number");
    cells.f.if(
      size.abs().le(MAX_EXACT),
      () => {
        code.helper(formatSmallInt, [size]);
      },
      () => {
        code.helper(formatInt, [value]);
      },
    );
  } else code.helper(from === "float" ? formatFloat : formatBool, [value]);
  const string = cells.f.let(mem.i64(NEW_STRING), "string");
  const commit = prepareWrite(cells, out, lengthOf(string));
  code.charge({ numerals: Number(from !== "bool"), floatNumerals: Number(from === "float") });
  commit(string);
}

/** What does not parse comes back as NaN, and the interpreter tells that from the text `NaN`. */
function parse(code: Code, cells: Operands, out: number, to: ValueType, string: I64): void {
  const commit = prepareResult(cells, out, to);
  cells.guard(lengthOf(string).leU(LONGEST_NUMERAL));
  const number: F64 = code.helper(to === "bool" ? readBool : readFloat, [handleOf(string)], f64);
  cells.guard(number.abs().le(to === "int" ? MAX_EXACT : Infinity));
  code.charge({
    chars: lengthOf(string),
    numerals: Number(to !== "bool"),
    floatNumerals: Number(to === "float"),
  });
  commit(to === "int" ? number.toI64S() : to === "bool" ? number.toI32S() : number);
}

function joinStrings({ context: { memory } }: Running, _heap: unknown, a: number, b: number): void {
  memory.putString(NEW_STRING, concatenate(memory.text(a), memory.text(b)));
}

function areEqual({ context: { memory } }: Running, _heap: unknown, a: number, b: number): number {
  return Number(memory.text(a) === memory.text(b));
}

function formatSmallInt({ context }: Running, _heap: unknown, value: number): void {
  context.memory.putString(NEW_STRING, String(value));
}

function formatInt({ context }: Running, _heap: unknown, value: bigint): void {
  context.memory.putString(NEW_STRING, toText(value));
}

function formatFloat({ context }: Running, _heap: unknown, value: number): void {
  context.memory.putString(NEW_STRING, floatToText(value));
}

function formatBool({ context }: Running, _heap: unknown, value: number): void {
  context.memory.putString(NEW_STRING, toText(value !== 0));
}

function readFloat({ context }: Running, _heap: unknown, handle: number): number {
  return parseFloatText(context.memory.text(handle)) ?? NaN;
}

function readBool({ context }: Running, _heap: unknown, handle: number): number {
  return Number(parseBoolText(context.memory.text(handle)) ?? NaN);
}
