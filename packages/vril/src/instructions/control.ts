import { branch, family, halt, indirect, jump, nextAddress, op, quote } from "#core";
import { fault } from "../faults.ts";
import { callCounters, callHost } from "../host/call.ts";
import { call, leave } from "../semantics/calls.ts";
import { chars, items, listed } from "../semantics/counters.ts";
import { all } from "../semantics/elementwise.ts";
import {
  bare,
  calledLabel,
  label,
  name,
  outOrNothing,
  ownLabel,
  signature,
} from "../syntax/operands.ts";
import { source, sources, type, typeOrNothing, value } from "../syntax/operands.ts";
import { cell, cells, vm } from "./storage.ts";

const [condition, args] = [source("condition"), sources("args")];

const jumps = {
  JMP: [0x50, true, "Jump if every element of the condition is true."],
  JMPN: [0x51, false, "Jump if every element of the condition is false."],
} as const;

const idle = {
  NOP: [0x58, "Do nothing."],
  LABEL: [0x59, "Do nothing. A label itself is the directive `#LABEL`."],
} as const;

export const control = {
  ...family(jumps, ([code, wanted, doc]) =>
    op({
      code,
      doc,
      operands: [type, label, condition],
      layout: " {type} - {label} {condition}",
      reads: [vm, type, cell(condition)],
      flow: branch(),
      counters: { items: (_m, _type, condition) => items(condition) },
      run: (m, type, condition) => all(m, type, condition, wanted),
    }),
  ),
  CALL: op({
    code: 0x52,
    doc: "Push the return address, then the arguments' cells, and jump. Recursion traps.",
    operands: [typeOrNothing, calledLabel, args],
    layout: " {type} - {label} {args}",
    reads: [vm, calledLabel, nextAddress, cells.each(args)],
    flow: jump(),
    counters: { listed },
    run: call,
  }),
  CALLX: op({
    code: 0x53,
    doc: "Call a function of the host. `out` is allocated for its result.",
    operands: [typeOrNothing, outOrNothing, name, args],
    reads: [vm, typeOrNothing, cell(outOrNothing), name, cells.each(args)],
    counters: callCounters,
    run: callHost,
  }),
  RET: op({
    code: 0x54,
    doc: "Leave a function: pop the return address, and push the value's cell or a blank one.",
    operands: [typeOrNothing, ownLabel, value],
    layout: [" {type} - {label} {value}", " {type} {label} {value}"],
    reads: [vm, ownLabel, cell(value)],
    flow: indirect,
    run: leave,
  }),
  ENDFUN: op({
    code: 0x55,
    doc: "Mark the end of a function. Reaching it traps.",
    operands: [type, signature],
    reads: [signature],
    flow: halt,
    run: (text) => {
      const named = text.replace(/^~string:"|"$/g, "");
      fault("MissingReturn", `the function ${quote(named)} ends without returning`);
    },
  }),
  ENDPRM: op({
    code: 0x56,
    doc: "Do nothing. It marks where a function has taken its parameters.",
    operands: [type, signature],
  }),
  END: op({
    code: 0x57,
    doc: "Halt. A value becomes the `result` in the final state.",
    operands: [typeOrNothing, value],
    layout: [" {type} - {value}", " {type} {value}"],
    reads: [vm, typeOrNothing, cell(value)],
    flow: halt,
    counters: {
      items: (_m, _type, value) => items(value),
      chars: (m, _type, value) => chars(m, value),
    },
    run: (m, type, value) => {
      if (value !== m.blank) m.result = m.memory.load(m.input(value, type));
    },
  }),
  ...family(idle, ([code, doc]) => op({ code, doc, ...bare })),
};
