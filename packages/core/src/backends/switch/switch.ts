import type { Backend } from "../../interfaces/backend.ts";
import { defineBackend } from "../backend.ts";
import { closureBackend } from "../closure.ts";
import { forbidden } from "../generate/script.ts";
import { switchEngine } from "./engine.ts";
import { estimateHeat } from "./heat.ts";
import { imageOf } from "./shapes.ts";

export const switchBackend: Backend = defineBackend({
  name: "switch",
  doc: "A generated `switch` loop, with a case for each kind of instruction in the program.",
  fallback: closureBackend,
  compile(code) {
    return forbidden() ?? switchEngine(code, imageOf(code, estimateHeat(code)));
  },
});
