/** Encodes the body of one function. */
import type { Body } from "../ir/body.ts";
import { walk, type Expr, type GlobalTerm, type PlaceTerm } from "../ir/expression.ts";
import type { Func } from "../ir/function.ts";
import type { Label, Statement } from "../ir/statement.ts";
import { Writer } from "./writer.ts";

export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
const CONSTANT = { i32: 0x41, i64: 0x42, f64: 0x44, v128: 0xfd0c };
const OPEN = { block: 0x02, loop: 0x03, if: 0x04 };
const NO_RESULT = 0x40;
const PLAIN = {
  unreachable: [0x00],
  else: [0x05],
  end: [0x0b],
  return: [0x0f],
  copy: [0xfc, 0x0a, 0, 0],
  fill: [0xfc, 0x0b, 0],
  comment: [],
};

/** The numbers that a module gives to what its functions name. */
export interface Indices {
  readonly functions: ReadonlyMap<Func, number>;
  /** Filled as globals are met. */
  readonly globals: Map<GlobalTerm, number>;
}

export function encodeBody(body: Body, hasResults: boolean, indices: Indices): Writer {
  const out = new Writer();
  out.list(body.locals.slice(body.params.length), (type) => {
    out.byte(1);
    out.byte(TYPE_CODES[type]);
  });
  body.statements.forEach(encoderOf(body, out, indices));
  // Results leave by `return`, so the validator must not look for them at the end.
  if (hasResults) out.raw(PLAIN.unreachable);
  out.raw(PLAIN.end);
  return out;
}

/**
 * Replaces a finished body's statements by their bytes, which take far less memory. It
 * keeps those that name a function or a global, which only a module can number, and `marker`.
 */
export function compact(body: Body, marker: Statement): void {
  const out = new Writer();
  const indices: Indices = { functions: new Map(), globals: new Map() };
  const encode = encoderOf(body, out, indices);
  const pieces: ({ start: number; end: number; opens: number } | Statement)[] = [];
  let run = { start: 0, end: 0, opens: 0 };
  pieces.push(run);
  for (const statement of body.statements.splice(0)) {
    if (statement.kind !== "call") encode(statement);
    if (statement.kind === "call" || statement === marker || indices.globals.size > 0) {
      indices.globals.clear();
      run = { start: out.length, end: out.length, opens: 0 };
      pieces.push(statement, run);
    } else {
      run.end = out.length;
      run.opens += Number(statement.kind === "open") - Number(statement.kind === "end");
    }
  }
  const { bytes } = out;
  for (const piece of pieces) {
    if ("kind" in piece) body.statements.push(piece);
    else {
      const { start, end, opens } = piece;
      body.statements.push({ kind: "encoded", bytes: bytes.subarray(start, end), opens, args: [] });
    }
  }
}

/** Makes the function that writes a body's statements, which must be given to it in order. */
function encoderOf(body: Body, out: Writer, indices: Indices): (statement: Statement) => void {
  let depth = 0;

  function target(label: Label): void {
    out.unsigned(depth - 1 - label.depth);
  }

  function access(term: PlaceTerm, write: boolean): void {
    if (term.kind === "local") {
      if (term.owner !== body) {
        throw new Error(`function ${body.name} uses ${term.name}, a local of another function`);
      }
      out.byte(write ? 0x21 : 0x20);
      out.unsigned(term.index);
    } else if (term.kind === "global") {
      if (!indices.globals.has(term)) indices.globals.set(term, indices.globals.size);
      out.byte(write ? 0x24 : 0x23);
      out.unsigned(indices.globals.get(term)!);
    } else {
      out.opcode(write ? term.access.store! : term.access.load);
      out.byte(0); // No alignment is promised.
      out.unsigned(term.offset);
    }
  }

  function node({ type, term }: Expr): void {
    if (term.kind === "constant") writeConstant(out, type, term.value);
    else if (term.kind === "operator") {
      out.opcode(term.code);
      if (term.lanes) out.raw(term.lanes);
    } else access(term, false);
  }

  function act(statement: Statement): void {
    switch (statement.kind) {
      case "set":
        access(statement.target, true);
        break;
      case "open":
        out.byte(OPEN[statement.label.kind]);
        out.byte(NO_RESULT);
        depth++;
        break;
      case "br":
      case "brIf":
        out.byte(statement.kind === "br" ? 0x0c : 0x0d);
        target(statement.label);
        break;
      case "brTable":
        out.byte(0x0e);
        out.list(statement.labels, target);
        target(statement.otherwise);
        break;
      case "call":
        out.byte(0x10);
        out.unsigned(indices.functions.get(statement.callee)!);
        for (const { term } of statement.results.toReversed()) access(term as PlaceTerm, true);
        break;
      case "callTable": {
        const { like, results } = statement;
        out.byte(results === "tail" ? 0x13 : 0x11);
        out.unsigned(indices.functions.get(like)!);
        out.byte(0);
        if (results === "tail") break;
        for (const { term } of results.toReversed()) access(term as PlaceTerm, true);
        break;
      }
      case "encoded":
        out.raw(statement.bytes);
        depth += statement.opens;
        break;
      default:
        out.raw(PLAIN[statement.kind]);
        if (statement.kind === "end") depth--;
    }
  }

  return (statement) => {
    const { args } = statement;
    for (let i = 0; i < args.length; i++) walk(args[i]!, node);
    act(statement);
  };
}

export function writeConstant(out: Writer, type: Expr["type"], value: number | bigint): void {
  out.opcode(CONSTANT[type]);
  if (type === "f64") out.float(Number(value));
  else if (type !== "v128") out.signed(value);
  else for (let bit = 0n; bit < 128n; bit += 8n) out.byte(Number((BigInt(value) >> bit) & 0xffn));
}
