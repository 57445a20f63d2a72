/** Replaces a file wholly or not at all, whatever other writers and signals do meanwhile. */
import * as fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Rejection } from "#core";
import { asRejection, onFile, readBytes } from "../io/files.ts";
import { targetOf } from "../io/paths.ts";
import { ABANDONED_MS, ignoring, tryLock, unlock, type Draft } from "./lock.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const LOCK_WAIT_MS = 3 * ABANDONED_MS;
/** Windows refuses to rename over a file while another process reads it. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
const RENAME_TRIES = 100;

/** A store's bytes. A missing file has none. */
export function readStore(file: string): Uint8Array {
  const stats = onFile(file, "read", () => fs.statSync(file, { throwIfNoEntry: false }));
  if (file === "-" || (stats && !stats.isFile())) {
    throw new Rejection([{ file, message: "a store must be an ordinary file" }]);
  }
  return stats ? readBytes(file) : new Uint8Array();
}

/** Gives false, and writes nothing, if the file no longer holds `expected`. */
export async function replaceStore(
  file: string,
  expected: Uint8Array,
  content: string,
): Promise<boolean> {
  // A signal is put off until the lock is free. One that comes after the rename is too late to count.
  let signal: NodeJS.Signals | undefined;
  const putOff = (received: NodeJS.Signals): void => {
    signal = received;
  };
  for (const each of SIGNALS) process.on(each, putOff);
  let isReplaced = false;
  try {
    const target = targetOf(file);
    const draft = await lock(target, () => signal !== undefined);
    if (!draft) return false;
    try {
      if (Buffer.compare(readStore(target), expected) !== 0) return false;
      fill(draft, target, content);
      isReplaced = await rename(draft, target, () => signal !== undefined);
      return isReplaced;
    } finally {
      unlock(draft);
    }
  } catch (error) {
    throw asRejection(error, file, "write");
  } finally {
    if (!isReplaced) await nap();
    for (const each of SIGNALS) process.off(each, putOff);
    if (signal && !isReplaced) process.kill(process.pid, signal);
  }
}

/** Lets signals in. Its length is random, so that two writers do not keep meeting. */
function nap(): Promise<void> {
  return sleep(2 + 10 * Math.random());
}

async function lock(target: string, isInterrupted: () => boolean): Promise<Draft | undefined> {
  for (const deadline = Date.now() + LOCK_WAIT_MS; !isInterrupted();) {
    const draft = tryLock(target);
    if (draft) return draft;
    await nap();
    if (Date.now() < deadline) continue;
    const message = "the store is locked, so nothing was written";
    const hint = "if no other run is using the store, delete this";
    throw new Rejection([{ file: `${target}.lock`, message, hint }]);
  }
  return undefined;
}

/** Gives the draft the target's owner and mode, and then its content. */
function fill({ descriptor }: Draft, target: string, content: string): void {
  const old = fs.statSync(target, { throwIfNoEntry: false });
  if (old) {
    // Renaming would get round a file's own lack of write permission.
    fs.accessSync(target, fs.constants.W_OK);
    ignoring(["EPERM", "ENOTSUP", "EINVAL"], () => {
      fs.fchownSync(descriptor, old.uid, old.gid);
    });
    if (fs.fstatSync(descriptor).uid !== old.uid) {
      const message = "replacing the store would take it from its owner, so nothing was written";
      throw new Rejection([{ file: target, message, hint: "run as its owner, or on a copy" }]);
    }
    fs.fchmodSync(descriptor, old.mode);
  }
  fs.writeFileSync(descriptor, content);
  fs.fsyncSync(descriptor);
}

async function rename(draft: Draft, to: string, isInterrupted: () => boolean): Promise<boolean> {
  for (let tries = 1; ; tries++) {
    await nap();
    if (isInterrupted()) return false;
    try {
      fs.renameSync(draft.path, to);
      return true;
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      // Another writer took this one for dead, and removed its draft.
      if (code === "ENOENT") return false;
      if (!IN_USE.includes(code) || tries === RENAME_TRIES) throw error;
    }
  }
}
