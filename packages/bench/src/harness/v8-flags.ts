import { execFileSync } from "node:child_process";

/** Flags that V8 has renamed: the old name, then the new. */
const RENAMED: readonly (readonly string[])[] = [
  ["wasm-native-module-cache-enabled", "wasm-native-module-cache"],
];

let known: ReadonlySet<string> | undefined;

/** A flag as this Node spells it. Node refuses to start with one that its V8 does not know. */
export function spelledForThisNode(option: string): string {
  const [, prefix, name = ""] = /^(--(?:no-)?)(.*)/.exec(option) ?? [];
  const names = RENAMED.find((each) => each.includes(name));
  if (!names) return option;
  known ??= new Set(
    execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" }).match(/(?<=^ +--)\S+/gm),
  );
  return prefix! + (names.find((each) => known!.has(each)) ?? name);
}
