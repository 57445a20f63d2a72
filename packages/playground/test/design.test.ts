import { expect, test } from "vitest";
import { createDesignService } from "../src/design/sandbox/service.ts";
import { STARTERS } from "../src/design/starters.ts";

const service = createDesignService();
const [stack] = STARTERS as [(typeof STARTERS)[number]];
const edited = (old: string, text: string) => ({
  ...stack,
  description: stack.description!.replace(old, text),
});
const lineOf = (text: string) => stack.description!.split(text)[0]!.split("\n").length;

test.each(STARTERS)("the $name adds up its numbers", async (starter) => {
  expect(Object.values((await service.load("design", starter)).problems).flat()).toEqual([]);
  expect(service.move({ kind: "seek", position: Infinity }, []).view.output).toBe("50005000\n");
});

test.each([
  ["a.add(b),", "a.add(b)),", "Unexpected token", "a.add(b)"],
  ["unsigned(8)", "unsined(8)", "unsined is not defined", "unsigned(8)"],
  ["code: 0x11", "code: 0x10", "its opcode 0x10 is taken by add", "div: op"],
  ["operands: [depth],", "", "not in its operands", "pick: op"],
  ["stackOf, trap", "stakOf as stackOf, trap", "did you mean `stackOf`", "const stack"],
  ['unsigned } from "vmloom"', 'unsigned } from "node:fs"', "can import only", "import { stackOf"],
  ["a.add(b)", "a.plus(b)", "a.plus is not a function", "add: op"],
])("changing %s to %s is a mistake that is marked in place", async (old, text, message, place) => {
  const { problems } = await service.load("design", edited(old, text));
  expect(problems.description).toMatchObject([
    { line: lineOf(place), message: expect.stringContaining(message) },
  ]);
});

test("a run stops before the step in which the ISA throws, and can be stepped back from there", async () => {
  await service.load("design", edited("io.print(", "io.prnt("));
  while (service.anticipate().more);
  const { view, failure } = service.move({ kind: "seek", position: Infinity }, []);
  expect(view.frames[0]!.next!.text).toBe("print");
  expect(failure).toMatchObject({
    line: lineOf("io.print("),
    message: expect.stringContaining("io.prnt is not a function"),
  });
  expect(service.move({ kind: "stepBack" }, [])).toMatchObject({
    view: { steps: view.steps - 1 },
    failure: undefined,
  });
});
