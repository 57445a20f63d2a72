import { trap } from "#core";

export const traps = {
  IndexOutOfBounds:
    "An index of MOVELM or REFELM, or a dimension given to `length`, is out of range.",
  DivisionByZero: "An int DIV or REM has a zero among the divisors that it uses.",
  ShapeMismatch: "Two cells have counts or ranks that the instruction cannot combine.",
  NegativeLength: "ALLOC is given a negative length.",
  InvalidCast: "A string does not parse, or two types cannot be cast.",
  TypeMismatch: "An operand has the wrong type, or the type lacks the operation.",
  Unallocated: "A cell is used that was never allocated, or was freed.",
  StackUnderflow: "The stack is empty.",
  MissingReturn: "ENDFUN is reached.",
  RecursiveCall: "A function is called before it has returned.",
  ScriptError: "The program calls `error`.",
  AssertionFailed: "The condition of `assert` is false.",
  InvalidArgument: "`round` is given a value, a number of digits or a mode that it cannot use.",
  EndOfInput: "`input` finds no line to read, and has no default.",
  Unsupported: "EX is reached, and the host has no handler for it.",
};

type Code = keyof typeof traps | "OutOfMemory" | "StackLimit" | "CallDepth";

/** `trap`, for the codes that VRIL has. */
export const fault: (code: Code, message: string) => never = trap;
