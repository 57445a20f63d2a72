import { describe, expect, inject, test } from "vitest";
import { link, mentions, shows, useBrowser } from "./playground.ts";
import { SUBJECTS } from "./subjects.ts";

const open = useBrowser();

describe.each(SUBJECTS)(
  "$isa",
  ({ isa, source, product, storage, opcode, word, example, long }) => {
    test("the editor knows the ISA, and is linked to the bytecode", async () => {
      const ui = await open(link(isa, { source }));
      const { page } = ui;
      const rows = ui.labelled("Bytecode").getByRole("listitem");
      await ui
        .lines()
        .nth(product - 1)
        .click();
      await mentions(rows.and(page.locator(".linked")), opcode);
      await rows.nth(1).locator(".text").click();
      await shows(page.locator(".line-linked"), source.split("\n")[1]!);

      await ui
        .lines()
        .nth(product - 1)
        .locator(".token-keyword")
        .hover();
      await mentions(page.locator(".cm-tooltip .help"), "opcode 0x");
      await ui.type("\n");
      await page.keyboard.type(word[0]);
      await mentions(page.getByRole("listbox"), word[1]);
      await page
        .locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)")
        .waitFor();
      await page.keyboard.press("Tab");
      await shows(ui.lines(), "", word[1]);

      await ui.type(source.replace(/mul/i, "mux"));
      await shows(page.locator(".cm-lintRange-error"), "mux");
      await mentions(ui.pane("Source").getByRole("list"), `line ${product} unknown instruction`);
      await ui.type('{"nonsense": 1}', "Input editor");
      await mentions(ui.pane("Input").getByRole("list"), "nonsense");

      await ui.choose("Program", example);
      await ui.isAt(0, "ready");
      await ui.press("Generated");
      await mentions(ui.labelled(`Code generated for ${isa}`), "// 0: ");
    });

    test("steps both ways, with marks and breakpoints, even where no code may be generated", async () => {
      const ui = await open(link(isa, { source }), { site: inject("strict") });
      await ui
        .lines()
        .nth(product - 1)
        .click();
      await ui.page.keyboard.press("F9");
      await ui.press("Run");
      await ui.isAt(product - 1, "breakpoint");
      expect((await ui.values(storage, ".read").allTextContents()).sort()).toEqual(["6", "7"]);
      const gas = await ui.labelled("Gas").textContent();

      await ui.press("Step");
      await shows(ui.values(storage, ".written"), "42");
      expect(await ui.labelled("Gas").textContent()).not.toBe(gas);
      await ui.page.keyboard.press("ArrowLeft");
      await shows(ui.values(storage, ".written"), "7");
      expect(await ui.labelled("Gas").textContent()).toBe(gas);

      await ui.press("Play");
      await ui.isAt(product + 1, "halted");
      await ui.press("Rewind");
      await ui.isAt(product - 1, "breakpoint");
      await ui.press("Generated");
      await mentions(ui.pane("Code"), "generating code is forbidden here");
    });

    test("a run without end can be paused, sought in and reloaded", async () => {
      const ui = await open(link(isa, { ...long, stepLimit: 200_000_000 }));
      await ui.press("Run");
      if (isa !== "vil") await ui.press("Pause");
      await ui.page.reload();
      await ui.isAt(0, "ready");

      await ui.choose("Step limit", "2 M");
      await shows(ui.labelled("Steps"), "step 0 of 2,000,000");
      await ui.seek(1_000_000);
      await ui.isAt(1_000_000);
      const drawn = await ui.pane("Machine").textContent();
      await ui.seek(2_000_001);
      await mentions(ui.alerts(), "StepLimit");
      await ui.isAt(2_000_000, "trapped");
      await ui.seek(1_000_001);
      await ui.isAt(1_000_001);
      expect(await ui.pane("Machine").textContent()).not.toBe(drawn);
      await ui.press("Back");
      await shows(ui.pane("Machine"), drawn!);
    });
  },
);

test("Arcturus shows its first pass, goes into calls, and takes back input and output", async () => {
  const source =
    "ARC_START\nCALL echo\nCALL echo\nJUMP end\nLABEL echo\nINPUT\nPRINT\nRET\nLABEL end\nARC_END";
  const ui = await open(link("arcturus", { source, input: '{"stdin": "one\\ntwo"}' }));
  const table = ui.page.getByRole("region", { name: "Jump table" }).locator(".label");
  await ui.press("Watch the first pass");
  await shows(table, "echo");
  await shows(table, "echo", "end");

  for (const button of ["Step", "Step", "Into"]) await ui.press(button);
  await shows(ui.page.locator(".line-next"), "LABEL echo");
  await shows(ui.output(), "one\n");
  await ui.press("Out");
  await shows(ui.output(), "one\ntwo\n");
  await ui.seek(4);
  await shows(ui.output(), "");
  await shows(ui.values("stack"), '"one"');
});

