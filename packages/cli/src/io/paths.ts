/**
 * Paths as the system reads them. Node's `resolve`, `join` and plain `realpath` drop `link/..` as
 * text, and so can name another file than the one that `open` would.
 */
import { existsSync, lstatSync, mkdirSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { onFile } from "./files.ts";

/** The file that a path leads to, even if nothing is there yet. Its folder must exist. */
export function targetOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || /[\\/]$/.test(path)) throw error;
  }
  const folder = realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  if (!lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  const link = readlinkSync(file);
  return targetOf(isAbsolute(link) ? link : folder + sep + link);
}

/** Makes a folder if it is missing, and gives its real path. */
export function makeFolder(path: string): string {
  // Node's own `recursive` never returns where a file system answers that the parent is missing.
  if (!existsSync(path) && dirname(path) !== path) makeFolder(dirname(path));
  return onFile(path, "create", () => {
    if (!existsSync(path)) mkdirSync(path);
    return realpathSync.native(path);
  });
}
