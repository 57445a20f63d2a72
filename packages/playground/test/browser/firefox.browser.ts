// Playwright drives only its own build of Firefox, so this one test uses Puppeteer.
import { launch } from "puppeteer-core";
import { expect, inject, onTestFinished, test } from "vitest";

test("Firefox runs a program, keeps it over a reload, and runs a design in its sandbox", async () => {
  const browser = await launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: unknown[] = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.setViewport({ width: 1280, height: 800 });
  const textOf = (selector: string) =>
    page.evaluate((found) => document.querySelector(found)?.textContent, selector);
  const runs = async (output: string) => {
    await expect.poll(() => textOf('[aria-label="Status"]')).toBe("ready");
    await page.click(".transport .run");
    await expect.poll(() => textOf(".output pre")).toBe(output);
  };

  await page.goto(
    `${inject("served")}#isa=arcturus&input=&source=${encodeURIComponent("ARC_START\nPUSH 42\nPRINT\nARC_END")}`,
  );
  await runs("42\n");
  await page.select('[aria-label="Gas model"]', "unit");
  await expect.poll(() => page.evaluate(() => location.hash)).toContain("program=");
  await page.reload();
  await runs("42\n");
  expect(await textOf('[aria-label="Gas"]')).toBe("4 gas");

  await page.click('a[href="#design"]');
  await page.waitForSelector(".description");
  await runs("50005000\n");
  expect(errors).toEqual([]);
});
