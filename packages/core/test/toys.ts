import {
  assemble,
  beltOf,
  bitField,
  branch,
  callUnits,
  constant,
  contextOf,
  decode,
  defineIsa,
  encode,
  family,
  halt,
  host,
  indirect,
  integer,
  jump,
  label,
  leb128,
  list,
  machine,
  nextAddress,
  op,
  register,
  registersOf,
  signed,
  stackOf,
  text,
  trap,
  unsigned,
  type Isa,
  type Program,
  type Random,
} from "#core";

const divide = (a: number, b: number) => (b === 0 ? trap("DivisionByZero") : (a / b) | 0);

const stack = stackOf<number>({ type: "int32", depth: 40, traps: { tooDeep: "TooDeep" } });
const calls = stackOf<number>({ holdsCalls: true });
const variables = registersOf<number>({ initial: () => 0 });
const value = integer("value", leb128(32, { signed: true }));
const count = integer("count", unsigned(8), { max: 11 });
const name = text("name", unsigned(8));
const names = list("names", unsigned(8), name);
const to = label("to", unsigned(16));
const { pop, push } = stack;

/** A stack machine that uses every kind of read, write, flow and counter. */
export const stacker = defineIsa({
  id: "stacker",
  storage: { stack, calls, variables },
  start: () => ({ depth: 0 }),
  instructions: {
    push: op({ code: 1, doc: "Push.", operands: [value], reads: [value], writes: [push] }),
    one: op({ code: 2, doc: "Push 1.", reads: [constant(1)], writes: [push] }),
    drop: op({ code: 3, doc: "Pop.", reads: [pop] }),
    pick: op({
      code: 4,
      doc: "Copy.",
      operands: [count],
      reads: [stack.at(count)],
      writes: [push],
    }),
    swap: op({
      code: 5,
      doc: "Exchange.",
      operands: [count],
      reads: [stack.at(count), stack.at(0)],
      writes: [stack.at(0), stack.at(count)],
    }),
    sum: op({
      code: 6,
      doc: "Add up.",
      operands: [count],
      reads: [stack.take(count), pop],
      writes: [push],
      counters: { items: count },
      run: (values, last) => values.reduce((a, b) => 3 * a + b, last),
    }),
    divmod: op({
      code: 7,
      doc: "Divide.",
      reads: [pop, pop],
      writes: [push, push],
      run: (a, b) => [divide(a, b), a % b],
    }),
    get: op({
      code: 8,
      doc: "Load.",
      operands: [name],
      reads: [variables.at(name)],
      writes: [push],
    }),
    set: op({
      code: 9,
      doc: "Store.",
      operands: [name],
      reads: [pop],
      writes: [variables.at(name)],
    }),
    show: op({
      code: 10,
      doc: "Print.",
      operands: [names],
      reads: [host, variables.each(names)],
      run: (io, values) => io.print(`${values.join(" ")}\n`),
    }),
    burn: op({
      code: 11,
      doc: "Allocate.",
      reads: [host, pop],
      counters: { items: (_, n) => n & 7 },
      run: (io, n) => io.allocate(n & 7),
    }),
    spread: op({
      code: 12,
      doc: "Push many.",
      reads: [stack.whole],
      run: (whole) => {
        for (let n = whole.pop() & 31; n > 0; n--) whole.push(n);
      },
    }),
    depth: op({
      code: 13,
      doc: "Count.",
      reads: [machine],
      writes: [push],
      run: (m) => m.of(stack).depth,
    }),
    jump: op({ code: 14, doc: "Jump.", operands: [to], flow: jump(to) }),
    jnz: op({
      code: 15,
      doc: "Branch.",
      operands: [to],
      reads: [pop],
      flow: branch(to),
      run: (v) => v !== 0,
    }),
    call: op({
      code: 16,
      doc: "Call.",
      operands: [to],
      reads: [nextAddress],
      writes: [calls.push],
      flow: jump(to),
    }),
    ret: op({ code: 17, doc: "Return.", reads: [calls.pop], flow: indirect }),
    goto: op({ code: 18, doc: "Computed jump.", reads: [pop], flow: indirect }),
    halt: op({ code: 19, doc: "Halt.", flow: halt }),
    factorial: op({
      code: 20,
      doc: "Call a unit.",
      reads: [machine, contextOf<{ depth: number }>()],
      flow: callUnits,
      *run(caller, { depth }) {
        const callee = caller.open(factorial(), {
          name: `depth ${depth + 1}`,
          context: { depth: depth + 1 },
        });
        callee.of(stack).push(caller.of(stack).pop());
        yield callee;
        caller.of(stack).push(callee.of(stack).pop());
      },
    }),
    ...family(
      {
        add: (a: number, b: number) => a + b,
        sub: (a: number, b: number) => a - b,
        mul: Math.imul,
      },
      (run, i) => op({ code: 32 + i, doc: "Arithmetic.", reads: [pop, pop], writes: [push], run }),
    ),
  },
});

