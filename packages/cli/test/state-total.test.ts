import { expect, test } from "vitest";
import { defineIsa, MAX_STATE_SIZE, op, run, stackOf } from "#core";
import { fitted, StateRoom } from "#core/state/room";
import { mitra } from "#mitra";
import { vil } from "#vil";
import { vril } from "#vril";
import { Memory } from "#vril/machine/memory";

const times = (n, line) => Array.from({ length: n }, (_, i) => line(i)).join("");
const MEBI = "x".repeat(2 ** 20);

function expectCut(report) {
  expect(report).toMatchObject({ status: "halted", stateTruncated: true });
  expect(report.diagnostics.at(-1).message).toContain(`cut to ${MAX_STATE_SIZE} characters`);
  expect(JSON.stringify(report.state).length).toBeLessThanOrEqual(MAX_STATE_SIZE);
}

/** Runs with most of the room already taken, which keeps a test of a full state quick. */
function withLittleRoom(isa) {
  const state = (machine) => {
    machine.host.stateRoom.list(61, () => MEBI);
    return isa.state(machine);
  };
  return { ...isa, state };
}

test("VRIL reads only the elements that the state keeps, however many variables share them", () => {
  const source =
    times(24, (i) => `#GLOBAL_VARIABLE _v${i};`) +
    "ALLOC float R0 ~int:1000000;" +
    times(24, (i) => `REF float _v${i} R0;`);
  const variables = Object.fromEntries(Array.from({ length: 24 }, (_, i) => [`v${i}`, 0]));
  const { read } = Memory.prototype;
  let reads = 0;
  Memory.prototype.read = function (...args) {
    reads++;
    return read.apply(this, args);
  };
  const report = run(withLittleRoom(vril), source, { input: { variables } });
  Memory.prototype.read = read;
  expectCut(report);
  expect(reads).toBeLessThan(2 ** 17 + 100);
  expect(report.state.variables.v23).toMatchObject({ values: [], truncated: true });
});

test("Mitra's RAM is whole, and the slices of it share what is left", () => {
  const report = run(mitra, "ram\n".repeat(16), { input: { ram: 2 ** 23 } });
  expectCut(report);
  expect(report.state.ram.length).toBe(2 ** 24);
  expect(report.state.belt.length).toBe(16);
});

test("VIL's storage comes before its stack, and a list that is cut says so", () => {
  const storage = { 1: { labels: Array(50_000).fill("7") } };
  const report = run(withLittleRoom(vil), "LDL 1 LDL 1 LDL 1", { input: { storage } });
  expectCut(report);
  expect(report.state.storage[1]).toEqual(storage[1]);
  expect(report.state.stack.map(({ truncated }) => truncated)).toEqual([undefined, true]);
});

let shown = 0;
const stack = stackOf({ show: () => (shown++, MEBI) });
const toy = {
  id: "toy",
  storage: { stack },
  instructions: { push: op({ code: 1, doc: "Push.", writes: [stack.push], run: () => ({}) }) },
};

test("the plain state shows only the values that it keeps", () => {
  expectCut(run(defineIsa(toy), "push\n".repeat(5000)));
  expect(shown).toBeLessThan(64);
});

test("an ISA's own state is cut too, even if it shares its parts or holds itself", () => {
  let tree = [MEBI];
  for (let i = 0; i < 60; i++) tree = [tree, tree];
  const report = run(defineIsa({ ...toy, state: () => ({ tree, code: 7 }) }), "");
  expectCut(report);
  expect(report.state.code).toBe(7);
  const ring = {};
  ring.next = ring;
  expectCut(run(defineIsa({ ...toy, state: () => ring }), ""));
});

test("what just fits is whole, and a short text is never cut", () => {
  const fits = { a: "x".repeat(MAX_STATE_SIZE - 15) };
  expect(fitted(fits) === fits).toBe(true);
  expect(fitted({ a: `${fits.a}x` }).a.length).toBeLessThan(fits.a.length);
  const room = new StateRoom(20);
  expect([room.list(9, () => "12345678901"), room.text("123"), room.isCut]).toEqual([
    ["12345678901", "12345678901"],
    "123",
    true,
  ]);
  expect(run(vil, "IMMS 1")).not.toHaveProperty("stateTruncated");
});
