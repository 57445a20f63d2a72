import { expect, test } from "vitest";
import { LESSONS } from "../../src/lessons/lessons.ts";
import release from "../release-0.1.0.json";
import { link, mentions, shows, useBrowser } from "./playground.ts";

const open = useBrowser();
const printing = (text: string) => `ARC_START\nPUSH "${text}"\nPRINT\nARC_END`;

test("two tabs keep each other's programs and solved lessons", async () => {
  const a = await open(link("arcturus", { name: "Shared", source: printing("old") }));
  await a.type(printing("from A"));
  await a.page.waitForURL(/program=/);
  const b = await a.newTab(new URL(a.page.url()).hash);
  await b.type(printing("from B"));
  await b.go("#lessons/registers");
  await b.type(LESSONS[1]!.solution);
  await b.press("Check");
  await mentions(b.labelled("Verdict"), "Solved.");
  await b.page.close();

  await a.choose("Gas model", "unit");
  await a.page.reload();
  await a.press("Run");
  await shows(a.output(), "from B\n");
  await a.go("#lessons/stack");
  await a.type(LESSONS[0]!.solution);
  await a.press("Check");
  await expect.poll(() => a.page.getByRole("link", { name: ", solved" }).count()).toBe(2);
});

test("a text that was saved behind a tab's back is kept when that tab writes", async () => {
  const ui = await open(link("arcturus", { name: "Mine", source: printing("old") }));
  await ui.type(printing("first"));
  await ui.loaded();
  await ui.isAt(0, "ready");
  await ui.labelled("Source editor").evaluate((editor) => {
    const key = Object.keys(localStorage).find((each) => each.includes("/program/"))!;
    localStorage.setItem(key, localStorage.getItem(key)!.replace("first", "unseen"));
    editor.ownerDocument.execCommand("insertText", false, "\n");
  });
  await shows(ui.programs(), "Mine", "Mine (from another tab)");
});

test("links and examples push nothing out, and a program keeps its settings and breakpoints", async () => {
  const ui = await open(link("arcturus", { name: "Mine", source: printing("old") }));
  await ui.type(printing("mine"));
  await ui.choose("Gas model", "unit");
  await ui.breakAt(3);
  for (let i = 0; i < 7; i++)
    await ui.go(link("arcturus", { source: printing(`${i}`), gasLimit: 1 }));
  await ui.choose("Program", "factorial");
  await ui.press("Run");
  await shows(ui.labelled("Status"), "halted");
  await shows(ui.programs(), "Mine");

  await ui.choose("Program", "Mine");
  await ui.follow("Lessons");
  await ui.follow("Debug");
  await ui.pane("Lesson").waitFor({ state: "detached" });
  await ui.page.reload();
  await ui.press("Run");
  await shows(ui.page.locator(".timeline output"), "step 2 of 4", "2 gas", "breakpoint");
});

test("a program is named, saved to a file, deleted, opened again and shared, and is only ever text", async () => {
  const markup = "<img id=planted src=logo.svg>";
  const ui = await open("#debug/arcturus?example=factorial");
  await ui.type("ARC_START\nINPUT\nPRINT\nARC_END");
  await ui.type(JSON.stringify({ stdin: markup }), "Input editor");
  await ui.press("Files");
  await ui.labelled("Name of My factorial").fill(markup);
  await ui.page.keyboard.press("Enter");
  const { name, bytes } = await ui.download("Save to a file");
  ui.page.once("dialog", (dialog) => void dialog.accept());
  await ui.press(`Delete ${markup}`);
  await shows(ui.programs());

  await ui.page
    .locator('input[type="file"]')
    .setInputFiles({ name, mimeType: "application/json", buffer: bytes });
  await shows(ui.programs(), markup);
  const friend = await open(await ui.copyLink());
  await friend.press("Run");
  await shows(friend.output(), `${markup}\n`);
  await friend.go(`#source=&isa=${encodeURIComponent(markup)}`);
  await mentions(friend.alerts(), markup);
  for (const { page } of [ui, friend]) expect(await page.locator("#planted").count()).toBe(0);

  await ui.drop("three.vil", "IMMS 3\r\n");
  await shows(ui.programs(), "three");
  await ui.drop("notes.json", "[]");
  await mentions(ui.alerts(), "not a program that this playground saved");
});

test("a link from a lesson opens that lesson, and leaves the reader's own answer alone", async () => {
  const ui = await open("#lessons/stack");
  await ui.type(printing("sent"));
  const sent = await ui.copyLink();
  await ui.type(printing("kept"));
  await ui.go(sent);
  await shows(ui.page.getByRole("article").locator("h2"), "Stack machines");
  await mentions(ui.lines(), "sent");
  await ui.type(printing("changed"));
  await ui.go("#lessons/stack");
  await mentions(ui.lines(), "kept");
});

test("a full storage is said until there is room, and so is a forbidden one", async () => {
  const ui = await open("#debug/arcturus?example=factorial");
  await ui.page.evaluate(() => {
    for (let size = 2 ** 22, text = ""; size >= 1; size /= 2) {
      try {
        localStorage.setItem("ballast", text + "x".repeat(size));
        text += "x".repeat(size);
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  await ui.type(printing("late"));
  await mentions(ui.alerts(), "storage is full");
  await ui.page.evaluate(() => localStorage.removeItem("ballast"));
  await ui.choose("Gas model", "unit");
  await shows(ui.alerts());
  await ui.page.reload();
  await mentions(ui.lines(), "late");

  const before =
    'Object.defineProperty(window, "localStorage", { get() { throw new Error("denied"); } })';
  const locked = await open("#debug/arcturus", { before });
  await mentions(locked.alerts(), "forbids storage");
  await locked.type(printing("here"));
  await locked.press("Run");
  await shows(locked.output(), "here\n");
});

test("what 0.1.0 saved opens whole, and so do its links", async () => {
  const before = `if (origin !== "null" && !localStorage.length) Object.assign(localStorage, ${JSON.stringify(release.storage)})`;
  const ui = await open("", { before });
  await shows(ui.lines(), "IMMS 6", "IMMS 7", "MUL 1", "");
  expect(await ui.labelled("Gas model").inputValue()).toBe("stylus");
  expect(await ui.labelled("Gas limit").inputValue()).toBe("900");
  await ui.page.reload();
  await ui.choose("ISA", "arcturus");
  await shows(ui.programs(), "my echo", "my first");
  await ui.press("Run");
  await shows(ui.output(), "é & 😀\n");
  await ui.follow("Compare");
  await mentions(ui.pane("Results"), "twice = 42");
  await ui.follow("Lessons");
  await shows(ui.page.getByRole("article").locator("h2"), "Register machines");
  await ui.follow("1. Stack machines, solved");
  await mentions(ui.lines(), "MUL 2");

  await ui.go(release.links.arcturus);
  await ui.press("Run");
  await shows(ui.output(), "é & 😀\n");
});
