import { describe, expect, it } from "vitest";
import * as vm from "#core";

const { bits, op, integer, unsigned } = vm;
const [byte, address] = [bits(8), bits(16)];
const ram = vm.memoryOf({ size: 2 ** 16 });
const r = vm.registersOf({ type: byte });
const calls = vm.stackOf({ type: address, holdsCalls: true });
const [A, N] = [r.at("A"), r.at("N")];
const n = integer("n", unsigned(8));
const to = vm.label("to", unsigned(16));
const doc = "";

const isa = vm.defineIsa({
  id: "stored",
  storage: { r, calls, ram },
  fetchesFrom: ram,
  encoding: { illegal: "Illegal" },
  instructions: {
    add: op({
      code: 1,
      doc,
      operands: [n],
      reads: [A, byte.of(n)],
      writes: [A],
      run: (a, b) => a.add(b),
    }),
    sta: op({
      code: 2,
      doc,
      operands: [to],
      reads: [ram, A, address.of(to)],
      run: (m, a, at) => m.store(at, a),
    }),
    loop: op({
      code: 3,
      doc,
      operands: [to],
      reads: [N],
      writes: [N],
      flow: vm.branch(to),
      run: (left) => [left.sub(1), left.ne(1)],
    }),
    jmp: op({ code: 4, doc, operands: [to], flow: vm.jump(to, { haltsOnItself: true }) }),
    call: op({
      code: 5,
      doc,
      operands: [to],
      reads: [vm.nextAddress],
      writes: [calls.push],
      flow: vm.jump(to),
    }),
    ret: op({ code: 6, doc, reads: [calls.pop], flow: vm.indirect }),
    halt: op({ code: 7, doc, flow: vm.halt }),
  },
});

const backends = [undefined, ...vm.backendsOf(isa).map(({ name }) => name)];

describe.each(backends)("code in memory, on %s", (backend) => {
  const run = (hex, options = {}) =>
    vm.run(isa, vm.fromHex(hex.replaceAll(" ", "")), { backend, ...options });

  it("jumps over a byte of data that would swallow the next instruction", () => {
    expect(run("040400 01 0105 07")).toMatchObject({
      status: "halted",
      steps: 3,
      state: { r: { A: 5 } },
    });
  });

  it("runs an instruction that the one before it has just rewritten", () => {
    expect(run("0107 020600 0100 07").state.r.A).toBe(14);
  });

  it("runs a loop that rewrites itself in every round", () => {
    // A is added to itself and 1 more, by way of the operand of the instruction at 5.
    const program = vm.decode(isa, vm.fromHex("0101" + "020600" + "0100" + "030000" + "07"));
    const prepared = vm.prepare(program, { backend });
    let expected = 0;
    for (let round = 0; round < 256; round++) expected = (2 * (expected + 1)) & 255;
    for (let again = 0; again < 3; again++) {
      expect(prepared.run()).toMatchObject({ steps: 4 * 256 + 1, state: { r: { A: expected } } });
    }
  });

  it("calls code that it wrote, and notices when that changes", () => {
    // Writes `ret` at 0x100 and calls it 256 times, then makes it a `halt`.
    const report = run("0106 020001 050001 030500 0101 020001 050001 0163");
    expect(report).toMatchObject({ status: "halted", state: { r: { A: 7 }, calls: [19] } });
  });

  it("halts at a jump to itself, and traps at bytes that are no instruction", () => {
    expect(run("0101 040200")).toMatchObject({ status: "halted", steps: 2 });
    expect(run("0101 04fe00").trap).toMatchObject({ code: "Illegal", pc: 0xfe });
  });

  it("stops at the same place at every limit", () => {
    for (let gas = 0; gas < 30; gas += 3) {
      const [hex, limits] = ["0101 020600 0100 050e00 030000 0102 06", { gas }];
      expect({ ...run(hex, { limits }), backend: "" }).toEqual({
        ...run(hex, { limits, backend: "reference" }),
        backend: "",
      });
    }
  });
});
