import { configFile } from "./plugins/config.ts";
import { requireCompiled } from "./start/compiled.ts";

// Parsing vmloom takes longer than most runs do, so `run` has a bundle whose compiled form is kept.
// A user's plugin must share its classes with the `vmloom` that it imports, and so cannot use that.
const [command, ...rest] = process.argv.slice(2);
const hasPlugins = rest.some((word) => word.startsWith("--plugin")) || configFile() !== undefined;
const { main } =
  command === "run" && !hasPlugins && !process.env.VMLOOM_DEBUG
    ? (requireCompiled("./cli.cjs") as typeof import("./cli.ts"))
    : await import("./cli.ts");
await main();
