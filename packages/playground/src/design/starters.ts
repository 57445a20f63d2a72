/** Small machines to start a design from. Each program adds up the numbers from 1 to 10,000. */
import type { Work } from "../protocol.ts";
import belt from "./starters/belt.ts?raw";
import registers from "./starters/registers.ts?raw";
import stack from "./starters/stack.ts?raw";

export const STARTERS: readonly (Work & { readonly name: string })[] = [
  {
    name: "stack machine",
    description: stack,
    source: `push 0      ; total
push 10000  ; n
again:
  swap
  pick 1
  add       ; total + n
  swap
  push -1
  add       ; n - 1
  pick 0
  jnz again
swap
print
`,
    input: "",
  },
  {
    name: "register machine",
    description: registers,
    source: `set r1, 1
set r2, 10000
again:
  add r3, r3, r1  ; n
  add r4, r4, r3  ; total
  jlt r3, r2, again
print r4
`,
    input: "",
  },
  {
    name: "belt machine",
    description: belt,
    source: `const 10000  ; n
const 0      ; total
again:
  add 0, 1   ; total + n
  const -1
  add 0, 3   ; n - 1
  copy 2
  jnz 1, again
print 0
`,
    input: "",
  },
];
