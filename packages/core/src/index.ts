// Describing an instruction set
export { bitField, leb128, signed, unsigned, type Wire } from "./bytes/wires.ts";
export type { Description, Encoding, Panel, StoreFile } from "./interfaces/description.ts";
export { address, constant, contextOf, host, machine, nextAddress } from "./describe/effects.ts";
export type { Index, Place, Read, Write } from "./interfaces/effects.ts";
export { branch, callUnits, halt, haltIf, indirect, jump, unlessItself } from "./describe/flow.ts";
export type { AttemptOptions, Calls, Machine, Outcome } from "./interfaces/machine.ts";
export type { Flow, Definition, Behaviour, Counter, Form, Op } from "./interfaces/instruction.ts";
export { defineIsa, variantOf } from "./isa/define.ts";
export type { Isa } from "./interfaces/isa.ts";
export { forms, type Mode } from "./describe/modes.ts";
export { behaviour, family, mode, op } from "./describe/op.ts";
export { operand } from "./describe/operand.ts";
export type { Operand, OperandSpec, Random } from "./interfaces/operand.ts";
export { bigInteger, choice, integer, label, list, register, text } from "./describe/operands.ts";
export { sampleInteger } from "./describe/random.ts";
export { beltOf, registersOf, stackOf } from "./describe/storage.ts";
export type { BeltOf, RegistersOf, StackOf, Storage } from "./interfaces/storage.ts";
export type { Key, Shown } from "./state/options.ts";
export type { Linker, Specialiser } from "./interfaces/passes.ts";
export type { Host, Io } from "./state/host.ts";
export type { Belt, Registers, Stack } from "./state/stores.ts";
export { keyedOf } from "./describe/keyed.ts";
export type { Interrupt } from "./interfaces/description.ts";
export type { KeyedOf } from "./interfaces/storage.ts";
export type { Checkpoint } from "./state/checkpoints.ts";
export type { Keyed } from "./state/keyed.ts";
export { withPlainFaces } from "./program/plain-face.ts";
export { CORE_TRAPS, trap, Trap } from "./state/trap.ts";

// Typed values
export { charged, gas } from "./describe/effects.ts";
export { record, type RecordType } from "./describe/record.ts";
export { memoryOf } from "./describe/storage.ts";
export { bits, boxed, float32, float64, type BitsType } from "./describe/types.ts";
export type { Gas } from "./interfaces/effects.ts";
export type { Device, MemoryOf } from "./interfaces/storage.ts";
export type { Memory } from "./state/memory.ts";
export type { Bits } from "./values/bits.ts";
export type { Boxed } from "./values/boxed.ts";
export type { Float } from "./values/float.ts";
export type { ValueType } from "./values/type.ts";

// Text and bytecode
export { assemble, type AssembleOptions } from "./assembler/assemble.ts";
export { disassemble, formatInstruction, usageOf } from "./assembler/disassemble.ts";
export { parseInteger, parseString, printString } from "./describe/literals.ts";
export { mnemonicOf } from "./assembler/grammar.ts";
export { pseudo } from "./assembler/syntax.ts";
export type {
  Assembler,
  Dialect,
  Language,
  Line,
  Macro,
  PrefixOperator,
  Syntax,
} from "./interfaces/syntax.ts";
export type { Words } from "./interfaces/words.ts";
export type { ByteReader, ByteWriter } from "./bytes/bytes.ts";
export { decode } from "./codec/decode.ts";
export { encode } from "./codec/encode.ts";
export { listedAt, symbolAt, whereIs, type Whereabouts } from "./codec/image.ts";
export { instructionAt } from "./codec/instruction.ts";
export { elfMachineName } from "./codec/loaders/elf.ts";
export { formatOf, writeImage } from "./codec/loaders/load.ts";
export type * from "./interfaces/image.ts";
export { fromHex, toHex } from "./bytes/hex.ts";
export { MAX_INSTRUCTIONS } from "./codec/program.ts";
export type { Instruction, Program } from "./interfaces/program.ts";
export { operandOf } from "./program/verify.ts";
export type { Verifier } from "./interfaces/passes.ts";

