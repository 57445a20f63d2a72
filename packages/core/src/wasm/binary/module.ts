import { functionsOf, type Exports } from "../ir/module.ts";
import { encodeBody, TYPE_CODES, writeConstant, type Indices } from "./code.ts";
import { Writer } from "./writer.ts";

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, global: 6, export: 7, code: 10 };
const KIND = { function: 0, table: 1, memory: 2 };
const FUNCTION_REFERENCE = 0x70;

/** Encodes a module, in time linear in its size. */
export function encodeModule(exports: Exports): Uint8Array<ArrayBuffer> {
  const functions = functionsOf(exports);
  const indices: Indices = {
    functions: new Map(functions.map((func, index) => [func, index])),
    globals: new Map(),
  };
  const imported = functions.filter(({ body }) => !body);
  const bodies = functions.flatMap(({ body, results }) =>
    body ? encodeBody(body(), results.length > 0, indices) : [],
  );
  const globals = [...indices.globals.keys()];

  const module = new Writer();
  module.raw(HEADER);

  /** Most sections are one list. */
  function section<T>(
    id: number,
    items: readonly T[],
    write: (out: Writer, item: T, index: number) => void,
  ): void {
    const out = new Writer();
    out.list(items, (item, index) => {
      write(out, item, index);
    });
    module.byte(id);
    module.sized(out);
  }

  // Function number n has type number n.
  section(SECTION.type, functions, (out, { params, results }) => {
    out.byte(0x60);
    for (const types of [params, results]) {
      out.unsigned(types.length);
      out.raw(types.map((type) => TYPE_CODES[type]));
    }
  });
  const hasTable = functions.some(({ body }) =>
    body?.().statements.some(({ kind }) => kind === "callTable"),
  );
  const things = hasTable ? (["memory", "table"] as const) : (["memory"] as const);
  section(SECTION.import, [...imported, ...things], (out, thing, index) => {
    out.name("host");
    out.name(typeof thing === "string" ? thing : thing.name);
    if (thing === "memory") out.raw([KIND.memory, 0]);
    else out.raw(thing === "table" ? [KIND.table, FUNCTION_REFERENCE, 0] : [KIND.function]);
    // A function's type, or the least size of a memory or a table.
    out.unsigned(typeof thing === "string" ? 0 : index);
  });
  section(SECTION.function, bodies, (out, _, index) => {
    out.unsigned(imported.length + index);
  });
  section(SECTION.global, globals, (out, { type }) => {
    out.raw([TYPE_CODES[type], 1]);
    writeConstant(out, type, 0);
    out.byte(0x0b);
  });
  section(SECTION.export, Object.entries(exports), (out, [name, func]) => {
    out.name(name);
    out.byte(KIND.function);
    out.unsigned(indices.functions.get(func)!);
  });
  section(SECTION.code, bodies, (out, body) => {
    out.sized(body);
  });
  module.byte(SECTION.custom);
  module.sized(nameSection(functions.map(({ name }) => name)));
  return module.bytes;
}

/** Lets profilers and the engine's own errors name a function. */
function nameSection(names: readonly string[]): Writer {
  const list = new Writer();
  list.list(names, (name, index) => {
    list.unsigned(index);
    list.name(name);
  });
  const out = new Writer();
  out.name("name");
  out.byte(1);
  out.sized(list);
  return out;
}
