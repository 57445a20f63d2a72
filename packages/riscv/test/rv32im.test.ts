import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assemble, backendsOf, decode, disassemble, prepare, run, toHex, writeImage } from "#core";
import { rv32im } from "#riscv";

const read = (name) => new Uint8Array(readFileSync(new URL(`programs/${name}`, import.meta.url)));
const example = (name) =>
  readFileSync(new URL(`../../../examples/rv32im/${name}`, import.meta.url));
const text = (bytes) => new TextDecoder().decode(bytes);
const flat = (program) => toHex(writeImage(program, "flat"));

/** Standard input, and what was written to each descriptor. */
function pipes(input = "") {
  let left = Buffer.from(input, "latin1");
  const written = { 1: [], 2: [] };
  const read = (most) => {
    const taken = left.subarray(0, most);
    left = left.subarray(most);
    return taken;
  };
  return {
    written,
    io: { read, writeBytes: (bytes, descriptor) => written[descriptor].push(...bytes) },
  };
}

/** The report, which every backend must agree on. */
function everywhere(code, { input = "", skip = [] } = {}) {
  const [first, ...others] = backendsOf(rv32im)
    .filter(({ name }) => !skip.includes(name))
    .map((backend) => ({ ...run(rv32im, code, { backend, io: pipes(input).io }), backend: "" }));
  for (const other of others) expect(other).toEqual(first);
  return first;
}

describe("the assembler", () => {
  test("gives the bytes of GNU as for every spelling", () => {
    const program = assemble(rv32im, text(read("spellings.s")));
    expect(flat(program)).toBe(toHex(read("spellings.bin")));
    const used = new Set(program.instructions.map(({ definition }) => definition.name));
    expect(Object.keys(rv32im.instructions).filter((name) => !used.has(name))).toEqual([]);
  });

  test("takes the output of gcc -S, and runs its main", () => {
    // 'e' + 1 + 0x3f - 18 + 142 + 7
    expect(everywhere(text(read("compiled.s"))).state.exitCode).toBe(296 & 255);
  });

  test("keeps `main` in the bytes of a program that starts there", () => {
    const { bytes } = assemble(rv32im, ".globl main\nmain: li a0, 7\nret");
    expect(run(rv32im, bytes).state.exitCode).toBe(7);
  });

  test("takes back the disassembly of an ELF file", () => {
    const program = decode(rv32im, example("workloads/sort.elf"));
    const again = assemble(rv32im, disassemble(program));
    expect(flat(again)).toBe(flat(program));
    expect(again.image.entry).toBe(program.image.entry);
    expect(disassemble(program)).toContain("\nby_key:\n  lw a5, 0(a0)\n");
  });

  test.each([
    ["addi a0, a0, 2048", "expected an integer from -2048 to 2047, found `2048`"],
    ["lw a0, a1", "the register that holds the address goes in brackets"],
    ["add a0, a1, a2, a3", "expected the end of the statement, found `,`"],
    ["mv a0, 5", "expected a register, found `5`"],
    ["li a0, 09", "expected an integer of 32 bits, found `09`"],
    ["call printf", "label `printf` is not defined"],
    [
      "x: addi a0, a0, %pcrel_lo(x)",
      "`%pcrel_lo` needs the label of an `auipc` with a `%pcrel_hi`",
    ],
  ])("refuses %j", (source, message) => {
    expect(run(rv32im, source).diagnostics).toMatchObject([{ message, line: 1 }]);
  });
});

