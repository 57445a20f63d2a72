/** The loops over arrays of strings that are common enough to have one of their own. */
import { ROOM } from "../machine/layout.ts";
import type { Memory } from "../machine/memory.ts";
import { stringBytes } from "../machine/strings.ts";
import type { Operator } from "../values/operator.ts";
import { concatenate, copies, operators } from "../values/operators.ts";
import { WIDTH } from "../values/types.ts";
import { plainKernels } from "./plain.ts";

const WORDS = WIDTH.string / 4;

export function mapStrings(
  memory: Memory,
  operator: Operator,
  count: number,
  out: number,
  a: number,
  b: number,
): void {
  if (operator === copies.string) {
    for (let i = 0; i < count; i++) memory.copyString(out + i * WIDTH.string, a + i * WIDTH.string);
  } else if (operator === operators.ADD.string) join(memory, count, out, a >>> 2, b >>> 2);
  else if (operator === operators.EQ.string) compare(memory, count, out, a >>> 2, b >>> 2, true);
  else if (operator === operators.NEQ.string) compare(memory, count, out, a >>> 2, b >>> 2, false);
  else plainKernels.map(memory, operator, count, out, a, b);
}

/** `a` and `b` are indices of words. Memory is counted as compiled code does it, while there is room. */
function join(memory: Memory, count: number, out: number, a: number, b: number): void {
  const { u32, f64 } = memory.heap;
  for (let i = 0; i < count; i++, out += WIDTH.string, a += WORDS, b += WORDS) {
    const joined = concatenate(memory.text(u32[a]!), memory.text(u32[b]!));
    const room = f64[ROOM / 8]! - stringBytes(joined.length) + stringBytes(memory.lengthAt(out));
    if (room < 0) memory.writeString(out, joined);
    else {
      f64[ROOM / 8] = room;
      memory.putString(out, joined);
    }
  }
  memory.settle();
}

function compare(
  memory: Memory,
  count: number,
  out: number,
  a: number,
  b: number,
  wanted: boolean,
): void {
  const { u32, u8 } = memory.heap;
  for (let i = 0; i < count; i++, a += WORDS, b += WORDS) {
    const equal = u32[a + 1] === u32[b + 1] && memory.text(u32[a]!) === memory.text(u32[b]!);
    u8[out + i] = equal === wanted ? 1 : 0;
  }
}
