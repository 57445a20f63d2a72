import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { link, mentions, shows, useBrowser } from "./playground.ts";

const open = useBrowser();

const STORING = `        .data
cell:   .word 0
        .text
        .globl _start
_start: li a0, -7
        call store
        li a0, 3
        li a7, 93
        ecall
store:  la t0, cell
        sw a0, 0(t0)
        lw a1, 0(t0)
        add a2, a0, a1
        ret
`;

test("RV32IM shows its memory, calls, meanings and exit code, and stops at watchpoints", async () => {
  const ui = await open(link("rv32im", { source: STORING }));
  const steps = ui.labelled("Last and next step");
  await ui.labelled("Address in ram").fill("cell");
  await ui.page.keyboard.press("Enter");
  await ui.labelled("Byte at 11000").click();
  await ui.press("Run");
  await ui.isAt(6, "watchpoint");
  await shows(ui.pane("ram").locator(".byte.written"), "f9", "ff", "ff", "ff");
  await shows(ui.pane("Call stack").locator(".label"), "store+0xc", "_start+0x8");

  await ui.press("Step");
  await shows(ui.pane("ram").locator(".byte.read"), "f9", "ff", "ff", "ff");
  await ui.press("a2");
  await ui.press("Run");
  await ui.isAt(8, "watchpoint");
  await mentions(steps.locator("dd.meaning"), "-14");
  await shows(steps.locator(".touch"), "a0 = -7", "a1 = -7", "a2 ← -14");
  await ui.choose("Numbers", "hex");
  await shows(ui.values("x", ".written"), "0xfffffff2");
  await ui.choose("Numbers", "unsigned");
  await shows(ui.values("x", ".written"), "4294967282");

  await ui.press("Run");
  await shows(ui.pane("Machine").locator(".cell", { hasText: "exit code" }).locator(".value"), "3");
  await ui.lines().nth(4).locator(".token-keyword").hover();
  await mentions(ui.page.locator(".cm-tooltip .help"), "li");
});

test("the EVM is fetched when it is chosen, and shows its keyed storage", async () => {
  const ui = await open("#debug/arcturus");
  const requests: string[] = [];
  ui.page.context().on("request", (request) => requests.push(request.url()));
  await ui.choose("ISA", "evm");
  await ui.choose("Program", "counter");
  await ui.press("Run");
  await shows(ui.values("slots"), "0x2a");
  expect(requests.filter((url) => !/worker-|plugins\.js/.test(url))).not.toEqual([]);
});

test("an ELF or a hex file that is dropped on the page finds its ISA", async () => {
  const ui = await open("#debug/vil");
  const elf = readFileSync(
    new URL("../../../../examples/rv32im/workloads/recursion.elf", import.meta.url),
  );
  await ui.drop("recursion.elf", elf);
  await ui
    .labelled("Symbols")
    .getByRole("listitem")
    .filter({ hasText: "run" })
    .getByRole("button")
    .click();
  await ui.page.reload();
  await ui.press("Run");
  await shows(ui.labelled("Status"), "breakpoint");
  await shows(ui.pane("Call stack").locator(".label").first(), "run");

  await ui.drop("product.hex", "0x6006600702\n");
  await shows(ui.labelled("Bytecode").locator(".text"), "PUSH1 0x06", "PUSH1 0x07", "MUL");
  await ui.drop("store.hex", ":05020000A92A8510EAA7\r\n:00000001FF\r\n");
  await mentions(ui.labelled("Bytecode"), "STA");
  expect(await ui.labelled("ISA").inputValue()).toBe("mos6502");
  await ui.drop("cut.elf", elf.subarray(0, 100));
  await mentions(ui.alerts(), "this ELF file is damaged");
});

test("VIL's instructions keep the user's names, and mark what they read", async () => {
  const ui = await open("#debug/vil?example=interest");
  await ui.press("Step");
  await mentions(ui.labelled("Last and next step"), "LDV rates");
  await shows(ui.values("Storage", ".read").locator(".lane").first(), "0.1");
});
