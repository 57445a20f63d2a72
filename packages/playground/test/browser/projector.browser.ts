import { expect, test } from "vitest";
import { mentions, useBrowser, type Playground } from "./playground.ts";

const open = useBrowser();
const viewport = { width: 1024, height: 768 };

/** The controls that stick out of the window or their pane, and the bytecode that is cut short. */
const cutOff = ({ page }: Playground) =>
  page.evaluate(() => {
    const controls =
      ":is(.top, .toolbar, .transport, .pane > header) :is(a, button, select, input, output, .status)";
    const isInside = (inner: DOMRect, outer: DOMRect) =>
      inner.left >= outer.left - 1 &&
      inner.right <= outer.right + 1 &&
      inner.bottom <= outer.bottom + 1;
    const screen = new DOMRect(0, 0, innerWidth, innerHeight);
    const outside = [...document.querySelectorAll(controls)].filter((control) => {
      const [box, pane] = [
        control.getBoundingClientRect(),
        control.closest(".pane")?.getBoundingClientRect(),
      ];
      return control.checkVisibility() && !(isInside(box, screen) && isInside(box, pane ?? screen));
    });
    const texts = [...document.querySelectorAll(".instruction .cells > :not(.long)")];
    const short = texts.filter((text) => text.scrollWidth > text.clientWidth + 1);
    return [...outside, ...short].map(({ textContent }) => textContent);
  });

test("every view fits 1024 by 768 with Large text", async () => {
  const ui = await open("#debug/mitra/cashassembly", { viewport });
  await ui.press("Large text");
  const panesStart = async () => (await ui.pane("Source").boundingBox())!.y;
  expect(await cutOff(ui)).toEqual([]);
  expect(await panesStart()).toBeLessThan(viewport.height / 5);

  for (const address of [
    "lessons/encoding",
    "lessons/verification",
    "lessons/compactness",
    "design",
    "lessons/dispatch",
  ]) {
    await ui.go(`#${address}`);
    await ui.isAt(0, "ready");
    expect(await cutOff(ui), address).toEqual([]);
  }
  expect(await panesStart()).toBeLessThan(viewport.height / 4);
  await ui.press("Generated");
  await ui.labelled("Backend").waitFor();
  expect(await cutOff(ui)).toEqual([]);

  for (const address of ["lessons/pricing", "debug/rv32im", "debug/mos6502", "debug/evm"]) {
    await ui.go(`#${address}`);
    await ui.press("Step");
    await ui.isAt(1);
    expect(await cutOff(ui), address).toEqual([]);
  }

  await ui.follow("Compare");
  await mentions(ui.pane("vil"), "agrees");
  expect(await cutOff(ui)).toEqual([]);
});

test("what a step wrote is in sight, however far down it lies", async () => {
  const ui = await open("#debug/vil?example=deposit", { viewport });
  await ui.press("Large text");
  await ui.press("Run");
  await ui.page.getByText("halted").waitFor();
  for (let written = 0; written < 3;) {
    const steps = await ui.labelled("Steps").textContent();
    await ui.press("Back");
    await expect.poll(() => ui.labelled("Steps").textContent()).not.toBe(steps);
    const cell = ui.page.locator(".drawing .cell.written").first();
    if ((await cell.count()) === 0) continue;
    const [inner, outer] = [
      (await cell.boundingBox())!,
      (await ui.page.locator(".drawing").boundingBox())!,
    ];
    expect(inner.y).toBeGreaterThanOrEqual(outer.y);
    expect(inner.y + inner.height).toBeLessThanOrEqual(outer.y + outer.height);
    written++;
  }
});
