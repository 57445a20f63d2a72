const { existsSync } = process.getBuiltinModule("node:fs");

const CONFIG_FILES = ["vmloom.config.ts", "vmloom.config.js", "vmloom.config.mjs"];

/** The plugin in the working folder that is loaded without being named. */
export function configFile(): string | undefined {
  return CONFIG_FILES.find((file) => existsSync(file));
}
