/** Programs on which an optimisation would go wrong if it assumed what the analysis must prove. */
import { expect, test } from "vitest";
import { everywhere } from "./helpers.ts";

const ones = "ALLOC int R0 ~int:20; FILL int R0 ~int:1;";

test.each([
  [
    "an element is read between two vector statements",
    `${ones} ADD int R0 R0 R0; ALLOC int R1; MOVELM int R1 R0 ~int:3;
     ALLOCR int R2 R0; FILL int R2 R1; ADD int R0 R0 R2; END int - R0`,
    "4",
  ],
  [
    "a view fills an array after its own was written",
    `${ones} REFELM int R1 R0 ~int:0; ALLOCR int R2 R0; ADD int R0 R0 R0; FILL int R2 R1;
     ADD int R0 R0 R2; END int - R0`,
    "4",
  ],
  [
    "a temporary is read by the next round",
    `${ones} ALLOC int R3; ALLOC bool R4; #LABEL &again; ALLOCR int R1 R0; ADD int R0 R0 R1; MOV int R1 R0;
     ADD int R3 R3 ~int:1; LT int R4 R3 ~int:3; JMP bool - &again R4; END int - R0`,
    "4",
  ],
  [
    "a divisor is computed in the same run",
    `${ones} ALLOCR int R1 R0; FILL int R1 ~int:1; SUB int R1 R1 R0; DIV int R0 R0 R1`,
    "DivisionByZero",
  ],
  ["a divisor is new, and so zero", `${ones} ALLOCR int R1 R0; REM int R0 R0 R1`, "DivisionByZero"],
  [
    "a scalar is computed before a guard fails",
    `${ones} ALLOC int R1; ALLOC int R2 ~int:30; ADD int R0 R0 R0; ADD int R1 R1 ~int:1; ADD int R0 R0 R2; END int - R1`,
    "1",
  ],
  [
    "a parameter is also the next argument",
    `ALLOC int R0; ALLOC int R1; MOV int R0 ~int:5; CALL void - &f R1 R0; POP void -; END int - R2;
     #LABEL &f; MOVPOP int R1; ALLOC int R2; MOVPOP int R2; RET void - &f`,
    "5",
  ],
  [
    "the result's cell is allocated anew before it is popped",
    `ALLOC int R0; MOV int R0 ~int:5; CALL int - &f R0; ALLOC int R0; MOVPOP int R0; END int - R0;
     #LABEL &f; REFPOP int R1; RET void - &f R1`,
    "0",
  ],
  [
    "a view outlives the storage that it was made of",
    `${ones} REFELM int R1 R0 ~int:2; ALLOC int R0 ~int:50000; ALLOC int R0 ~int:50001;
     ALLOC int R2 ~int:20; FILL int R2 ~int:9; END int - R1`,
    "1",
  ],
  [
    "a global is allocated before only one of two calls",
    `CALL void - &f; POP void -; ALLOC int R0; CALL void - &f; POP void -; END void -;
     #LABEL &f; NEG int R0 R0; RET void - &f`,
    "Unallocated",
  ],
  [
    "an array has more dimensions than a header",
    `ALLOC int R0 ${"~int:2 ".repeat(10)}; REFELM int R1 R0 ${"~int:1 ".repeat(10)}; MOV int R1 ~int:7;
     ALLOC int R2; MOVELM int R2 R0 ${"~int:1 ".repeat(10)}; END int - R2`,
    "7",
  ],
  [
    "an index is in range only in its low half",
    `${ones} ALLOC int R1; MOVELM int R1 R0 ~int:4294967296`,
    "IndexOutOfBounds",
  ],
  [
    "a number is read from an array of strings",
    'ALLOC string R0 ~int:1; FILL string R0 ~string:"ab"; ALLOC int R1; MOVELM int R1 R0 ~int:0',
    "TypeMismatch",
  ],
])("%s", (_, source, expected) => {
  const run = everywhere(source);
  const { trap, state } = run();
  expect(run.wasm.backend).toBe("wasm");
  expect(trap?.code ?? (state.result as { values: string[] }).values[0]).toBe(expected);
});