describe("arithmetic on the edges of the range", () => {
  const VALUES = [0n, 1n, -1n, 7n, -20n, 33n, 2n ** 31n - 1n, -(2n ** 31n), 0x12345678n];
  const u = (value) => BigInt.asUintN(32, value);
  // prettier-ignore
  const MEANINGS = {
    add: (a, b) => a + b, sub: (a, b) => a - b, xor: (a, b) => a ^ b, or: (a, b) => a | b, and: (a, b) => a & b,
    sll: (a, b) => a << (b & 31n), srl: (a, b) => u(a) >> (b & 31n), sra: (a, b) => a >> (b & 31n),
    slt: (a, b) => BigInt(a < b), sltu: (a, b) => BigInt(u(a) < u(b)),
    mul: (a, b) => a * b, mulh: (a, b) => (a * b) >> 32n, mulhsu: (a, b) => (a * u(b)) >> 32n, mulhu: (a, b) => (u(a) * u(b)) >> 32n,
    div: (a, b) => (b ? a / b : -1n), divu: (a, b) => (b ? u(a) / u(b) : -1n), rem: (a, b) => (b ? a % b : a), remu: (a, b) => (b ? u(a) % u(b) : a),
  };
  // prettier-ignore
  const TESTS = {
    beq: (a, b) => a === b, bne: (a, b) => a !== b, blt: (a, b) => a < b, bge: (a, b) => a >= b,
    bltu: (a, b) => u(a) < u(b), bgeu: (a, b) => u(a) >= u(b),
  };
  const IMMEDIATES = {
    add: -2048n,
    xor: -1n,
    or: 1365n,
    and: -16n,
    slt: -1n,
    sltu: -1n,
    sll: 31n,
    srl: 1n,
    sra: 31n,
  };

  test("every operator and branch, on every pair", () => {
    const steps = [
      ...Object.entries(MEANINGS).map(([name, meaning]) => [`${name} t0, a0, a1`, meaning]),
      ...Object.entries(IMMEDIATES).map(([name, b]) => [
        `${name} t0, a0, ${b}`,
        (a) => MEANINGS[name](a, b),
      ]),
      ...Object.entries(TESTS).map(([name, holds]) => [
        `li t0, 1; ${name} a0, a1, 1f; li t0, 0; 1:`,
        (a, b) => BigInt(holds(a, b)),
      ]),
    ];
    const source = `
      la s0, values; la s2, results
      outer: la s1, values
      inner: lw a0, (s0); lw a1, (s1)
      ${steps.map(([step]) => `${step}; sw t0, (s2); addi s2, s2, 4`).join("\n")}
      la t1, results; addi s1, s1, 4; bne s1, t1, inner; addi s0, s0, 4; bne s0, t1, outer
      li a0, 1; mv a1, t1; sub a2, s2, t1; li a7, 64; ecall
      .data
      values: .word ${VALUES.join()}
      results:`;
    const expected = VALUES.flatMap((a) =>
      VALUES.flatMap((b) => steps.map(([, meaning]) => Number(u(meaning(a, b))))),
    );
    for (const backend of backendsOf(rv32im)) {
      const { io, written } = pipes();
      expect(run(rv32im, source, { backend, io }).status).toBe("halted");
      expect([...new Uint32Array(Uint8Array.from(written[1]).buffer)]).toEqual(expected);
    }
  });
});

test.each([
  [
    "loads extend",
    "li t0, -2; sh t0, -4(sp); lb a0, -4(sp); lhu t1, -4(sp); lh t2, -4(sp); lbu t3, -3(sp); add a0, a0, t1; add a0, a0, t2; add a0, a0, t3",
    65785,
  ],
  [
    "a word may straddle a page",
    "li t0, 0x2ffff; li t1, 0x11223344; sw t1, (t0); lhu a0, 1(t0)",
    0x2233,
  ],
  ["x0 stays zero", "addi zero, zero, 5; auipc a0, 1; add a0, a0, zero", 0x11004],
  [
    "jalr drops bit 0, and may link in its base",
    "la ra, on + 1; jalr ra, (ra); ebreak; on: mv a0, ra",
    0x1000c,
  ],
  [
    "a store changes the next instruction",
    "lw t0, new; sw t0, old, t1; fence.i; old: li a0, 1; .data; new: li a0, 2",
    2,
  ],
  [
    "code may be written just past the end",
    "lw t0, new; sw t0, end, t1; li t0, 0x73; sw t0, end + 4, t1; li a7, 93; end: .data; new: li a0, 2",
    2,
  ],
  ["every fence is legal", ".word 0x0000000f, 0x8330000f, 0xfff80f8f, 0xffff9f8f; li a0, 1", 1],
  ["the stack holds argc", "lw a0, (sp)", 1],
])("%s", (_, source, a0) => {
  expect(everywhere(source).state.x[10]).toBe(a0);
});

