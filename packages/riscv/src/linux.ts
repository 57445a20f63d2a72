// As much of Linux as a static program needs: a stack, a heap, three descriptors and a way out.
import { contextOf, haltIf, host, memoryOf, op, type Host, type Image, type Memory } from "#core";
import { word, x } from "./base.ts";
import { opcode } from "./formats.ts";

export const MEMORY_SIZE = 0xf000_0000;
const PAGE = 4096;
/** The heap may grow up to here. The rest is for the stack. */
const HEAP_LIMIT = MEMORY_SIZE - 2 ** 28;
/** Long ranges are moved in pieces, so that a limit is met before much is copied. */
const PIECE = 2 ** 16;
const LONGEST_READ = 2 ** 24;

const [READ, WRITE, EXIT, EXIT_GROUP, BRK] = [63, 64, 93, 94, 214];
const [EBADF, EFAULT, ENOSYS] = [-9, -14, -38];

export const ram = memoryOf({ size: MEMORY_SIZE, fault: "AccessFault" });

export interface Process {
  /** The lowest address that a buffer may have. */
  readonly bottom: number;
  readonly heapStart: number;
  /** Whether the run began in `main`, whose result is then the exit code. */
  readonly startsInMain: boolean;
  heapEnd: number;
  exitCode: number | null;
  hasWarned: boolean;
}

export function startProcess({ segments, symbols, entry }: Image): Process {
  const ends = segments.map(({ address, bytes, size = bytes.length }) => address + size);
  const heapStart = Math.ceil(Math.max(PAGE, ...ends) / PAGE) * PAGE;
  const lowest = segments[0]?.address ?? 0;
  const isAtEntry = (wanted: string): boolean =>
    symbols.some(({ name, address }) => address === entry && name === wanted);
  return {
    bottom: Math.min(PAGE, lowest),
    heapStart,
    startsInMain: isAtEntry("main") && !isAtEntry("_start"),
    heapEnd: heapStart,
    exitCode: null,
    hasWarned: false,
  };
}

/** Puts one argument, and no environment, where Linux would. Gives the stack pointer. */
export function pushArguments(memory: Memory): number {
  const [name, top] = [MEMORY_SIZE - 16, MEMORY_SIZE - 48];
  memory.write(name, new TextEncoder().encode("program"));
  // `argc` and `argv[0]`. The zeros after them end `argv`, the environment and the auxiliary vector.
  memory.store(top, word(1));
  memory.store(top + 4, word(name));
  return top;
}

interface Call {
  readonly process: Process;
  readonly host: Host;
  readonly memory: Memory;
}

function isBuffer({ bottom }: Process, address: number, count: number): boolean {
  return count === 0 || (address >= bottom && address + count <= MEMORY_SIZE);
}

function read(
  { process, host, memory }: Call,
  descriptor: number,
  address: number,
  count: number,
): number {
  if (!isBuffer(process, address, count)) return EFAULT;
  if (descriptor !== 0) return EBADF;
  const bytes = host.read(Math.min(count, LONGEST_READ));
  memory.write(address, bytes);
  return bytes.length;
}

function write(
  { process, host, memory }: Call,
  descriptor: number,
  address: number,
  count: number,
): number {
  if (!isBuffer(process, address, count)) return EFAULT;
  if (descriptor !== 1 && descriptor !== 2) return EBADF;
  for (let done = 0; done < count; done += PIECE) {
    host.write(memory.read(address + done, Math.min(PIECE, count - done)), descriptor);
  }
  return count;
}

/** How many bytes `brk` would give back. They are cleared, since a heap that grows gets zeros. */
function released({ heapStart, heapEnd }: Process, wanted: number): number {
  return wanted >= heapStart ? Math.max(0, heapEnd - wanted) : 0;
}

/** Moves the end of the heap, if it may. Gives the end as it then is. */
function brk({ process, memory }: Call, wanted: number): number {
  if (wanted < process.heapStart || wanted > HEAP_LIMIT) return process.heapEnd;
  for (let at = wanted; at < process.heapEnd; at += PIECE) {
    const bytes = memory.peek(at, Math.min(PIECE, process.heapEnd - at));
    if (bytes.some(Boolean)) memory.write(at, bytes.fill(0));
  }
  return (process.heapEnd = wanted);
}

function unknown({ process, host }: Call, number: number): number {
  if (!process.hasWarned) {
    const message = `system call ${number} is not provided, so it gave ENOSYS`;
    host.warnings.push({
      severity: "warning",
      message,
      hint: "there are read, write, exit and brk",
    });
  }
  process.hasWarned = true;
  return ENOSYS;
}

export const ecall = op({
  code: opcode(0x73),
  doc: "Linux's system call `a7`: `read` (63), `write` (64), `exit` (93, 94) or `brk` (214).",
  reads: [contextOf<Process>(), host, ram, x.at(17), x.at(10), x.at(11), x.at(12)],
  writes: [x.at(10)],
  flow: haltIf,
  counters: {
    bytes: (process, _host, _ram, a7, a0, a1, a2) => {
      if (a7.eq(BRK)) return released(process, a0.toNumber());
      const moves = a7.eq(READ) || a7.eq(WRITE);
      return moves && isBuffer(process, a1.toNumber(), a2.toNumber()) ? a2 : 0;
    },
  },
  run: (process, host, memory, a7, a0, a1, a2) => {
    const call = { process, host, memory };
    const [number, first] = [a7.toNumber(), a0.toNumber()];
    if (number === EXIT || number === EXIT_GROUP) {
      process.exitCode = first & 255;
      return [a0, true];
    }
    if (number === BRK) return [word(brk(call, first)), false];
    const transfer = number === READ ? read : number === WRITE ? write : undefined;
    const result = transfer?.(call, first, a1.toNumber(), a2.toNumber()) ?? unknown(call, number);
    return [word(result), false];
  },
});
