import type { Backend } from "../../interfaces/backend.ts";
import { defineBackend } from "../backend.ts";
import { closureBackend } from "../closure.ts";
import { forbidden } from "../generate/script.ts";
import { switchEngine } from "./loop.ts";
import { imageOf } from "./shapes.ts";

export const switchBackend: Backend = defineBackend({
  name: "switch",
  doc: "A generated `switch` loop, with a case for each kind of instruction in the program.",
  fallback: closureBackend,
  compile(code) {
    const refusal = forbidden();
    if (refusal) return refusal;
    const image = imageOf(code);
    const cases = image.shapes.map((_, shape) => [shape]);
    return switchEngine(code, image, cases, image.shapeAt);
  },
});
