import { expect, inject, test } from "vitest";
import { LESSONS } from "../../src/lessons/lessons.ts";
import { link, mentions, shows, useBrowser } from "./playground.ts";
import { SUBJECTS } from "./subjects.ts";

const open = useBrowser();

test.each(["served", "strict"] as const)(
  "a plugin's ISA gets the whole page, when %s",
  async (site) => {
    const ui = await open("", { site: inject(site) });
    await ui.type("push 7\ntop: less\nagain top");
    await ui.lines().first().locator(".token-keyword").hover();
    await mentions(ui.page.locator(".cm-tooltip .help"), "Put it on the pile.");
    await ui.press("Step");
    await shows(ui.values("pile", ".written.read"), "VII");
    await ui.press("Run");
    await ui.isAt(15, "halted");
    await ui.press("Back");
    await shows(ui.values("pile"), "nulla");
  },
);

test("an instruction that never returns freezes nothing", async () => {
  const ui = await open(link("tally", { source: "push 1\nspin" }));
  await ui.press("Working… Stop");
  await ui.press("Step");
  await shows(ui.values("pile"), "I");
  await ui.press("Step");
  await ui.press("Working… Stop");
  await ui.loaded();
  await ui.isAt(1);
  await ui.press("Step");
  await ui.type("push 2");
  await ui.press("Step");
  await shows(ui.values("pile"), "II");
});

test("one Weft program is compared on every ISA", async () => {
  const source =
    "input n\nlet total = 0\nfor i in 0..n {\n  total = total + i * 77\n}\nresult total\n";
  const ui = await open(link("weft", { source, input: '{"n": 4}' }));
  await mentions(ui.pane("Results"), "total = 462");
  await ui.lines("Weft editor").nth(3).click();
  for (const { isa } of SUBJECTS) {
    await shows(ui.pane(isa).locator(".status"), "agrees");
    await mentions(ui.pane(isa).locator(".line-linked"), "77");
    for (const chart of ["Size", "Steps", "Gas"]) {
      expect(await ui.pane(chart).getByRole("row", { name: isa }).textContent()).toMatch(/[1-9]/);
    }
  }
  await ui.lines("Assembly for arcturus").getByText("PRINT").click();
  await shows(ui.pane("Weft program").locator(".line-linked"), "result total");

  await ui.press("JIT output");
  for (const { isa } of SUBJECTS)
    await mentions(ui.labelled(`Code generated for ${isa}`), "gas += ");
  await ui.press("Debug on arcturus");
  await ui.press("Run");
  await shows(ui.output(), "462\n");
});

test("each lesson's exercise is checked, and progress is kept", async () => {
  const ui = await open();
  await ui.follow("Lessons");
  await ui.press("Check");
  await mentions(ui.labelled("Verdict"), "Not yet.");
  for (const lesson of LESSONS) {
    await shows(ui.page.getByRole("article").locator("h2"), lesson.title);
    const { solution, replaces, work } = lesson;
    if (replaces === undefined) await ui.type(solution);
    else await ui.type(work.description!.replace(replaces, solution), "Description editor");
    await ui.press("Check");
    await mentions(ui.labelled("Verdict"), "Solved.");
    if (lesson !== LESSONS.at(-1)) await ui.follow("Next lesson");
  }
  await ui.page.reload();
  await expect
    .poll(() => ui.page.getByRole("link", { name: ", solved" }).count())
    .toBe(LESSONS.length);
});

test("a verdict goes with the text that it was about, and a lesson's keys are its own", async () => {
  const ui = await open("#lessons/stack", { viewport: { width: 1280, height: 500 } });
  await ui.page.keyboard.press("ArrowDown");
  await expect
    .poll(() => ui.page.getByRole("article").evaluate((text) => text.scrollTop))
    .toBeGreaterThan(0);
  await ui.isAt(0, "ready");

  await ui.type(LESSONS[0]!.solution);
  await ui.page.keyboard.press("Control+Shift+Enter");
  await mentions(ui.labelled("Verdict"), "Solved.");
  await ui.press("Reset the program");
  await shows(ui.labelled("Verdict"), "");
  await ui.press("Files");
  await ui.press("Open Stack machines (before a reset)");
  await mentions(ui.lines(), "MUL 2");
});

test("every page and lesson has an address, and Back returns to it", async () => {
  const ui = await open("#debug/vil?example=interest");
  const heading = ui.page.getByRole("article").locator("h2");
  await ui.follow("Compare");
  await ui.pane("Weft program").waitFor();
  await ui.follow("Lessons");
  await ui.follow("3. Belt machines");
  await shows(heading, "Belt machines");
  expect(ui.page.url()).toMatch(/#lessons\/belt$/);
  await ui.page.goBack();
  await shows(heading, "Stack machines");
  await ui.page.goBack();
  await ui.pane("Weft program").waitFor();
  await ui.page.goBack();
  await shows(ui.labelled("Program").locator("option:checked"), "interest");
  await ui.go("#lessons/nonsense");
  await mentions(ui.alerts(), "There is no lesson");
});

test("the theme is the system's until one is chosen, and every control has a name", async () => {
  const ui = await open(link("arcturus", { source: SUBJECTS[0]!.source }));
  const background = () => ui.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await ui.page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(background).not.toBe(light);
  await ui.press("Dark");
  await ui.page.reload();
  await ui.isAt(0, "ready");
  expect(await background()).toBe(light);

  const tree = await ui.page.locator("body").ariaSnapshot();
  expect(tree).toContain('slider "Position in the run"');
  expect(tree).not.toMatch(/- (button|combobox|textbox|slider|spinbutton)(:| \[|$)/m);
  await ui.page.keyboard.press("?");
  await mentions(ui.page.getByRole("dialog"), "Step back");
});
