import { cpSync, existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/**
 * What the lab reads from the checkout. The build copies it into dist/, since the package has
 * neither examples nor development dependencies. Plot and D3 are forty packages, or these two files.
 */
const BUNDLED = {
  d3: "node_modules/d3/dist/d3.min.js",
  "d3.LICENSE": "node_modules/d3/LICENSE",
  plot: "node_modules/@observablehq/plot/dist/plot.umd.min.js",
  "plot.LICENSE": "node_modules/@observablehq/plot/LICENSE",
  weft: "examples/weft",
  vril: "examples/vril/workloads",
  mitra: "examples/mitra/workloads",
  evm: "examples/evm/workloads",
  rv32im: "examples/rv32im/workloads",
  mos6502: "examples/mos6502/workloads",
  vil: "examples/vil/workloads",
};

type Bundled = keyof typeof BUNDLED;

/** A path from the root of the checkout, or of the installed package. */
export function fromRoot(path: string): string {
  return fileURLToPath(new URL(`../../../../${path}`, import.meta.url));
}

const copyOf = (name: string): string => fromRoot(`dist/bench/bundled/${name}`);

/** The build's step. */
export function bundle(): void {
  for (const [name, path] of Object.entries(BUNDLED)) {
    cpSync(fromRoot(path), copyOf(name), { recursive: true });
  }
}

/** Where a bundled file is, or a file in a bundled folder. */
export function bundledPath(name: Bundled, file?: string): string {
  const inCheckout = existsSync(fromRoot("packages/bench"));
  const path = inCheckout ? fromRoot(BUNDLED[name]) : copyOf(name);
  return file === undefined ? path : `${path}/${file}`;
}

export function readBundled(name: Bundled, file?: string): string {
  return readFileSync(bundledPath(name, file), "utf8");
}
