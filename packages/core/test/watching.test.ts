import { describe, expect, test } from "vitest";
import { assemble, bits, branch, Debugger, defineIsa, halt, host, indirect, integer } from "#core";
import { jump, label, memoryOf, nextAddress, op, register, registersOf, signed } from "#core";
import { unsigned, variantOf, type Isa, type View } from "#core";
import { caller, interrupts } from "./calling-toy.ts";

const word = bits(16, { signed: true });
const r = registersOf({ count: 16, type: word, names: ["a", "b", "sp"] });
const ram = memoryOf({ size: 2 ** 16, devices: [{ address: 0xf000, size: 2, read: () => 77 }] });
const [d, s] = [register("d", unsigned(4)), register("s", unsigned(4))];
const [n, to] = [integer("n", signed(16)), label("to", unsigned(16))];
const at = integer("at", unsigned(16));
const sp = r.at(2);

const instructions = {
  set: { operands: [d, n], reads: [n], writes: [r.at(d)] },
  add: {
    operands: [d, n],
    reads: [r.at(d), word.of(n)],
    writes: [r.at(d)],
    run: (a, b) => a.add(b),
  },
  ld: {
    operands: [d, at],
    reads: [ram, word.of(at)],
    writes: [r.at(d)],
    run: (m, at) => m.load(word, at),
  },
  st: { operands: [s, at], reads: [ram, word.of(at), r.at(s)], run: (m, at, x) => m.store(at, x) },
  jnz: { operands: [s, to], reads: [r.at(s)], flow: branch(to), run: (x) => x.ne(0) },
  call: {
    operands: [to],
    reads: [ram, sp, word.of(nextAddress)],
    writes: [sp],
    flow: jump(to),
    run: (m, sp, next) => (m.store(sp.sub(2), next), sp.sub(2)),
  },
  ret: {
    reads: [ram, sp],
    writes: [sp],
    flow: indirect,
    run: (m, sp) => [sp.add(2), m.load(word, sp)],
  },
  in: { operands: [d], reads: [host], writes: [r.at(d)], run: (io) => word(io.readByte() ?? -1) },
  halt: { flow: halt },
};
const listed = defineIsa({
  id: "listed",
  storage: { r, ram },
  instructions: Object.fromEntries(
    Object.entries(instructions).map(([name, spec], i) => [
      name,
      op({ code: i + 1, doc: "Does.", ...spec }),
    ]),
  ),
});
const fetched = variantOf(listed, {
  id: "fetched",
  fetchesFrom: ram,
  encoding: { illegal: "Illegal" },
  traps: { Illegal: "No instruction." },
});
const ISAS = [listed, fetched];

const debug = (isa: Isa, lines: string, options = {}) =>
  new Debugger(assemble(isa, lines.replaceAll("|", "\n")), options);
const lines = (view: View) => view.calls!.map(({ line }) => line);

