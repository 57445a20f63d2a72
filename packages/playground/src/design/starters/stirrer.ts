import { bits, defineIsa, integer, op } from "vmloom";
import { stackOf, unsigned, type GasModel } from "vmloom";

const word = bits(32);
const stack = stackOf({ type: word });
const value = integer("value", unsigned(32));
const rounds = integer("rounds", unsigned(16), {
  max: 4000,
});

// What the model leaves out costs 1.
const prices: GasModel = {
  format: 1,
  name: "default",
  instructions: {
    stir: { base: 5 },
  },
};

export const isa = defineIsa({
  id: "stirrer",
  storage: { stack },
  counters: { rounds: "Rounds of stirring." },
  gasModels: [prices],
  instructions: {
    push: op({
      code: 0x01,
      doc: "Pushes the value.",
      operands: [value],
      reads: [word.of(value)],
      writes: [stack.push],
    }),
    stir: op({
      code: 0x02,
      doc: "Hashes the top word again and again.",
      operands: [rounds],
      reads: [stack.pop, word.of(rounds)],
      writes: [stack.push],
      counters: { rounds },
      run: (x, count) => {
        for (let i = 0; i < count.toNumber(); i++) {
          x = x.xor(x.shrU(15)).mul(0x2c1b3c6d);
        }
        return x;
      },
    }),
  },
});
