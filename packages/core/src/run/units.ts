import { closureBackend } from "../backends/closure.ts";
import { decode } from "../codec/decode.ts";
import type { Backend, Engine, Unit } from "../interfaces/backend.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import type { Units } from "../runtime/frame.ts";
import { compileUnit } from "../runtime/unit.ts";

/** Compiled code takes some hundreds of times the room of its bytecode. */
const MAX_SHARED_BYTES = 2 ** 19;
/** What a unit counts for besides its bytecode, so that tiny ones are bounded too. */
const BYTES_PER_UNIT = 256;

interface Shared {
  readonly bytes: Uint8Array;
  readonly unit: Unit;
}

/** The called units of one ISA on one backend at one tariff, by their bytes. */
class SharedUnits {
  /** By a hash of the bytes, the longest unused first. Of two with one hash, the later stays. */
  readonly #units = new Map<number, Shared>();
  #size = 0;

  unitFor(bytes: Uint8Array, compile: () => Unit): Unit {
    const hash = hashOf(bytes);
    const known = this.#units.get(hash);
    const unit = known && areEqual(known.bytes, bytes) ? known.unit : compile();
    this.#drop(hash);
    this.#units.set(hash, { bytes: unit.code.program.bytes, unit });
    this.#size += bytes.length + BYTES_PER_UNIT;
    while (this.#size > MAX_SHARED_BYTES) this.#drop(this.#units.keys().next().value!);
    return unit;
  }

  #drop(hash: number): void {
    const dropped = this.#units.get(hash);
    if (dropped) this.#size -= dropped.bytes.length + BYTES_PER_UNIT;
    this.#units.delete(hash);
  }
}

/** FNV-1a. */
function hashOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193);
  return hash >> 2;
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A tariff belongs to one ISA. For code that is not metered, the ISA stands in its place. */
const shared = new WeakMap<Tariff | Isa, WeakMap<Backend, SharedUnits>>();
const resumableEngines = new WeakMap<Unit, Engine>();

/** A main program's unit, and the units that its runs call. */
export class ProgramUnits implements Units {
  readonly main: Unit;
  readonly #backend: Backend;
  readonly #tariff: Tariff | undefined;
  readonly #byProgram = new WeakMap<Program, Unit>();

  constructor(program: Program, backend: Backend, tariff: Tariff | undefined) {
    this.#backend = backend;
    this.#tariff = tariff;
    this.main = this.#compile(program);
    this.#byProgram.set(program, this.main);
  }

  unitFor(code: Program | Uint8Array): Unit {
    const { isa } = this.main.code.program;
    if (ArrayBuffer.isView(code)) {
      const unit = this.#shared().unitFor(code, () => this.#compile(decode(isa, code)));
      this.#byProgram.set(unit.code.program, unit);
      return unit;
    }
    let unit = this.#byProgram.get(code);
    if (unit) return unit;
    // A program from text keeps a unit of its own, since its traps name its lines.
    const isShared = code.source === undefined && code.isa === isa;
    const compile = (): Unit => this.#compile(code);
    unit = isShared ? this.#shared().unitFor(code.bytes, compile) : compile();
    this.#byProgram.set(code, unit);
    return unit;
  }

  resumableEngineOf(unit: Unit): Engine {
    if (unit.engine.resumable) return unit.engine;
    let engine = resumableEngines.get(unit);
    if (!engine) resumableEngines.set(unit, (engine = closureBackend.compile(unit.code) as Engine));
    return engine;
  }

  #compile(program: Program): Unit {
    return compileUnit(program, this.#backend, this.#tariff);
  }

  #shared(): SharedUnits {
    const owner = this.#tariff ?? this.main.code.program.isa;
    const byBackend = shared.get(owner) ?? new WeakMap<Backend, SharedUnits>();
    if (!byBackend.has(this.#backend)) {
      shared.set(owner, byBackend.set(this.#backend, new SharedUnits()));
    }
    return byBackend.get(this.#backend)!;
  }
}
