import { assemble, branch, callUnits, defineIsa, host, indirect, integer, keyedOf } from "#core";
import { label, machine, op, registersOf, stackOf, trap, unsigned } from "#core";
import * as z from "zod";

const stack = stackOf<number>();
const flags = registersOf<number>({ count: 1, initial: () => 0 });
const slots = keyedOf<number, number>();
const [n, cap] = [integer("n", unsigned(16)), integer("cap", unsigned(32))];
const to = label("to", unsigned(16));
const { pop, push } = stack;

function* attempting(caller, unit, options) {
  const callee = caller.open(caller.context.units[unit], { name: `unit ${unit}` });
  try {
    const { gas, trap } = yield* caller.attempt(callee, options);
    caller.host.print(`${trap ? `${trap.code} in ${trap.unit}` : "ok"} ${gas};`);
  } finally {
    caller.context.closed.push(unit);
  }
}

let code = 0;
const instruction = (spec) => op({ code: code++, doc: "A test.", ...spec });

/** Its input has the text of the units that it can call. */
export const caller = defineIsa({
  id: "caller",
  storage: { stack, flags, slots },
  parameters: { entry: "What taking an interrupt costs." },
  gasModels: [{ format: 1, name: "default", extends: "default", parameters: { entry: 7 } }],
  input: z.strictObject({ units: z.array(z.string()).default([]), closed: z.any().default([]) }),
  start: ({ units, closed }, _host, { isa }) => ({
    units: units.map((text) => assemble(isa, text).bytes),
    closed,
  }),
  instructions: {
    push: instruction({ operands: [n], reads: [n], writes: [push] }),
    dec: instruction({ reads: [pop], writes: [push], run: (a) => a - 1 }),
    loop: instruction({ operands: [to], reads: [stack.at(0)], flow: branch(to), run: Boolean }),
    work: instruction({ reads: [pop], counters: { items: (a) => a } }),
    put: instruction({ reads: [slots, pop, pop], run: (slots, k, v) => slots.set(k, v) }),
    fail: instruction({ run: () => trap("Failed") }),
    mask: instruction({ operands: [n], reads: [n], writes: [flags.at(0)] }),
    ret: instruction({ reads: [pop], flow: indirect }),
    when: instruction({ reads: [machine], run: ({ host, meter }) => host.print(`@${meter.gas}`) }),
    echo: instruction({
      operands: [n],
      reads: [host, n],
      run: (host, descriptor) => host.write(host.read(1), descriptor),
    }),
    try: instruction({
      operands: [n, cap],
      reads: [machine, n, cap],
      flow: callUnits,
      run: (caller, unit, gas) => attempting(caller, unit, gas ? { gas } : {}),
    }),
  },
});

/** Its handler is at address 6, after a `push` and a `loop` that jumps over it. */
export const interrupts = {
  timer: {
    doc: "A timer.",
    cost: "entry",
    enabled: (machine) => machine.of(flags).get(0) === 0,
    take(machine, returnAddress) {
      machine.of(stack).push(returnAddress);
      return 6;
    },
  },
};
