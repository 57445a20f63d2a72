// Lets vmloom question QEMU:
//   vmloom check rv32im --against-command "node examples/adapters/qemu-riscv32.js"
// One qemu-riscv32 runs `qemu-monitor.s`, which takes each program and gives back its registers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { assemble, fromHex, load, prepare, trap, variantOf } from "vmloom";
import { rv32im } from "vmloom/riscv";

const CPU = "rv32,a=false,c=false,d=false,f=false,zba=false,zbb=false,zbc=false,zbs=false";
const [CODE, MEMORY_END, MONITOR, MONITOR_SIZE] = [0x10000, 0xf000_0000, 0xf876_0000, 0x40000];
const TRAPS = {
  4: "IllegalInstruction",
  5: "Breakpoint",
  7: "IllegalInstruction",
  11: "AccessFault",
};
/** The address and the value of each word that rv32im starts a program with: `argc`, `argv`, a name. */
const ARGUMENTS = [
  [-48, 1],
  [-44, MEMORY_END - 16],
  [-16, 0x676f_7270],
  [-12, 0x6d_6172],
].map(([offset, value]) => [MEMORY_END + offset, value]);

const wordsOf = (numbers) => Buffer.from(Uint32Array.from(numbers).buffer);

/** An ELF file with one segment, which holds the whole file and can be read, written and run. */
function monitorElf() {
  const source = readFileSync(new URL("qemu-monitor.s", import.meta.url), "utf8");
  const code = assemble(rv32im, source).image.segments[0].bytes;
  const [headers, isRiscV] = [84, 0x00f3_0002];
  const file = [
    0x464c_457f,
    0x01_0101,
    0,
    0,
    isRiscV,
    1,
    MONITOR + headers,
    52,
    0,
    0,
    0x20_0034,
    1,
    0,
  ];
  const segment = [1, 0, MONITOR, MONITOR, headers + code.length, MONITOR_SIZE, 7, 4096];
  return Buffer.concat([wordsOf([...file, ...segment]), code]);
}

const folder = mkdtempSync(join(tmpdir(), "vmloom-qemu-"));
writeFileSync(join(folder, "monitor"), monitorElf(), { mode: 0o700 });
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** A running monitor. `next` gives the trap that ended a program, its `pc`, and the registers. */
async function startQemu() {
  const qemu = spawn("qemu-riscv32", ["-cpu", CPU, join(folder, "monitor")]);
  let complaint = "";
  qemu.stderr.on("data", (chunk) => (complaint += chunk));
  qemu.on("error", ({ message }) => {
    console.error(`${message}; Debian has it in qemu-user`);
    process.exit(127);
  });
  const closed = once(qemu, "close");
  const chunks = qemu.stdout[Symbol.asyncIterator]();
  async function next() {
    // The monitor writes each ending at once, and a pipe keeps so few bytes together.
    const { value: bytes, done } = await chunks.next();
    if (!done) {
      const [signal, pc, ...x] = Array.from({ length: 33 }, (_, i) => bytes.readInt32LE(4 * i));
      return { code: TRAPS[signal], pc: pc >>> 0, x: [0, ...x] };
    }
    // QEMU has no signal for exception 0, a jump that is not aligned, and gives up instead.
    await closed;
    const [, pc] = /unhandled CPU exception 0 .*?pc +(\w+)/s.exec(complaint) ?? [];
    if (!pc) throw new Error(complaint);
    return { code: "InvalidJump", pc: parseInt(pc, 16), isGone: true };
  }
  await next();
  return { input: qemu.stdin, next };
}

let qemu = await startQemu();

const withoutLinux = variantOf(rv32im, {
  id: "rv32im-without-linux",
  instructions: { ecall: { ...rv32im.instructions.ecall, run: () => trap("SystemCall") } },
});

/** Why a program cannot be given to QEMU, which only running it shows. */
function objectionTo(code, limits) {
  const session = prepare(load(withoutLinux, code), { backend: "reference" }).start({ limits });
  const memory = session.machine.of(rv32im.storage.ram);
  const padded = Buffer.concat([code, Buffer.alloc(4)]);
  try {
    while (session.resume({ steps: 1 }) === "paused") {
      // RISC-V leaves it open whether the old code or the new runs, until a `fence.i`.
      if (!padded.equals(memory.peek(CODE, padded.length))) return "it stores into its own code";
    }
    if (!padded.equals(memory.peek(CODE, padded.length))) return "it stores into its own code";
    // QEMU would pass a random system call to the real kernel.
    return session.trap?.code === "SystemCall" ? "it makes a system call" : undefined;
  } finally {
    session.abandon();
  }
}

async function reportOf({ bytecode, limits }) {
  const code = Buffer.from(fromHex(bytecode));
  const declined = code.length % 4 === 0 ? objectionTo(code, limits) : "it is not a flat image";
  if (declined) return { declined };
  const words = Array.from({ length: code.length / 4 }, (_, i) => [
    CODE + 4 * i,
    code.readUint32LE(4 * i),
  ]);
  const stores = [...ARGUMENTS, ...words];
  qemu.input.write(wordsOf([stores.length, ...stores.flat()]));
  const { pc, x, isGone, ...ending } = await qemu.next();
  if (isGone) qemu = await startQemu();
  // The zeros after a program are no instruction, so that is how it ends.
  const isAtEnd = pc === CODE + code.length && ending.code === "IllegalInstruction";
  return isAtEnd ? { trap: null, state: { x } } : { trap: { code: ending.code, pc } };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await reportOf(JSON.parse(line))));
}
qemu.input.end();
