import { defineConfig } from "vite";
import { sandboxScript } from "./sandbox-plugin.ts";

export default defineConfig({
  // Relative addresses let the files be served from any folder of any host.
  base: "./",
  plugins: [sandboxScript()],
  resolve: { tsconfigPaths: true },
  worker: { format: "es" },
  build: {
    outDir: "../../dist/playground",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1500,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