// Analysing a program
export type { FlowFault, FlowFindings, StackFindings, StackHeight } from "./flow/findings.ts";
export { flowGraphOf } from "./flow/graph.ts";
export { verify } from "./flow/verify.ts";
export { blocksOf, type BasicBlock, type BlockOptions, type FlowGraph } from "./graph/blocks.ts";
export { solve, type Dataflow } from "./graph/fixpoint.ts";
export { verifyFlow } from "./run/verify-flow.ts";

// Running
export { extendGasModel, gasModelFor, gasModelsOf, parseGasModel } from "./gas/model.ts";
export { countersOf } from "./gas/prices.ts";
export type { GasModel, Price, Tariff } from "./interfaces/gas.ts";
export { tariffOf } from "./gas/tariff.ts";
export { formatGas, gasUnitsOf, parseGas } from "./gas/units.ts";
export { MAX_STATE_SIZE, type StateRoom } from "./state/room.ts";
export { DEFAULT_LIMITS, type Limits } from "./state/limits.ts";
export { checkInput, load, prepare, run } from "./run/prepare.ts";
export type { LoadOptions, Prepared, PrepareOptions, RunOptions } from "./run/prepare.ts";
export type { Allowance, Session, SessionStatus } from "./run/session.ts";
export { reporting, type Report, type TrapReport } from "./runtime/report.ts";

// Stepping, and what an editor needs
export { Debugger, type DebuggerOptions } from "./debug/debugger.ts";
export { explanationOf, listingOf } from "./debug/listing.ts";
export type { Breakpoint, Watchpoint } from "./debug/stops.ts";
export type * from "./debug/view.ts";
export { formulaOf } from "./meaning/formula.ts";
export { vocabularyOf, type Vocabulary } from "./debug/vocabulary.ts";

// Backends, and what a new one builds on
export { defineBackend } from "./backends/backend.ts";
export type { Backend, Engine, Refusal } from "./interfaces/backend.ts";
export { structure, type Piece, type Route } from "./graph/structure.ts";
export { jitBackend } from "./backends/jit/jit.ts";
export { backendFor, backendsOf, oneShotBackend } from "./backends/registry.ts";
export { superBackend, type SuperOptions } from "./backends/switch/super.ts";
export type { Code, Access, Operation } from "./interfaces/code.ts";
export type { Frame, Meter } from "./interfaces/machine.ts";
export { outOfGas } from "./runtime/metering.ts";
export { step } from "./runtime/step.ts";

// Meanings as terms, for a tool of your own
export type { Effects, Ending, Meaning, MemoryAccess, Unknown, Way } from "./meaning/meaning.ts";
export { meaningOf } from "./meaning/meaning-of.ts";
export { meaningOfFunction, onPlainValues } from "./meaning/function.ts";
export type { FunctionMeaning, TypedFunction } from "./meaning/function.ts";
export { compileFunction } from "./backends/generate/function.ts";
export { evaluate, type Operator, type Sort, type Term } from "./values/term.ts";
export { Terms } from "./values/terms.ts";

// Reading what users wrote
export { Diagnostics, formatDiagnostic, Problem, quote, Rejection } from "./text/diagnostic.ts";
export type { Diagnostic, Source, Span } from "./text/diagnostic.ts";
export { parseJson } from "./text/json.ts";
export { MAX_NESTING, Scanner, type Token } from "./text/scanner.ts";
export { decodeText, lineOf, MAX_SOURCE_SIZE, sourceOf, textAt } from "./text/source.ts";
export { didYouMean } from "./text/suggest.ts";
export { TextMap } from "./text/text-map.ts";
export { validate } from "./text/validate.ts";