let unit: Program | undefined;
function factorial(): Program {
  const lines = "pick 0|jnz more|one|halt|more: pick 0|one|sub|factorial|mul";
  return (unit ??= assemble(stacker, lines.replaceAll("|", "\n")));
}

const x = registersOf<number>({
  count: 8,
  type: "int32",
  initial: (key) => Number(key),
  hardwired: { 0: 0 },
});
const [rd, rs] = [register("rd", bitField([[10, 8]])), register("rs", bitField([[13, 11]]))];
const offset = integer(
  "offset",
  bitField(
    [
      [31, 24],
      [17, 14],
    ],
    { signed: true },
  ),
);
const near = label(
  "near",
  bitField(
    [
      [31, 31],
      [7, 7],
      [30, 24],
    ],
    { signed: true, step: 4 },
  ),
  { relative: true },
);

/** A register machine with 32-bit words and scattered fields, which mixes code and data. */
export const worder = defineIsa({
  id: "worder",
  storage: { x },
  encoding: { opcodeBytes: 4, illegal: "IllegalInstruction" },
  syntax: {
    comments: ["#"],
    separators: "",
    punctuation: ",()",
    aliases: { addiu: "addi" },
    macros: {
      clear: (words, assembler) => assembler.expand(`addi ${words.rest().join("")}, r0, 0`),
    },
  },
  instructions: {
    addi: op({
      code: 1,
      doc: "Add.",
      operands: [rd, rs, offset],
      reads: [x.at(rs), offset],
      writes: [x.at(rd)],
      run: (a, b) => a + b,
    }),
    div: op({
      code: 2,
      doc: "Divide.",
      operands: [rd, rs],
      reads: [x.at(rd), x.at(rs)],
      writes: [x.at(rd)],
      run: divide,
    }),
    bne: op({
      code: 3,
      doc: "Branch.",
      operands: [rd, rs, near],
      reads: [x.at(rd), x.at(rs)],
      flow: branch(near),
      run: (a, b) => a !== b,
    }),
    jal: op({
      code: 4,
      doc: "Call.",
      operands: [rd, near],
      reads: [nextAddress],
      writes: [x.at(rd)],
      flow: jump(near),
    }),
    jalr: op({
      code: 5,
      doc: "Jump.",
      operands: [rd, rs, offset],
      layout: [" {rd}, {offset}({rs})", " {rd}, {rs}, {offset}"],
      reads: [nextAddress, x.at(rs), offset],
      writes: [x.at(rd)],
      flow: indirect,
      run: (link, base, by) => [link, (base + 4 * by) & ~3],
    }),
  },
});

const addressOrNumber = integer("n", bitField([[11, 0]]), { labels: true });
const entry = label("entry", bitField([[11, 0]]));
const amount = integer("amount", bitField([[11, 0]], { signed: true }));

