import type { Backend } from "../interfaces/backend.ts";
import { defineBackend } from "./backend.ts";

/** An engine that does nothing leaves every instruction to `step`. */
export const referenceBackend: Backend = defineBackend({
  name: "reference",
  doc: "One instruction at a time, unspecialised and with plain kernels: the oracle for the rest.",
  optimised: false,
  compile: () => ({ run: () => undefined }),
});