test("VIL shows its frames, and takes back a write to storage", async () => {
  const input = '{"storage": {"1": {"vector": ["1", "2"]}, "2": {"code": "LDV 1 ADD 0 STV 1"}}}';
  const ui = await open(link("vil", { source: "B 2 0 0 0\nIMMS 1", input }));
  const stored = ui.pane("Storage").locator(".lane");
  await ui.press("Into");
  await shows(ui.pane("Frame of code 2").locator(".next .text"), "LDV 1");
  await mentions(ui.pane("Frame of main"), "waiting in B");
  await ui.press("Out");
  await shows(stored, "2", "4");
  await ui.press("Back");
  await shows(stored, "1", "2");
});

test("Mitra shows its types, NaNs, slices and what falls off the belt", async () => {
  const source = "const.i8(200)\nadd(<0>, <0>)\nram\nstore(<0>, <2>, 1)";
  const ui = await open(link("mitra", { source, input: '{"ram": 2}' }));
  await mentions(ui.labelled("Bytecode"), "i8, i8 -> i8");
  await ui.press("Step");
  await shows(ui.values("belt", ".dropped"), "0");
  await ui.press("Run");
  await shows(ui.values("belt", ".faulty"), "NaN");
  await shows(ui.pane("belt").locator(".lane"), "00", "c8");
});

test("VRIL shows its lanes, and steps over and into a call", async () => {
  const source =
    "CALL void - &f;\nEND void -;\n#LABEL &f;\nALLOC int R0 ~int:3;\nFILL int R0 ~int:9;\nRET void - &f;";
  const ui = await open(link("vril", { source }));
  await ui.press("Step");
  await shows(ui.pane("cells").locator(".lane"), "9", "9", "9");
  await ui.press("Start");
  await ui.press("Into");
  await shows(ui.page.locator(".line-next"), "ALLOC int R0 ~int:3;");
});

test("a breakpoint follows its line through an edit, in a front end too", async () => {
  const ui = await open(link("arcturus/arcturus-script", { source: "x = 1\nprint x" }));
  await ui.breakAt(2);
  await ui.labelled("Source editor").press("ControlOrMeta+Home");
  await ui.page.keyboard.insertText("print 5\n");
  await ui.page.keyboard.press("Control+Enter");
  await ui.isAt(5, "breakpoint");
  await shows(ui.page.locator(".line-next"), "print x");
});

test("steps, gas and units are the command line's", async () => {
  const ui = await open("#debug/arcturus?example=factorial");
  await ui.choose("Gas model", "unit");
  await ui.labelled("Gas limit").fill("100");
  await ui.press("Run");
  await shows(ui.page.locator(".timeline output"), "step 100 of 100", "100 gas", "trapped");

  await ui.go(link("vil", { source: "IMMS 1\n".repeat(100), gasLimit: 900 }));
  await ui.choose("Gas model", "stylus");
  await shows(ui.labelled("Unit of the limit"), "ink");
  expect(await ui.labelled("Gas limit").inputValue()).toBe("900");
  await ui.labelled("Gas limit").fill("-5");
  await mentions(ui.pane("Machine"), "is not a number of 0 or more");
  await ui.labelled("Gas limit").fill("1000 gas");
  await ui.press("Run");
  await ui.isAt(100, "halted");
});

test("a breakpoint stops Run on the first instruction, and leaves a blank line for the next", async () => {
  const ui = await open(link("mitra", { source: "nop\nnop\nnop\nnop\n" }));
  await ui.breakAt(1);
  await ui.breakAt(3);
  await ui.lines().nth(2).click();
  await ui.page.keyboard.press("Home");
  await ui.page.keyboard.type("# ");
  await ui.isAt(0, "ready");
  await ui.press("Run");
  await ui.isAt(0, "breakpoint");
  await ui.press("Run");
  await ui.isAt(2, "breakpoint");
  expect(
    await ui.page.locator(".breakpoints .cm-gutterElement").nth(3).getAttribute("class"),
  ).toMatch(/ breakpoint/);
});

test("the editor offers operands, labels and variables, and the input shows its form", async () => {
  const ui = await open(link("arcturus", { source: "ARC_START\nLABEL again\nSTORE total\n" }));
  const offers = async (typed: string, first: string) => {
    await ui.labelled("Source editor").press("ControlOrMeta+End");
    await ui.page.keyboard.type(`\n${typed}`);
    await ui.page.keyboard.press("Control+Space");
    await shows(ui.page.getByRole("listbox").getByRole("option").first(), first);
    await ui.page.keyboard.press("Escape");
  };
  await offers("COMPARE ", "EQ");
  await offers("JUMP ag", "again");
  await offers("LOAD to", "total");
  await mentions(ui.pane("Input").locator(".cm-placeholder"), '"stdin"?: string');
  await ui.press("Its form");
  expect(await ui.labelled("Form of the input").isVisible()).toBe(true);
});

test("the arrow keys step the machine after an example is picked", async () => {
  const ui = await open("#debug/arcturus?example=countdown");
  await ui.labelled("Program").focus();
  await ui.page.keyboard.press("ArrowRight");
  await ui.isAt(1);
  expect(ui.page.url()).toContain("countdown");
});
