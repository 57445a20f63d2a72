// Typed machines that between them use every kind of storage, guard and way that a printer meets.
import * as vm from "#core";
import { closureEngine } from "../src/backends/closure.ts";

/** `closure` as it is once every instruction is hot. */
export const eagerClosure = vm.defineBackend({
  name: "eager",
  doc: "",
  compile: (code) => closureEngine(code, undefined, { isEager: true }),
});

const { bits, integer, op, signed, trap, unsigned } = vm;
const [byte, word, long] = [bits(8), bits(32), bits(64)];
const to = vm.label("to", unsigned(16));
const small = integer("small", signed(8));

function isaOf(id, storage, specs, more = {}) {
  const rows = Object.entries(specs).map(([name, spec], code) => [
    name,
    op({ code, doc: "", ...spec }),
  ]);
  return vm.defineIsa({ id, storage, instructions: Object.fromEntries(rows), ...more });
}

const x = vm.registersOf({ count: 4, type: word, hardwired: { 0: 0 }, initial: (n) => 7 * n });
const [rd, rs] = ["rd", "rs"].map((name) => vm.register(name, unsigned(8), { count: 4 }));
const meterAt = (_address, _size, machine) => machine.meter.gas;
const ram = vm.memoryOf({ size: 200, devices: [{ address: 14, size: 2, read: meterAt }] });
const heap = vm.memoryOf({ size: 300, grows: true, bigEndian: true });
const pair = { operands: [rd, rs], reads: [x.at(rd), x.at(rs)], writes: [x.at(rd)] };
const withMemory = (memory) => ({ ...pair, reads: [memory, ...pair.reads] });

/** Registers, memories, a device and the gas. */
export const loader = isaOf(
  "loader",
  { x, ram, heap },
  {
    set: { operands: [rd, small], reads: [word.of(small)], writes: [x.at(rd)] },
    addi: {
      operands: [rd, rs, small],
      reads: [x.at(rs), word.of(small)],
      writes: [x.at(rd)],
      run: (a, b) => a.add(b),
    },
    scale: {
      operands: [rd, small],
      reads: [x.at(rd), small],
      writes: [x.at(rd)],
      run: (a, by) => a.mul(by).and(63),
    },
    swap: { ...pair, writes: [x.at(rs), x.at(rd)] },
    divmod: {
      ...pair,
      writes: [x.at(rs), x.at(rd)],
      run: (a, b) => (b.eq(0) ? [b, a] : [a.divS(b), a.remS(b)]),
    },
    load: { ...withMemory(ram), run: (m, _, at) => m.load(word, at.and(31)) },
    chase: {
      ...withMemory(ram),
      run: (m, a, at) => (a.bit(0) ? a : m.load(byte, m.load(byte, at)).signExtend(32)),
    },
    store: {
      ...withMemory(ram),
      writes: [],
      run: (m, a, at) => (a.eq(0) ? undefined : m.store(at.and(63), a)),
    },
    copy: {
      ...withMemory(ram),
      writes: [],
      run: (m, a, b) => m.write(a.toNumber() & 63, m.read(b.toNumber() & 63, 3)),
    },
    keep: {
      ...pair,
      reads: [heap, vm.gas, ...pair.reads],
      counters: { bytes: vm.charged },
      run: (m, gas, a, at) => {
        const end = at.and(127).zeroExtend(64).add(8);
        if (m.length.ltU(end)) gas.charge("bytes", end.sub(m.length));
        m.grow(end);
        const old = m.load(long, at.and(127));
        m.store(at.and(127), old.mul(3).add(a.signExtend(64)));
        return old.slice(8, 32);
      },
    },
    left: {
      ...pair,
      reads: [vm.gas, ...pair.reads],
      counters: { items: (_, a) => a.and(3) },
      run: (gas) => gas.left.truncate(32),
    },
    burn: {
      ...pair,
      counters: { items: (a) => a.and(7) },
      run: (a, b) => (a.eq(13) ? trap("Unlucky") : a.xor(b)),
    },
    bne: { operands: [rd, rs, to], reads: pair.reads, flow: vm.branch(to), run: (a, b) => a.ne(b) },
    loop: {
      operands: [rd, to],
      reads: [x.at(rd)],
      writes: [x.at(rd)],
      flow: vm.branch(to),
      run: (a) => [a.shrU(1), a.ne(0)],
    },
    jal: { operands: [rd, to], reads: [vm.nextAddress], writes: [x.at(rd)], flow: vm.jump(to) },
    jr: { operands: [rs], reads: [x.at(rs)], flow: vm.indirect },
  },
  { counters: { items: "", bytes: "" } },
);

