import { join } from "node:path";
import { expect, test } from "vitest";
import { defineIsa, gasModelFor, op } from "#core";
import { rv32i } from "../../../examples/rv32i/rv32i.ts";
import { loadIsas } from "../src/plugins/load.ts";
import { referenceOf } from "../src/reference/markdown.ts";
import { root } from "./vmloom.ts";

const { isas } = await loadIsas([]);

test.each(isas)(
  "docs/reference/$id.md is up to date (`npm run reference` rewrites it)",
  async (isa) => {
    const page = referenceOf(isa, gasModelFor(isa));
    await expect(page).toMatchFileSnapshot(join(root, "docs/reference", `${isa.id}.md`));
  },
);

test("a row has the form, the bits, the effect and the cost", () => {
  expect(referenceOf(rv32i, gasModelFor(rv32i))).toContain(
    "| `beq rs1, rs2, target` | `.................000.....1100011` | `if (x[rs1] == x[rs2] && target[1]) trap InvalidJump; if (x[rs1] == x[rs2]) pc ← target` | 1 | Branches if equal. |",
  );
});

test("an author's text stays text", () => {
  const isa = defineIsa({
    id: "x",
    storage: {},
    instructions: { or: op({ code: 1, doc: "<b>`a|b`\n[x](y)" }) },
  });
  expect(referenceOf(isa, gasModelFor(isa))).toContain("| \\<b>`a\\|b` \\[x](y) |");
});