test.each([
  [".word 0", { code: "IllegalInstruction", pc: 0x10000 }],
  ["nop\nunimp", { code: "IllegalInstruction", line: 2 }],
  ["f: nop; lb a0, -1(zero)", { code: "AccessFault", symbol: "f+0x4" }],
  ["jr zero", { code: "IllegalInstruction", pc: 0 }],
  ["nop; j . + 6", { code: "InvalidJump", pc: 0x10004 }],
  ["bne zero, zero, . + 6; beq zero, zero, . + 6", { code: "InvalidJump", pc: 0x10004 }],
  ["ebreak", { code: "Breakpoint" }],
])("%j traps", (source, trap) => {
  expect(everywhere(source).trap).toMatchObject(trap);
});

test("system calls give what QEMU gives, byte for byte", () => {
  const { io, written } = pipes("a\xff\r\nbytes");
  const report = run(rv32im, read("calls.elf"), { io });
  expect([written[1], written[2]]).toEqual([[...read("calls.stdout")], [...read("calls.stderr")]]);
  expect(report.state.exitCode).toBe(0x34);
  expect(report.diagnostics).toMatchObject([{ message: expect.stringContaining("4321") }]);
});

test("a program with picolibc, linked for a board's ROM and RAM", () => {
  expect(
    everywhere(read("library.elf"), { input: "5 -3\n12 0", skip: ["reference"] }),
  ).toMatchObject({
    output: "-3 0 5 12 | 42 3 | 5050\n",
    state: { exitCode: 3 },
  });
});

test("the examples, and a round of two workloads", () => {
  expect(everywhere(text(example("hello.s"))).output).toBe("Hello from RISC-V.\n");
  expect(everywhere(text(example("factorial.s"))).output).toBe("3628800\n");
  expect(everywhere(text(example("gcd.s"))).state.x[10]).toBe(21);
  // As QEMU prints them.
  const outputOf = (name) =>
    run(rv32im, example(`workloads/${name}.elf`), { io: pipes("2").io }).output;
  expect([outputOf("interpreter"), outputOf("multiply")]).toEqual(["00020597\n", "4ef499bb\n"]);
});

describe("hot code stops exactly where `reference` does", () => {
  /** The machine after each of many pauses, which fall all over the program's loops. */
  function pauses(source, backend) {
    const session = prepare(assemble(rv32im, source), { backend }).start();
    const seen = [];
    for (let i = 0; session.resume({ steps: 401 + 37 * i }) === "paused"; i++)
      seen.push([...session.machine.of(rv32im.storage.x).cells]);
    return { seen, report: session.finish() };
  }

  test.each([
    [
      "a tight loop, whose temporaries are written back only on leaving",
      `li s0, 0x20000; li s1, 6000
       again: lw t0, (s0); add t1, t0, s1; sw t1, 4(s0); mv t2, t3; mv t3, t1; lw t4, 8(s0)
       addi s0, s0, 44; addi s1, s1, -1; bnez s1, again`,
    ],
    [
      "a jump table, one of whose cases is reached late",
      `call routine; j end
       routine: li s1, 6000; la s2, table
       next: addi s1, s1, -1; beqz s1, done
       andi t0, s1, 1; sltiu t1, s1, 2000; add t0, t0, t1; slli t0, t0, 2; add t0, t0, s2; lw t0, (t0); jr t0
       even: addi a0, a0, 3; j next
       odd: xor a1, a0, s1; j next
       late: sub a0, a0, a1; j next
       done: ret
       end: nop
       .data; table: .word even, odd, late`,
    ],
  ])("%s", (_, source) => {
    const [expected, { seen, report }] = [pauses(source, "reference"), pauses(source, undefined)];
    expect(report).toEqual({ ...expected.report, status: "halted", backend: "wasm" });
    expect(seen).toEqual(expected.seen);
  });
});
