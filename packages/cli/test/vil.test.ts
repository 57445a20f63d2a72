import { execFile, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, vi } from "vitest";
import { assemble, Debugger, prepare } from "#core";
import { vil } from "#vil";
import { replaceStore } from "../src/store/replace.ts";
import { runOnStore } from "../src/store/run-on-store.ts";
import { bin, folderWith, vmloom } from "./vmloom.ts";

vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

const INCREMENT = "IMMS 1 LDV 1 ADD 1 STV 1";
const storeText = (count: number) =>
  JSON.stringify({ format: 1, storage: { 1: { vector: [`${count}`] } } });
const storeWith = (text: string) => join(folderWith({ "store.json": text }), "store.json");
const storageIn = (path: string) => JSON.parse(fs.readFileSync(path, "utf8")).storage;
const runOn = (path: string, text: string) => runOnStore(path, prepare(assemble(vil, text)), {});

describe("a store file", () => {
  it("can be traced, in the user's own names, and stays as it is", () => {
    const cwd = folderWith({
      "a.vil": "IMMS 7 STR _Price\nLDR _Price LDV 1 ADD 1 STV 1",
      "s.json": storeText(5),
    });
    const { stdout } = vmloom(["trace", "a.vil", "--store", "s.json"], { cwd });
    expect(stdout).toMatch(/STR _Price +stack\[0\]=7 /);
    expect(stdout).toMatch(/ADD 1 .*12/);
    expect(storageIn(join(cwd, "s.json"))).toEqual({ 1: { vector: ["5"] } });
  });

  it("keeps every write of runs that share it", async () => {
    const cwd = folderWith({
      "add.vil": INCREMENT,
      "add.input.json": '{"storage": {"1": {"vector": [0]}}}',
    });
    const start = () =>
      promisify(execFile)(process.execPath, [bin, "run", "add.vil", "--store", "s.json"], { cwd });
    await Promise.all([start(), start(), start()]);
    expect(storageIn(join(cwd, "s.json"))).toEqual({ 1: { vector: ["3"] } });
    expect(fs.readdirSync(cwd).sort()).toEqual(["add.input.json", "add.vil", "s.json"]);
  });

  it("refuses a commit made from stale contents", async () => {
    const path = storeWith(storeText(1));
    expect(await replaceStore(path, Buffer.from(storeText(0)), "{}")).toBe(false);
    expect(storageIn(path)).toEqual({ 1: { vector: ["1"] } });
  });

  it("has the loser of a race run again", async () => {
    const path = storeWith(storeText(0));
    const prepared = prepare(assemble(vil, INCREMENT));
    const raced = vi.fn(prepared.run).mockImplementationOnce((options) => {
      fs.writeFileSync(path, storeText(10));
      return prepared.run(options);
    });
    await runOnStore(path, { ...prepared, run: raced }, {});
    expect(storageIn(path)).toEqual({ 1: { vector: ["11"] } });
  });

  it("is untouched by a run that traps or writes nothing", async () => {
    const path = storeWith(storeText(0));
    expect([
      (await runOn(path, `${INCREMENT} LDV 9`)).status,
      (await runOn(path, "LDV 1")).status,
    ]).toEqual(["trapped", "halted"]);
    expect(fs.readFileSync(path, "utf8")).toBe(storeText(0));
  });

  it("keeps its code, its permissions and links to it", async () => {
    const code = { 7: { code: "MUL 0 // squares" }, 8: { bytecode: "3200" } };
    const path = storeWith(JSON.stringify({ format: 1, storage: code }));
    fs.chmodSync(path, 0o600);
    fs.symlinkSync(path, `${path}.link`);
    await runOn(`${path}.link`, "IMMS 3 B 7 1 1 0 B 8 1 1 0 PKV 1 STV 1");
    expect(storageIn(path)).toEqual({ 1: { vector: ["18"] }, ...code });
    expect(fs.statSync(path).mode & 0o777).toBe(0o600);
  });

  it.runIf(process.getuid?.() === 0)("keeps its owner when root writes it", async () => {
    const path = storeWith(storeText(0));
    fs.chownSync(path, 1234, 5678);
    fs.chmodSync(path, 0o600);
    await runOn(path, INCREMENT);
    expect(storageIn(path)).toEqual({ 1: { vector: ["1"] } });
    expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678, mode: 0o100600 });
  });

  it.each([true, false])("is the file that the system opens (it exists: %s)", async (exists) => {
    const root = folderWith({ "rel/v1/x": "", "app/data.json": "precious" });
    if (exists) fs.writeFileSync(`${root}/rel/data.json`, storeText(0));
    fs.symlinkSync("../rel/v1", `${root}/app/current`);
    fs.symlinkSync("current/../data.json", `${root}/app/store.json`);
    await runOn(`${root}/app/store.json`, "IMMS 1 PKV 1 STV 1");
    await runOn(`${root}/app/current/../data.json`, INCREMENT);
    await expect(runOn(`${root}/app/missing/../data.json`, "PKV 0 STV 1")).rejects.toThrow(
      "no such",
    );
    expect(storageIn(`${root}/rel/data.json`)).toEqual({ 1: { vector: ["2"] } });
    expect(fs.readFileSync(`${root}/app/data.json`, "utf8")).toBe("precious");
  });

  it("clears the lock and the draft of a process that has died", async () => {
    const path = storeWith(storeText(0));
    fs.mkdirSync(`${path}.lock`);
    fs.writeFileSync(`${path}.lock/${spawnSync("true").pid}.${randomUUID()}`, "half");
    await runOn(path, INCREMENT);
    expect(storageIn(path)).toEqual({ 1: { vector: ["1"] } });
    expect(fs.readdirSync(join(path, ".."))).toEqual(["store.json"]);
  });

  it("clears an old lock of version 0.1", async () => {
    const path = storeWith(storeText(0));
    fs.writeFileSync(`${path}.lock`, "");
    fs.utimesSync(`${path}.lock`, 1000, 1000);
    await runOn(path, INCREMENT);
    expect(fs.readdirSync(join(path, ".."))).toEqual(["store.json"]);
  });

  it("names a lock that it cannot clear", async () => {
    const path = join(folderWith({ "s.json": storeText(0), "s.json.lock/mine": "" }), "s.json");
    let now = 0;
    const clock = vi.spyOn(Date, "now").mockImplementation(() => (now += 4000));
    await expect(runOn(path, INCREMENT)).rejects.toThrow("s.json.lock: error: the store is locked");
    clock.mockRestore();
  });

  it("is renamed into place once a reader lets go, as Windows needs", async () => {
    const path = storeWith(storeText(0));
    vi.mocked(fs.renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error("in use"), { code: "EPERM" });
    });
    await runOn(path, INCREMENT);
    expect(storageIn(path)).toEqual({ 1: { vector: ["1"] } });
  });

  it.each(["SIGINT", "SIGTERM"])(
    "is left whole and unlocked by %s during a write",
    async (name) => {
      const interrupt = `const fs = require("fs"), { fsyncSync } = fs;
      fs.fsyncSync = (file) => (process.kill(process.pid, "${name}"), fsyncSync(file));`;
      const cwd = folderWith({ "a.vil": INCREMENT, "s.json": storeText(0), "i.cjs": interrupt });
      const args = ["-r", "./i.cjs", bin, "run", "a.vil", "--store", "s.json"];
      expect(await once(spawn(process.execPath, args, { cwd }), "close")).toEqual([null, name]);
      expect(fs.readFileSync(join(cwd, "s.json"), "utf8")).toBe(storeText(0));
      expect(fs.readdirSync(cwd).sort()).toEqual(["a.vil", "i.cjs", "s.json"]);
    },
  );

  it.each([
    ['{"format": 2, "storage": {}}', "expected 1"],
    ['{"format": 1, "storage": {}, "notes": 1}', "unknown key"],
    ['{"format": 1, "storage": {"1": ', "store.json:1"],
  ])("refuses %s", async (text, complaint) => {
    await expect(runOn(storeWith(text), INCREMENT)).rejects.toThrow(complaint);
  });
});

