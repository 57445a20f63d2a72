import { formatDiagnostic, formatInstruction, verifyFlow } from "#core";
import type { FlowFindings, Program, StackFindings, StackHeight } from "#core";
import { formatTable, printJson } from "../io/layout.ts";
import { harmless, print } from "../io/terminal.ts";
import { openProgram } from "../open.ts";
import type { ProgramOptions } from "../options.ts";

export interface VerifyOptions extends ProgramOptions {
  readonly brief?: boolean;
  readonly json?: boolean;
}

/** An instruction's text is cut to this many characters in the table. */
const WIDEST = 48;

export async function verify(file: string, options: VerifyOptions): Promise<number> {
  const { program, input } = await openProgram(file, options);
  const findings = verifyFlow(program, { input });
  const { faults, stacks, notes } = findings;
  if (options.json) printJson(jsonOf(findings));
  else {
    if (!options.brief) print(`${tableOf(program, findings)}\n`);
    for (const fault of faults) print(`${formatDiagnostic(fault)}\n\n`);
    const count = `${faults.length || "no"} ${faults.length === 1 ? "fault" : "faults"}`;
    const lines = [...stacks.map(depthOf), ...notes.map((note) => `note: ${note}`), count];
    print(lines.map((line) => `${harmless(line)}\n`).join(""));
  }
  return faults.length > 0 ? 1 : 0;
}

/** Each instruction, with the height of each stack before it. */
function tableOf({ isa, instructions, image }: Program, { stacks, reached }: FlowFindings): string {
  const hasLines = instructions.every(({ span }) => span);
  const rows = instructions.map((instruction, pc) => {
    const text = formatInstruction(isa, instruction);
    // In a memory, addresses are in hex, as the targets of jumps are.
    const address = image ? `0x${instruction.address.toString(16)}` : instruction.address;
    return [
      hasLines ? instruction.span!.line : address,
      ...stacks.map(({ heights }) => (reached[pc] ? heightOf(heights[pc]) : "")),
      text.length > WIDEST ? `${text.slice(0, WIDEST - 1)}…` : text,
      reached[pc] ? "" : "(not reached)",
    ];
  });
  const names = stacks.map(({ name }) => name);
  return formatTable([[hasLines ? "line" : "address", ...names, "instruction"], ...rows]);
}

function heightOf(height: StackHeight | undefined): string {
  if (!height) return "?";
  const { low, high, isRelative } = height;
  const signed = (value: number): string => `${isRelative && value >= 0 ? "+" : ""}${value}`;
  return low === high ? signed(low) : `${signed(low)}..${high === Infinity ? "" : signed(high)}`;
}

function depthOf({ name, depth, isPartial }: StackFindings): string {
  const known = isPartial ? `at least ${depth}` : `${depth}`;
  return `greatest depth of ${name}: ${depth === Infinity ? "unbounded" : known}`;
}

/** JSON has no infinity, so a depth or a height without a bound is `null`. */
function jsonOf({ faults, stacks, reached, notes }: FlowFindings): object {
  return { format: 1, passed: faults.length === 0, faults, stacks, reached, notes };
}
