import { assemble, decode, disassemble, encode, formatInstruction, Problem } from "#core";
import { Rejection, toHex } from "#core";
import type { Instruction, Isa, Program } from "#core";
import { firstDifference } from "../difference.ts";
import { damagedBytes } from "../generate/damage.ts";
import type { Statement } from "../generate/draft.ts";
import { unlessRefused } from "../generate/probe.ts";
import { withoutRuns } from "../shrink/parts.ts";
import { mapped, type Claim, type Exhibit, type Law } from "./law.ts";

export const roundTrip: Law = {
  doc: "Decoding undoes encoding, and assembling undoes disassembling.",
  *claims({ isa, dice, grown }) {
    // The generator drops what cannot be read back, so these statements do not go through it.
    const definitions = [...Object.values(isa.instructions), ...Object.values(isa.declarations)];
    for (const definition of dice.list(3, 3, () => dice.pick(definitions))) {
      const operands = definition.operands.map((operand) =>
        operand.sample(dice, isa.encoding?.loadAddress),
      );
      yield readsBack(isa, { definition, operands });
    }
    const { bytes } = grown().run.program;
    yield writesBack(isa, bytes);
    yield writesBack(isa, damagedBytes(bytes, dice));
  },
};

/** From a statement to bytes and back. */
function readsBack(isa: Isa, statement: Statement): Claim {
  const text = (): string => formatInstruction(isa, statement);
  return {
    test: () =>
      orRefusal(`\`${text()}\` does not survive encoding`, () => {
        const program = decode(isa, encode(isa, [statement]));
        const [read, spare] = statementsIn(program);
        const same =
          read?.definition === statement.definition &&
          !spare &&
          !firstDifference(statement.operands, read.operands);
        if (same) return faultInText(program);
        return `\`${text()}\` is decoded as \`${disassemble(program).trim()}\``;
      }),
    smaller: () => [],
    exhibit: () => ({ source: `${text()}\n` }),
  };
}

/** From bytes to statements and back, and from bytes to text and back. */
function writesBack(isa: Isa, bytes: Uint8Array): Claim {
  const read = (): Program | undefined => unlessRefused(() => decode(isa, bytes));
  return {
    test() {
      const program = read();
      if (!program) return undefined;
      return orRefusal("what was decoded cannot be encoded", () => {
        const written = toHex(encode(isa, statementsIn(program))) + toHex(program.data);
        if (written === toHex(bytes)) return faultInText(program);
        return `${toHex(bytes)} is decoded, and then encoded as ${written}`;
      });
    },
    smaller: () => mapped(smallerBytecodes(bytes, read()), (smaller) => writesBack(isa, smaller)),
    exhibit(): Exhibit {
      const program = read();
      return { source: program && disassemble(program), bytecode: toHex(bytes) };
    },
  };
}

function* smallerBytecodes(bytes: Uint8Array, program?: Program): Generator<Uint8Array> {
  const starts = program ? statementsIn(program).map(({ offset }) => offset) : [];
  const pieces = [0, ...starts].map((start, i) => [...bytes.subarray(start, starts[i])]);
  for (const fewer of withoutRuns(pieces.filter(({ length }) => length > 0))) {
    yield Uint8Array.from(fewer.flat());
  }
  if (!program) for (const fewer of withoutRuns([...bytes])) yield Uint8Array.from(fewer);
}

function faultInText(program: Program): string | undefined {
  return orRefusal("its disassembly does not assemble", () => {
    const [before, after] = [program, assemble(program.isa, disassemble(program))];
    const [was, is] = [toHex(before.bytes), toHex(after.bytes)];
    return was === is ? undefined : `the disassembly of ${was} assembles to ${is}`;
  });
}

function statementsIn({ declarations, instructions }: Program): Instruction[] {
  return [...declarations, ...instructions].sort((a, b) => a.offset - b.offset);
}

function orRefusal(what: string, action: () => string | undefined): string | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Rejection) return `${what}: ${error.diagnostics[0]!.message}`;
    if (error instanceof Problem) return `${what}: ${error.message}`;
    throw error;
  }
}