/** A machine whose jumps are all computed. Its words are big-endian, and are loaded at 0x200. */
export const hopper = defineIsa({
  id: "hopper",
  storage: { stack, calls },
  encoding: { opcodeBytes: 2, bigEndian: true, loadAddress: 0x200, illegal: "IllegalInstruction" },
  instructions: {
    push: op({
      code: 0x1000,
      doc: "Push.",
      operands: [addressOrNumber],
      reads: [addressOrNumber],
      writes: [push],
    }),
    dup: op({ code: 0x2000, doc: "Copy.", reads: [stack.at(0)], writes: [push] }),
    add: op({
      code: 0x3000,
      doc: "Add.",
      operands: [amount],
      reads: [pop, amount],
      writes: [push],
      run: (a, b) => a + b,
    }),
    go: { ...stacker.instructions.goto!, code: 0x4000 },
    goif: op({
      code: 0x5000,
      doc: "Jump unless the second is zero.",
      reads: [pop, pop, nextAddress],
      flow: indirect,
      run: (condition, to, next) => (condition ? to : next),
    }),
    skip: op({
      code: 0x6000,
      doc: "Skip an instruction unless the top is zero.",
      reads: [stack.at(0), nextAddress],
      flow: indirect,
      run: (condition, next) => (condition ? next + 2 : next),
    }),
    call: { ...stacker.instructions.call!, code: 0x7000, operands: [entry], flow: jump(entry) },
    ret: { ...stacker.instructions.ret!, code: 0x8000 },
  },
});

const belt = beltOf<number>({ length: 6, initial: 1 });
const [a, b] = [integer("a", unsigned(4), { max: 5 }), integer("b", unsigned(4), { max: 5 })];
const small = integer("small", signed(8));
const far = label("far", leb128(32));

/** A belt machine with nibbles, a header, and labels whose size depends on their value. */
export const belter = defineIsa({
  id: "belter",
  storage: { belt },
  encoding: { header: { magic: "BELT", version: 1 } },
  syntax: { statementEnd: "operands" },
  instructions: {
    con: op({ code: 1, doc: "Push.", operands: [small], reads: [small], writes: [belt.push] }),
    copy: op({ code: 2, doc: "Copy.", operands: [a], reads: [belt.at(a)], writes: [belt.push] }),
    both: op({
      code: 3,
      doc: "Sum and difference.",
      operands: [a, b],
      reads: [belt.at(a), belt.at(b)],
      writes: [belt.push, belt.push],
      run: (p, q) => [(p + q) | 0, (p - q) | 0],
    }),
    odd: op({
      code: 4,
      doc: "Halve, and branch if odd.",
      operands: [a, far],
      reads: [belt.at(a)],
      writes: [belt.push],
      flow: branch(far),
      run: (p) => [p >> 1, (p & 1) === 1],
    }),
    stop: op({ code: 5, doc: "End.", flow: halt, endsCode: true }),
  },
});

/** A random program whose jumps land on instructions, so that its loops are often irreducible. */
export function randomProgram(isa: Isa, random: Random, length: number): Program {
  const definitions = Object.values(isa.instructions).filter((d) => !d.endsCode);
  const instructions = Array.from({ length }, (_, i) => {
    const feeds = (isa === stacker || isa === hopper) && (i < 6 || random.int(0, 3) === 0);
    const definition = definitions[feeds ? 0 : random.int(0, definitions.length - 1)]!;
    return { definition, operands: definition.operands.map((operand) => operand.sample(random)) };
  });
  const addresses = decode(isa, encode(isa, instructions)).instructions.map((i) => i.address);
  for (const { definition, operands } of instructions) {
    definition.operands.forEach(({ isLabel, fromAddress }, i) => {
      if (isLabel || (fromAddress && random.int(0, 3) > 0))
        operands[i] = addresses[random.int(0, length - 1)];
    });
  }
  return decode(isa, encode(isa, instructions));
}