describe.each(ISAS)("on $id", (isa) => {
  test("a step shows its accesses, its values' forms and its meaning", () => {
    const session = debug(isa, "set r0, -2|st r0, 4096|ld r1, 4096|add r1, 5|ld r1, 61440");
    const stored = session.seek(2);
    expect(stored.last!.writes).toMatchObject([
      { where: "ram", label: "0x1000", bits: { hex: "0xfffe", signed: "-2", unsigned: "65534" } },
    ]);
    expect(stored.frames[0]!.storage[1]!.memory!.written).toEqual([{ address: 4096, length: 2 }]);
    expect(session.step().last!.reads).toMatchObject([{ range: { address: 4096, length: 2 } }]);
    expect(session.view.frames[0]!.meaning).toBe("b ← b + 5");
    expect(session.step().last!.meaning).toBe("b ← -2 + 5 = 3");
    expect(session.step().last!.reads[0]!.bits!.unsigned).toBe("77");
    expect([...session.readMemory("ram", 4095, 4)]).toEqual([0, 0xfe, 0xff, 0]);
    session.seek(1);
    expect([...session.readMemory("ram", 4095, 4)]).toEqual([0, 0, 0, 0]);
  });

  test("watchpoints stop a long run in both directions", () => {
    const session = debug(
      isa,
      "st r0, 4097|top: add r0, 1|st r0, 5000|jnz r0, top|ld r1, 4096|st r0, 4098",
    );
    const end = 1 + 3 * 65536;
    session.watchpoints = [{ storage: "ram", address: 4098 }];
    expect([session.resume().position, session.resume().position]).toEqual([1, end + 2]);
    expect(session.stoppedBy).toBe(session.watchpoints[0]);
    session.watchpoints = [{ storage: "ram", address: 4090, length: 7, on: "read" }];
    expect([session.rewind().position, session.rewind().position]).toEqual([end + 1, 0]);
    expect(session.stoppedBy).toBeUndefined();
    session.watchpoints = [{ storage: "r", label: "b" }];
    expect(session.resume().position).toBe(end + 1);
  });

  test("going back finds the last of many hits, though long ago", () => {
    const text = "set r0, 3000|a: st r0, 5000|add r0, -1|jnz r0, a|b: add r0, 2|jnz r0, b|halt";
    const session = debug(isa, text);
    session.seek(Infinity);
    session.watchpoints = [{ storage: "ram", address: 5000 }];
    expect([session.rewind().position, session.rewind().position]).toEqual([8999, 8996]);
  });

  test("the call stack follows recursion, and a jump out of it", () => {
    const session = debug(
      isa,
      "set r2, 8192|set r0, 300|call down|halt|down: add r0, -1|jnz r0, more|set r2, 8190|ret|more: call down|ret",
    );
    expect(lines(session.seek(9))).toEqual([5, 9, 9, 3]);
    expect(session.view.calls!.map(({ symbol }) => symbol).slice(0, 2)).toEqual(["down", "more"]);
    session.breakpoints = [{ line: 8 }];
    expect(session.resume().callDepth).toBe(300);
    expect(lines(session.stepOut())).toEqual([4]);
  });

  test("bytes of input are asked for once, however often they are replayed", () => {
    let asked = 0;
    const session = debug(isa, "in r0|in r1|halt", { io: { read: () => Uint8Array.of(++asked) } });
    const written = (position: number) => session.seek(position).last!.writes[0]!.text;
    expect([written(2), written(1), written(2), asked]).toEqual(["2", "1", "2", 2]);
  });
});

test("code that is written at run time is listed, and takes breakpoints", () => {
  // Stores `add r1, 5` and `halt` at 4096, and calls them.
  const text =
    "set r2, 8192|set r0, 0x1002|st r0, 4096|set r0, 5|st r0, 4098|set r0, 9|st r0, 4100|call 4096";
  const session = debug(fetched, text);
  session.breakpoints = [{ address: 4096 }];
  const { frames, calls } = session.resume();
  expect(frames[0]!.code.map(({ address, index, text }) => [address, index, text])).toEqual([
    [4096, -1, "add r1, 5"],
    [4100, -1, "halt"],
  ]);
  expect(calls!.map(({ line }) => line)).toEqual([undefined, 8]);
  expect(session.step().last!.meaning).toBe("b ← 0 + 5 = 5");
});

describe("called units", () => {
  const input = { units: ["push 1\npush 9\nput\npush 500\nwork"] };
  const TEXT = "push 1|push 5|put|try 0, 20|when";

  test("show their gas, and a failure that undoes what they stored", () => {
    const session = debug(caller, TEXT, { input });
    expect(session.seek(4).frames[0]).toMatchObject({ unit: "unit 0", gasLeft: 20 });
    session.watchpoints = [{ storage: "slots", label: "1" }];
    expect(session.resume().last!.writes).toEqual([{ where: "slots", label: "1", text: "9" }]);
    const { last, panels, frames } = session.stepOut();
    expect(last).toMatchObject({
      caught: { code: "OutOfGas" },
      writes: [{ where: "slots", text: "5" }],
    });
    expect([panels[0]!.rows[0]!.text, frames.length]).toEqual(["5", 1]);
    expect(session.stepBack().frames).toHaveLength(2);
  });
});

test("an interrupt is a call that can be stepped over and back", () => {
  const timed = variantOf(caller, { id: "timed", interrupts });
  const text = "push 9|loop top|ret|top: dec|loop top";
  const session = debug(timed, text, { interrupts: [{ line: "timer", at: 3 }] });
  expect(session.seek(3)).toMatchObject({
    last: { interrupt: "timer" },
    calls: [{ line: 3 }, { line: 5, interrupt: "timer" }],
  });
  expect(lines(session.stepBack())).toEqual([4]);
  expect(session.stepOver()).toMatchObject({ position: 4, calls: [{ line: 5 }] });
});
