/** The operators that an element loop knows by name. None traps: rule out a zero divisor of ints first. */
import { elementOperator as operator } from "./operator.ts";

export const elementOperators = {
  int: {
    add: operator("int", "int", (a, b) => a.add(b)),
    sub: operator("int", "int", (a, b) => a.sub(b)),
    mul: operator("int", "int", (a, b) => a.mul(b)),
    div: operator("int", "int", (a, b) => a.divS(b)),
    rem: operator("int", "int", (a, b) => a.remS(b)),
    neg: operator("int", "int", (a) => a.neg()),
    eq: operator("int", "bool", (a, b) => a.eq(b)),
    ne: operator("int", "bool", (a, b) => a.ne(b)),
    lt: operator("int", "bool", (a, b) => a.ltS(b)),
    le: operator("int", "bool", (a, b) => a.leS(b)),
    gt: operator("int", "bool", (a, b) => a.gtS(b)),
    ge: operator("int", "bool", (a, b) => a.geS(b)),
    toFloat: operator("int", "float", (a) => a.toFloatS()),
  },
  float: {
    add: operator("float", "float", (a, b) => a.add(b)),
    sub: operator("float", "float", (a, b) => a.sub(b)),
    mul: operator("float", "float", (a, b) => a.mul(b)),
    div: operator("float", "float", (a, b) => a.div(b)),
    rem: operator("float", "float", (a, b) => a.rem(b)),
    neg: operator("float", "float", (a) => a.neg()),
    eq: operator("float", "bool", (a, b) => a.eq(b)),
    ne: operator("float", "bool", (a, b) => a.ne(b)),
    lt: operator("float", "bool", (a, b) => a.lt(b)),
    le: operator("float", "bool", (a, b) => a.le(b)),
    gt: operator("float", "bool", (a, b) => a.gt(b)),
    ge: operator("float", "bool", (a, b) => a.ge(b)),
    toInt: operator("float", "int", (a) => a.toIntS(64)),
  },
  bool: {
    and: operator("bool", "bool", (a, b) => a && b),
    or: operator("bool", "bool", (a, b) => a || b),
    ne: operator("bool", "bool", (a, b) => a !== b),
    eq: operator("bool", "bool", (a, b) => a === b),
    not: operator("bool", "bool", (a) => !a),
  },
};
