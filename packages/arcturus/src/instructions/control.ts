import { branch, halt, indirect, jump, nextAddress, op, type Op } from "#core";
import { calls } from "../storage.ts";
import { labelId } from "../syntax/labels.ts";
import { truth, typedStack } from "../tagged.ts";

// The jumps name no target here: the first pass finds it, and `link` sets it.
export const control: Record<string, Op> = {
  ARC_START: op({ code: 0xffff0, doc: "Starts the program; elsewhere it does nothing." }),
  ARC_END: op({
    code: 0xffff1,
    doc: "Halts. The words after it are ignored.",
    flow: halt,
    endsCode: true,
  }),
  ARC_DELIM: op({ code: 0xffff2, doc: "Does nothing." }),
  LABEL: op({ code: 0xe0, doc: "Marks a place for the jump table.", operands: [labelId] }),
  JUMP: op({ code: 0xe1, doc: "Continues at the label.", operands: [labelId], flow: jump() }),
  JUMP_IF: op({
    code: 0xc1,
    doc: "Pops a bool, and jumps if it is true.",
    operands: [labelId],
    reads: [typedStack.pop],
    flow: branch(),
    run: truth,
  }),
  CALL: op({
    code: 0xe002,
    doc: "Saves the next instruction's address on the call stack, and jumps.",
    operands: [labelId],
    reads: [nextAddress],
    writes: [calls.push],
    flow: jump(),
  }),
  CALL_IF: op({
    code: 0xc2,
    doc: "Pops a bool, and calls if it is true.",
    operands: [labelId],
    reads: [typedStack.pop, nextAddress, calls.whole],
    flow: branch(),
    run: (condition, back, callStack) => {
      const taken = truth(condition);
      if (taken) callStack.push(back);
      return taken;
    },
  }),
  RET: op({
    code: 0xe003,
    doc: "Returns to the address last saved.",
    reads: [calls.pop],
    flow: indirect,
  }),
};
