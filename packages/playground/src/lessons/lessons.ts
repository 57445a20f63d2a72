import { dispatch, gas, simd } from "./costs.ts";
import { compactness, instruction, pricing } from "./designs.ts";
import type { Lesson } from "./lesson.ts";
import { belt, registers, stack } from "./machines.ts";
import { encoding, labels, verification } from "./programs.ts";

export const LESSONS: readonly Lesson[] = [
  stack,
  registers,
  belt,
  encoding,
  labels,
  verification,
  dispatch,
  simd,
  gas,
  instruction,
  compactness,
  pricing,
];
