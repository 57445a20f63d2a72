import { readFileSync } from "node:fs";
import { chromium, type Browser, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest";
import { linkTo } from "../../src/state/link.ts";
import type { UserProgram } from "../../src/state/programs.ts";

export const link = (language: string, program: Partial<UserProgram> = {}) =>
  linkTo({ name: "Linked", language, source: "", input: "", ...program });

/** The page, as a user sees and works it. */
export class Playground {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  pane = (name: string) => this.page.getByRole("region", { name, exact: true });
  labelled = (name: string) => this.page.getByLabel(name, { exact: true });
  press = (name: string) => this.page.getByRole("button", { name, exact: true }).click();
  follow = (name: string) => this.page.getByRole("link", { name, exact: true }).click();
  choose = (name: string, label: string) =>
    this.page.getByRole("combobox", { name, exact: true }).selectOption({ label });
  lines = (editor = "Source editor") => this.labelled(editor).locator(".cm-line");
  seek = (position: number) => this.page.getByRole("slider").fill(String(position));
  output = () => this.pane("Output").locator("pre");
  /** The values in a storage, or those with a mark such as `.read`. */
  values = (storage: string, mark = "") => this.pane(storage).locator(`.cell${mark} .value`);

  alerts = () => this.page.getByRole("alert");
  programs = () => this.page.locator('optgroup[label="Your programs"] option');
  loaded = () =>
    this.page.locator('.workspace[aria-busy="false"], .comparison[aria-busy="false"]').waitFor();
  breakAt = (line: number) =>
    this.page
      .locator(".breakpoints .cm-gutterElement")
      .nth(line - 1)
      .click();

  /** Goes to an address within the playground. */
  async go(fragment: string) {
    await this.page.evaluate(
      (hash) =>
        new Promise((resolve) => {
          addEventListener("hashchange", () => setTimeout(resolve), { once: true });
          location.hash = hash;
        }),
      fragment,
    );
  }

  /** Another tab of the same browser. */
  async newTab(fragment = "") {
    const tab = new Playground(await this.page.context().newPage());
    await tab.page.goto(this.page.url().split("#")[0] + fragment);
    await tab.loaded();
    return tab;
  }

  async copyLink() {
    await this.press("Copy link");
    await this.page.getByText("Link copied").waitFor();
    return new URL(await this.page.evaluate(() => navigator.clipboard.readText())).hash;
  }

  async download(button: string) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
  }

  async drop(name: string, content: Uint8Array | string) {
    await this.page.evaluate(
      ([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      [name, [...Buffer.from(content)]] as const,
    );
  }

  async type(text: string, editor = "Source editor") {
    await this.labelled(editor).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async isAt(position: number, status = "paused") {
    const now = () => this.page.locator(".timeline output").allTextContents();
    await expect
      .poll(now)
      .toEqual([
        expect.stringContaining(`step ${position.toLocaleString("en")} of`),
        expect.anything(),
        status,
      ]);
  }
}

/** Waits until the elements have these texts. */
export const shows = (locator: Locator, ...texts: string[]) =>
  expect.poll(() => locator.allTextContents()).toEqual(texts);

/** Waits until some element's text has this in it. */
export const mentions = (locator: Locator, text: string) =>
  expect.poll(async () => (await locator.allTextContents()).join()).toContain(text);

const LAPTOP = { width: 1280, height: 800 };

interface Options {
  site?: string;
  viewport?: { width: number; height: number };
  /** A script that runs ahead of the page's own. */
  before?: string;
  /** The test makes requests that a policy must refuse. */
  expectsRefusals?: boolean;
}

/** Gives a function that opens the page for one test, which fails on an error or a blocked or foreign request. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    });
  });
  afterAll(() => browser.close());

  return async (
    fragment = "",
    { site = inject("served"), viewport = LAPTOP, before, expectsRefusals }: Options = {},
  ) => {
    const context = await browser.newContext({
      viewport,
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const faults: string[] = [];
    context.on("console", (message) => {
      // Typing over coloured text makes Chromium itself try an inline style. No script is behind that.
      const { url, lineNumber } = message.location();
      const isBrowsersOwn = url.split("#")[0] === site && lineNumber === 0;
      if (/Loading the|inline/.test(message.text()) && !isBrowsersOwn) faults.push(message.text());
    });
    context.on("weberror", (fault) => faults.push(fault.error().message));
    context.on(
      "request",
      (request) =>
        request.url().startsWith(site) ||
        request.url().startsWith("blob:") ||
        faults.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      if (!expectsRefusals) expect(faults).toEqual([]);
    });
    if (before) await context.addInitScript(before);
    const ui = new Playground(await context.newPage());
    await ui.page.goto(site + fragment);
    await ui.page.locator(".workspace, .comparison").waitFor();
    if ((await ui.pane("Not running").count()) === 0) await ui.loaded();
    return ui;
  };
}
