/**
 * The lock on a file is a folder beside it, `FILE.lock`. A writer puts its draft there, and holds the
 * lock while that is the only one. The draft of a writer that has died is simply deleted. That is safe
 * even if the writer was only slow: with its draft gone, it has nothing to rename over the file.
 */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";

/** A lock is held only to write one file, so one that is untouched for this long was left behind. */
export const ABANDONED_MS = 10_000;

export interface Draft {
  readonly path: string;
  readonly descriptor: number;
}

/** An empty draft that holds the lock on `target`, or undefined if another writer has it. */
export function tryLock(target: string): Draft | undefined {
  const lock = `${target}.lock`;
  const path = join(lock, `${process.pid}.${randomUUID()}`);
  ignoring(["EEXIST"], () => {
    fs.mkdirSync(lock);
    // Whoever may replace the file must be able to clear up after this process.
    const { mode, uid, gid } = fs.statSync(dirname(target));
    ignoring(["EPERM", "ENOENT", "ENOTSUP", "EINVAL"], () => {
      fs.chmodSync(lock, mode);
      fs.chownSync(lock, uid, gid);
    });
  });
  const descriptor = ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => fs.openSync(path, "wx"));
  if (descriptor === undefined) {
    // An earlier version's lock is a plain file.
    if (isOld(lock))
      ignoring(["ENOENT", "EISDIR", "EPERM"], () => {
        fs.unlinkSync(lock);
      });
    return undefined;
  }
  const draft = { path, descriptor };
  const others = (ignoring(["ENOENT"], () => fs.readdirSync(lock)) ?? []).filter(
    (name) => join(lock, name) !== path && !removeIfAbandoned(lock, name),
  );
  if (others.length === 0) return draft;
  unlock(draft);
  return undefined;
}

export function unlock({ path, descriptor }: Draft): void {
  fs.closeSync(descriptor);
  fs.rmSync(path, { force: true });
  ignoring(["ENOTEMPTY", "EEXIST", "ENOENT", "EPERM", "EBUSY"], () => {
    fs.rmdirSync(dirname(path));
  });
}

function removeIfAbandoned(lock: string, name: string): boolean {
  const [, pid] = /^(\d+)\.[\da-f-]{36}$/.exec(name) ?? [];
  const path = join(lock, name);
  if (pid === undefined || (isAlive(Number(pid)) && !isOld(path))) return false;
  fs.rmSync(path, { force: true });
  return true;
}

function isOld(path: string): boolean {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_MS;
}

function isAlive(pid: number): boolean {
  try {
    // Signal 0 is not sent: it only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Gives undefined if `action` fails with one of these codes. */
export function ignoring<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
