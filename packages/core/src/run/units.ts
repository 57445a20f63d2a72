import { closureBackend } from "../backends/closure.ts";
import { decode } from "../codec/decode.ts";
import type { Backend, Engine, Unit } from "../interfaces/backend.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Program } from "../interfaces/program.ts";
import type { Units } from "../runtime/frame.ts";
import { compileUnit } from "../runtime/unit.ts";
import { CodeCache } from "./code-cache.ts";

const calledUnits = new CodeCache<Unit>();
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
  }

  unitFor(code: Program | Uint8Array): Unit {
    if (code === this.main.code.program) return this.main;
    const { isa } = this.main.code.program;
    if (ArrayBuffer.isView(code)) {
      const unit = this.#shared(code, () => this.#compile(decode(isa, code)));
      this.#byProgram.set(unit.code.program, unit);
      return unit;
    }
    let unit = this.#byProgram.get(code);
    if (unit) return unit;
    // A program from text keeps a unit of its own, since its traps name its lines.
    const isShared = code.source === undefined && code.isa === isa;
    const compile = (): Unit => this.#compile(code);
    unit = isShared ? this.#shared(code.bytes, compile) : compile();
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

  /** A tariff belongs to one ISA. For code that is not metered, the ISA stands in its place. */
  #shared(bytes: Uint8Array, compile: () => Unit): Unit {
    const prices = this.#tariff ?? this.main.code.program.isa;
    return calledUnits.get(prices, this.#backend, bytes, compile);
  }
}
