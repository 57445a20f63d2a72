import { formatInstruction } from "../assembler/disassemble.ts";
import { ratesOf } from "../gas/rates.ts";
import type { Operation } from "../interfaces/code.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction } from "../interfaces/program.ts";
import { Layout, operationOf } from "../program/operation.ts";
import { meaningOf } from "./meaning-of.ts";
import { pseudoCodeOf } from "./pseudo-code.ts";

/** Each makes up other operands. The first gives the example, so its numbers are small but not 0 or 1. */
const SAMPLES = [2, 3, 0, 1, 4, 6];

/**
 * What an instruction computes, as a line of pseudo-code in its operands' names. Where an operand
 * decides what is computed, the line is for one example. Undefined if its `run` is opaque.
 */
export function formulaOf(isa: Isa, definition: Definition): string | undefined {
  const popsOf = ({ stacks }: Operation): number => stacks.reduce((sum, { pops }) => sum + pops, 0);
  const lineOf = (operation: Operation): string | undefined =>
    pseudoCodeOf(isa, operation, "general");
  // Of an instruction that takes any number of values, two make the best example.
  const samples = sampleOperationsOf(isa, definition).toSorted(
    (a, b) => Number(popsOf(b.operation) === 2) - Number(popsOf(a.operation) === 2),
  );
  for (const { instruction, operation } of samples) {
    const line = lineOf(operation);
    if (line === undefined) continue;
    const meaning = meaningOf(isa, operation);
    const isAlike = ({ operation: other }: (typeof samples)[number]): boolean =>
      popsOf(other) === popsOf(operation) &&
      (meaningOf(isa, other) === meaning || lineOf(other) === line);
    return samples.every(isAlike) ? line : `for ${formatInstruction(isa, instruction)}: ${line}`;
  }
  return undefined;
}

/** An instruction with several sets of made-up operands, for looking at it without a program. */
export function sampleOperationsOf(
  isa: Isa,
  definition: Definition,
): { instruction: Instruction; operation: Operation }[] {
  const layout = new Layout();
  const rates = ratesOf(isa, undefined, definition);
  return SAMPLES.map((sample) => {
    const instruction = sampleOf(definition, sample);
    const nextAddress = instruction.address + instruction.size;
    const links = { target: 0, nextAddress, price: undefined, rates: () => rates };
    const operation = operationOf(instruction, definition, links, layout);
    return { instruction, operation };
  });
}

function sampleOf(definition: Definition, sample: number): Instruction {
  let draws = 0;
  const random = {
    // It repeats itself only for a while, in case a sampler draws until it gets something else.
    int: (min: number, max: number) => min + ((sample + (draws++ >> 3)) % (max - min + 1)),
  };
  const operands = definition.operands.map((operand) => operand.sample(random));
  return {
    definition,
    operands,
    index: 0,
    address: 16 * sample,
    offset: 0,
    size: 4,
    span: undefined,
  };
}