const [INT, FLOAT, TEXT] = [0, 1, 2];
const value = vm.record(
  { tag: bits(2), int: bits(64, { signed: true }), float: vm.float64, text: vm.boxed() },
  {
    unpack: (v) =>
      typeof v === "bigint"
        ? { int: v }
        : typeof v === "number"
          ? { tag: FLOAT, float: v }
          : { tag: TEXT, text: v },
    pack: ({ tag, int, float, text }) => [int, float, text][tag],
  },
);
const stack = vm.stackOf();
const names = vm.registersOf({ initial: () => 1n });
const belt = vm.beltOf({ length: 4, initial: 2n });
const { pop, push } = stack.as(value);
const [count, at] = [
  integer("count", unsigned(8), { min: 1, max: 3 }),
  integer("at", unsigned(8), { max: 3 }),
];
const keys = vm.list("keys", unsigned(8), at, { min: 1 });
const asFloat = (a) => (a.tag.eq(INT) ? a.int.toFloatS() : a.float);

function add(a, b) {
  if (a.tag.eq(TEXT) || b.tag.eq(TEXT))
    return value({ tag: TEXT, text: `${a.text.value}+`.slice(0, 9) });
  return subtract(a, b);
}

function subtract(a, b) {
  if (a.tag.eq(TEXT) || b.tag.eq(TEXT)) return trap("NotANumber");
  if (a.tag.eq(FLOAT) || b.tag.eq(FLOAT))
    return value({ tag: FLOAT, float: asFloat(a).sub(asFloat(b)) });
  return a.int.eq(b.int.add(5)) ? trap("Five") : value({ int: a.int.sub(b.int) });
}

const [onBelt, named] = [belt.as(value), names.as(value)];

/** Tagged values in every storage, with ways that trap, ways that are opaque, and untyped instructions. */
export const tagger = isaOf(
  "tagger",
  { stack, names, belt },
  {
    int: {
      operands: [small],
      reads: [long.of(small)],
      writes: [push],
      run: (int) => value({ int }),
    },
    half: { reads: [vm.constant(0.5)], writes: [stack.push] },
    text: { reads: [stack.pop], writes: [stack.push], run: (v) => (v === 1n ? "one" : v) },
    add: { reads: [pop, pop], writes: [push], run: add },
    sub: { reads: [pop, pop], writes: [push], run: subtract },
    fold: {
      operands: [count],
      reads: [stack.as(value).take(count)],
      writes: [push],
      run: (list) => list.reduce(add),
    },
    total: {
      operands: [keys],
      reads: [named.each(keys)],
      writes: [push],
      run: (list) => list.reduce(subtract),
    },
    weigh: {
      reads: [pop, pop],
      writes: [push, push],
      counters: { items: (a) => a.int.and(3) },
      run: (a, b) => [b, add(a, b)],
    },
    dup: { reads: [stack.at(0)], writes: [stack.push] },
    get: { operands: [at], reads: [names.at(at)], writes: [stack.push] },
    set: { operands: [at], reads: [stack.pop], writes: [names.at(at)] },
    bump: { operands: [at], reads: [named.at(at), named.at(0)], writes: [named.at(at)], run: add },
    drop: { reads: [stack.pop], writes: [belt.push] },
    lift: { operands: [at], reads: [belt.at(at)], writes: [stack.push] },
    mix: {
      operands: [at],
      reads: [onBelt.at(at), onBelt.at(3)],
      writes: [onBelt.push, onBelt.push],
      run: (a, b) => [subtract(a, b), a],
    },
    odd: {
      operands: [at, to],
      reads: [onBelt.at(at)],
      flow: vm.branch(to),
      run: (a) => a.int.bit(0),
    },
    jnz: {
      operands: [to],
      reads: [pop],
      flow: vm.branch(to),
      run: (a) => (a.tag.eq(TEXT) ? a.text.value === "one" : a.int.ne(0)),
    },
  },
  {
    counters: { items: "" },
    boot: (machine) => [3n, 1n, 0.25, 9n, 4n, 1n].forEach((v) => machine.of(stack).push(v)),
  },
);
