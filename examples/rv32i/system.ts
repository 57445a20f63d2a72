// What lies around the processor: one flat memory, and two of Linux's system calls.
import { contextOf, haltIf, host, memoryOf, op, trap } from "vmloom";
import { rv32iOn } from "vmloom/riscv";

export const MAX_MEMORY = 2 ** 30;
const [WRITE, EXIT] = [64, 93];

export interface System {
  readonly size: number;
  /** One for the whole run, since a character may be written a byte at a time. */
  readonly utf8: InstanceType<typeof TextDecoder>;
  exitCode: number | null;
}

/** It is grown once, to the size that the input asks for. */
export const ram = memoryOf({ size: MAX_MEMORY, grows: true, fault: "AccessFault" });

export const { x, instructions: base } = rv32iOn(ram, { numbered: true });

export const ecall = op({
  code: 0x73,
  doc: "System call `a7`: 64 writes `a2` bytes from address `a1`, and 93 exits with `a0`.",
  reads: [contextOf<System>(), host, ram, x.at(17), x.at(10), x.at(11), x.at(12)],
  writes: [x.at(10)],
  flow: haltIf,
  counters: { bytes: (_system, _host, _ram, a7, _a0, _a1, a2) => (a7.eq(WRITE) ? a2 : 0) },
  run: (system, host, ram, a7, a0, a1, a2) => {
    if (a7.eq(EXIT)) {
      system.exitCode = a0.toNumber({ signed: true });
      return [a0, true];
    }
    if (a7.ne(WRITE))
      trap("UnknownCall", `there is no system call ${a7.toNumber({ signed: true })}`);
    host.print(system.utf8.decode(ram.read(a1.toNumber(), a2.toNumber()), { stream: true }));
    return [a2, false];
  },
});
