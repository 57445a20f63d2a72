import type { Op } from "#core";
import { arithmetic } from "./arithmetic.ts";
import { checks } from "./checks.ts";
import { control } from "./control.ts";
import { moves } from "./moves.ts";
import { slices } from "./slices.ts";
import { txinfo } from "./txinfo.ts";

/** In the order of their opcodes, on typed values. */
export const instructions: Record<string, Op> = Object.fromEntries(
  Object.entries({ ...control, ...moves, ...checks, ...slices, ...txinfo, ...arithmetic }).sort(
    ([, x], [, y]) => x.code - y.code,
  ),
);
