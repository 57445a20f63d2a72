import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import { compare, compileWeft, MAX_INT, parseInputs, parseWeft, randomWeft } from "#weft";
import type { WeftMachine, WeftTarget } from "#weft";

/** A small seeded generator (mulberry32). */
export function seeded(seed: number) {
  return Dice.seeded(seed);
}

const EXAMPLES = new URL("../../../examples/weft/", import.meta.url);

export const examples = readdirSync(EXAMPLES)
  .filter((file) => file.endsWith(".weft"))
  .map((file) => {
    const read = (name: string) => readFileSync(new URL(name, EXAMPLES), "utf8");
    const name = file.replace(".weft", "");
    return { name, source: read(file), json: JSON.parse(read(`${name}.input.json`)) as unknown };
  });

const each = (count: number, text: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => text(k));

/** Programs that press on a generator, where random ones are too small to. */
const AWKWARD: Record<string, string> = {
  "an arm that would fail if it ran": `
    let x = big
    if n > 100 {
      let y = big * big * big + (0 - big) + big / 0 + v[big] + sum(v * big)
      ${each(12, () => "y += y").join("; ")}
      for i in 0..big { x = y / 0 }
      x = y
    }
    result x`,
  "the largest numbers": `result a = big / 3 * 3 + big % 3; result b = big - 1 < big; result c = min(v + (big - 9), [big, 0, big])`,
  "a short circuit inside another": `let x = 0
    if n < 3 and v[n] > 0 or min(n, 2) > 1 and (n > 3 or 1 / (n - n) > 0) { x = 1 }
    result x`,
  "an input as a result": "result n, v",
  "a vector made from its own elements":
    "let w = v; w = [w[2], w[0], w[1]]; w = w + w[1] * sum(w); result w",
  "a range whose end changes":
    "let end = n; let s = 0; for i in 1..end { end += 1; s += i }; result s, end",
  "ranges of many lengths":
    "let s = 0; for i in 0..n * 10 { for j in 3..i { s += j } }; for i in big - 2..big { s += i % 10 }; result s",
  "a deep expression": `result x = ${each(40, (k) => `(n + ${k}) * 2 + (`).join("")}n${")".repeat(40)}`,
  "many values at once": `${each(100, (k) => `let x${k} = n + ${k}`).join("\n")}
    for i in 0..n { ${each(50, (k) => `x${2 * k} += x${99 - k} * i`).join("; ")} }
    result ${each(100, (k) => `x${k}`).join(", ")}`,
  "many values in turn": `let x0 = n; ${each(600, (k) => `let x${k + 1} = x${k} + 1; if n > ${k % 9} { x${k + 1} += 2 }`).join("\n")}; result x600`,
  "a long vector": `let w = [${each(300, (k) => (k % 7 ? `${k}` : `n + ${k}`)).join(", ")}]
    w[n * 40] = w[299] + w[n]; result top = max(w * 2 + [n; 300]); result w`,
  "names that clash":
    "let v_0 = 1; let index = v; let n_2 = n; let constructor = index[n % 3]; result x = v_0 + n_2 + constructor",
};

/** What every generator must pass. */
export function testGenerator(machine: WeftMachine, { hasWhile = true, programs = 100 } = {}) {
  function expectRight(source: string, json: unknown, backend?: string) {
    const program = parseWeft(source);
    const { evaluation, machines } = compare(program, parseInputs(program, json), [machine], {
      backend,
    });
    if (!hasWhile && /^\s*while /m.test(source)) {
      expect(machines[0]).toMatchObject({
        status: "refused",
        reason: expect.stringContaining("`while`"),
      });
    } else if (evaluation.status === "defined") {
      expect(machines[0], source).toMatchObject({ status: "agrees", results: evaluation.results });
    }
    return evaluation.status;
  }

  test.each(examples)("the example $name", ({ source, json }) => {
    expect(expectRight(source, json)).toBe("defined");
  });

  test.each(Object.keys(AWKWARD))("%s", (name) => {
    const json = { n: 7, big: String(MAX_INT), v: [5, 9, 1] };
    expect(expectRight(`input n, big, v: int[3]\n${AWKWARD[name]}`, json)).toBe("defined");
  });

  test("random programs", () => {
    for (let seed = 0; seed < programs; seed++) {
      const { source, inputs } = randomWeft(seeded(seed));
      expectRight(source, inputs, "closure");
    }
  });

  test("lines of assembly are linked to their Weft lines", () => {
    const main = listingOf("input n\n\nlet x = n * 12345\nresult x", machine.target);
    const lines = main.text.trimEnd().split("\n");
    expect(main.weftLines).toHaveLength(lines.length);
    expect(main.weftLines[lines.findIndex((line) => line.includes("12345"))]).toBe(3);
  });
}

export function listingOf(source: string, target: WeftTarget) {
  const code = compileWeft(parseWeft(source), target);
  if (code.status === "refused") throw new Error(code.reason);
  return code.main;
}

/** A program that needs `count` numbers at once. */
export function crowded(count: number) {
  const names = each(count, (k) => `x${k}`);
  return `input n\n${names.map((name, k) => `let ${name} = n + ${k}`).join("\n")}\nresult ${names.join(", ")}`;
}
