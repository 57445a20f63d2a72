import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { STARTERS } from "../../src/design/starters.ts";
import { link, mentions, shows, useBrowser } from "./playground.ts";

const open = useBrowser();
const EDITOR = "Description editor";
const stack = STARTERS[0]!.description!;

test("the Design page loads only when opened, and follows the description as it is typed", async () => {
  const ui = await open("#debug");
  const fetched = () =>
    ui.page.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .map(({ name }) => name)
        .join(),
    );
  expect(await fetched()).not.toMatch(/sandbox|Design/);
  await ui.follow("Design");
  await ui.labelled(EDITOR).waitFor();
  await ui.type("push 6\npush 7\nadd\nprint");
  await ui.type(stack.replace("0x10", "0x11"), EDITOR);
  await mentions(ui.pane("Description").getByRole("list"), "opcode 0x11 is taken by add");
  expect(await fetched()).toMatch(/sandbox/);

  await ui.type(stack.replace("0x10", "0x77").replace("a.add(b)", "a.mul(b)"), EDITOR);
  await mentions(ui.labelled("Bytecode"), "77");
  await ui.press("Run");
  await shows(ui.output(), "42\n");
  await ui.press("Generated");
  await mentions(ui.labelled("Code generated for design"), "function");
  await ui.choose("Backend", "wasm");
  await mentions(ui.labelled("Code generated for design"), "i32 ");
  await ui.press("Reference");
  await mentions(ui.pane("Reference").getByRole("row"), "0x77");
});

test("the laws show a shrunk failure, and the backends race", async () => {
  const ui = await open("#design?example=stack+machine");
  await ui.press("Race");
  await mentions(ui.labelled("Speeds").getByRole("row", { name: "reference" }), "1×");
  await mentions(ui.labelled("Speeds").getByRole("row", { name: "jit" }), "×");
  await ui.press("Laws");
  await shows(ui.pane("Laws").locator(".status").filter({ hasText: "fails" }));
  await mentions(ui.pane("Laws"), "holds");

  await ui.type(
    stack.replace("io.print(", "if (a.ltS(0)) throw new Error('negative');\nio.print("),
    EDITOR,
  );
  await ui.press("Run again");
  await mentions(ui.labelled("robust"), "push -1\n    print\n");
  await mentions(ui.labelled("round-trip"), "not tried");
  await ui.labelled("robust").getByRole("button").click();
  await ui.press("Run");
  await mentions(
    ui.alerts(),
    "The ISA failed: ISA my-stack, instruction print at line 2: negative",
  );
  expect(await ui.lines().count()).toBeLessThan(5);
});

test("a design is downloaded as a plugin that the command line runs", async () => {
  const ui = await open("#design?example=belt+machine");
  const cwd = mkdtempSync(join(tmpdir(), "vmloom-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  await ui.press("Download");
  for (const button of ["my-belt.ts", "program.my-belt"]) {
    const { name, bytes } = await ui.download(button);
    writeFileSync(join(cwd, name), bytes);
  }
  const [, ...command] = (await ui.pane("Download").locator("pre").textContent())!
    .split("\n")[0]!
    .split(" ");
  const bin = join(import.meta.dirname, "../../../../bin/vmloom.js");
  expect(execFileSync(process.execPath, [bin, ...command], { cwd, encoding: "utf8" })).toBe(
    "50005000\n",
  );
});

test("a linked description waits for consent, and an endless one can be stopped", async () => {
  const ui = await open(
    link("design", { description: `for (;;);\n${stack}`, source: "push 1\nprint" }),
  );
  await mentions(ui.alerts(), "none of it has run");
  await ui.labelled(EDITOR).press("Space");
  await ui.page.reload();
  await mentions(ui.alerts(), "none of it has run");
  expect(await ui.page.locator("iframe").count()).toBe(0);

  await ui.press("Run this description");
  await ui.press("Working… Stop");
  await mentions(ui.alerts(), "stopped as it loaded");
  await ui.type(stack, EDITOR);
  await ui.press("Run");
  await shows(ui.output(), "1\n");
});

test.each(["served", "plain"] as const)(
  "when %s, a description reaches no page, storage or server",
  async (site) => {
    let connections = 0;
    const server = createServer((_, response) =>
      response.writeHead(200, { "Access-Control-Allow-Origin": "*" }).end(),
    );
    server.on("connection", () => connections++);
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

    const description = `${stack}
const found: string[] = [];
const attempt = (name: string, action: () => unknown) => {
  try { action(); found.push(name); } catch {}
};
void fetch("http://${host}/").catch(() => {});
void (0, eval)('import("http://${host}/")').catch(() => {});
attempt("socket", () => { new WebSocket("ws://${host}/"); throw 0; });
attempt("script", () => importScripts("http://${host}/"));
attempt("request", () => { const request = new XMLHttpRequest(); request.open("GET", "http://${host}/", false); request.send(); });
attempt("page", () => document.title);
attempt("storage", () => localStorage.length);
attempt("database", () => indexedDB.open("any"));
throw new Error("origin " + origin + " reached [" + found.join() + "]");`;
    const ui = await open(link("design", { description, source: "push 1" }), {
      site: inject(site),
      expectsRefusals: true,
    });
    await ui.press("Run this description");
    await mentions(ui.pane("Description").getByRole("list"), "origin null reached []");
    await ui.type(stack, EDITOR);
    await ui.isAt(0, "ready");
    expect(connections).toBe(0);
  },
);

test("under a policy that forbids generated code, Design and the lesson on dispatch say so", async () => {
  const ui = await open("#lessons/dispatch", { site: inject("strict"), expectsRefusals: true });
  await mentions(ui.page.getByRole("article"), "forbids generated code");
  await ui.follow("Design");
  await mentions(ui.alerts(), "forbids the sandbox");
});

test("under a policy that forbids only the sandbox, Design says so", async () => {
  const ui = await open("#design", { site: inject("evaluating"), expectsRefusals: true });
  await mentions(ui.pane("Not running"), "forbids the sandbox");
});
