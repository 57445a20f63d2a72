/** A register machine whose lowering uses everything that the backend offers. */
import {
  branch,
  defineIsa,
  halt,
  host,
  indirect,
  integer,
  jump,
  label,
  op,
  register,
  registersOf,
  signed,
  trap,
  unsigned,
  type Code,
  type Machine,
} from "#core";
import { i32, mem, variable, wasmBackend, type Emitter, type Plan } from "#wasm";

const COUNT = 4;
const x = registersOf<number>({ count: COUNT, type: "int32", initial: () => 0 });
const [rd, rs] = [register("rd", unsigned(8)), register("rs", unsigned(8))];
const by = integer("by", signed(8));
const to = label("to", unsigned(32));
const [d, s] = [x.at(rd), x.at(rs)];

// prettier-ignore
const instructions = {
  addi: op({ code: 1, doc: "Add.", operands: [rd, rs, by], reads: [s, by], writes: [d], run: (a, b) => a + b }),
  burn: op({ code: 2, doc: "Cost gas.", operands: [rd], reads: [d], counters: { items: (n) => n & 7 }, run() {} }),
  div: op({
    code: 3, doc: "Divide.", operands: [rd, rs], reads: [d, s], writes: [d],
    counters: { items: (_, b) => (b > 0 ? 1 : 3) },
    run: (a, b) => (b === 0 ? trap("DivisionByZero") : a / b),
  }),
  show: op({ code: 4, doc: "Print.", operands: [rd], reads: [host, d], run: (io, n) => io.print(`${n} `) }),
  jnz: op({ code: 5, doc: "Branch.", operands: [rd, to], reads: [d], flow: branch(to), run: (n) => n !== 0 }),
  jodd: op({ code: 6, doc: "Branch.", operands: [rd, to], reads: [d], flow: branch(to), run: (n) => n % 2 !== 0 }),
  jump: op({ code: 7, doc: "Jump.", operands: [to], flow: jump(to) }),
  skip: op({ code: 8, doc: "Go to instruction 0 or 1.", operands: [rd], reads: [d], flow: indirect, run: (n) => n & 1 }),
  halt: op({ code: 9, doc: "Halt.", flow: halt }),
  exotic: op({ code: 10, doc: "Nothing, but it has no lowering." }),
};

const variables = Array.from({ length: COUNT }, (_, n) => variable(i32, `r${n}`));

/** Each instruction is a block, which claims to be of this `size`; so is the end. */
function lower({ operations }: Code, size: number): Plan | { refusal: string } {
  const names = operations.map(({ instruction }) => instruction.definition.name);
  if (names.includes("exotic")) return { refusal: "exotic has no lowering" };
  const fuses = (pc: number) => names[pc] === "burn" && names[pc + 1] === "burn";
  const blocks = operations.map(({ flow, target }, pc) => {
    const next = pc + (fuses(pc) ? 2 : 1);
    const all = { jump: [target], branch: [target, next], indirect: [0, 1], halt: [] };
    return { successors: all[flow as keyof typeof all] ?? [next], size };
  });

  function emit(code: Emitter, pc: number): void {
    const { f } = code;
    const operandsAt = (at: number) => operations[at]!.instruction.operands as number[];
    const local = (n: number) => code.local(variables[n]!);
    const put = (n: number) =>
      code.host((machine: Machine, _, value: number) => machine.of(x).set(n, value), [local(n)]);
    const finish = () => {
      f.set(mem.i32(0), local(0));
      for (let n = 1; n < COUNT; n++) put(n);
      code.halt();
    };
    if (pc === operations.length) return finish();
    const [a, b, c] = operandsAt(pc) as [number, number, number];
    const items = (at: number) => ({ items: local(operandsAt(at)[0]!).and(7) });
    const burn = (at: number) => {
      code.begin(at);
      code.charge(items(at));
    };
    const [first, second] = blocks[pc]!.successors as [number, number?];

    if (fuses(pc)) {
      code.fuse(
        (fail) => {
          f.brIf(fail, local(a).and(1));
          code.pay(
            [pc, pc + 1].map((at) => ({ pc: at, counters: items(at) })),
            fail,
          );
        },
        () => [pc, pc + 1].forEach(burn),
      );
    } else if (names[pc] === "burn") burn(pc);
    else code.begin(pc, { items: 1 });

    switch (names[pc]) {
      case "addi":
        f.set(local(a), local(b).add(c));
        break;
      case "div":
        f.if(
          local(b).gtS(0),
          () => f.set(local(a), local(a).divS(local(b))),
          () => {
            [a, b].forEach(put);
            code.interpret();
            f.set(
              local(a),
              code.host((machine) => machine.of(x).get(a), [], i32),
            );
          },
        );
        break;
      case "show":
        code.host((machine, _, n: number) => machine.host.print(`${n} `), [local(a)]);
        break;
      case "jnz":
        code.gotoIf(local(a), first);
        break;
      case "jodd":
        put(a);
        code.gotoIf(code.interpretBranch(), first);
        break;
      case "skip":
        return code.gotoTable(local(a).and(1), [0], 1);
      case "halt":
        return finish();
    }
    code.goto(second ?? first);
  }

  return {
    blocks: [...blocks, { successors: [], size }],
    emit,
    finish: (machine, heap) => machine.of(x).set(0, heap.i32[0]!),
  };
}

export const toy = defineIsa({
  id: "toy",
  storage: { x },
  encoding: { addressUnit: "instruction" },
  instructions,
  backends: [wasmBackend((code) => lower(code, 1))],
});

/** Cuts even a short program into several functions. */
export const inSmallParts = wasmBackend((code) => lower(code, 300));