describe("a trap under vil", () => {
  const files = { "sum.vil": "IMMS 1 LDV 1 VSUM PKV 2 STV 1", "bad.vil": "LDV 1 VSUM STV 1" };

  it("comes with advice if vil-abacus would halt, and the trial writes nothing", () => {
    const cwd = folderWith({ ...files, "s.json": storeText(5) });
    const { status, stderr } = vmloom(["run", "sum.vil", "--store", "s.json"], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining("halts under vil-abacus")]);
    expect(fs.readFileSync(join(cwd, "s.json"), "utf8")).toBe(storeText(5));
  });

  it("comes with none if it would trap too", () => {
    const cwd = folderWith({ ...files, "s.json": storeText(5) });
    const { stderr } = vmloom(["run", "bad.vil", "--store", "s.json"], { cwd });
    expect(stderr).toContain("InvalidOperand");
    expect(stderr).not.toContain("vil-abacus");
  });
});

it("the debugger marks what a join and a load will read", () => {
  const text = "IMML 1 PKL 1 LDV 1 LDV 1 JADD 1 2 2";
  const session = new Debugger(assemble(vil, text), { input: { storage: { 1: { vector: [1] } } } });
  expect(session.seek(2).panels[0]!.rows).toMatchObject([{ label: "1", read: true }]);
  const { cells } = session.seek(4).frames[0]!.storage[0]!;
  expect(cells.map(({ read }) => read)).toEqual([true, true, true]);
});
