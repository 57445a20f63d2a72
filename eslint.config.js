import { readdirSync } from "node:fs";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const isas = ["arcturus", "evm", "mitra", "mos6502", "riscv", "vil", "vril"];
const packages = ["core", "wasm", "weft", ...isas, "check", "prove", "bench", "cli", "playground"];

/** The folders of the core, from the bottom up. Each may import only from those before it. */
const layers = [
  "graph", // algorithms on any directed graph
  "text", // sources, scanners and diagnostics
  "values", // bit vectors, floats and records
  "wasm", // a typed IR of WebAssembly, and its encoder
  "bytes", // reading and writing numbers as bytes
  "state", // what a running machine holds: stores, the host, limits and traps
  "interfaces", // the types that refer to each other: Isa, Program, Code, Machine, Backend
  "describe", // the functions with which an ISA is written
  "codec", // bytecode to a Program, and back
  "assembler", // text to bytecode, and back
  "isa", // defineIsa, which checks a description
  "gas", // models and prices
  "program", // verifying and linking a Program into Code
  "meaning", // an instruction's meaning, traced into terms
  "flow", // a program's blocks, and the analyses over them
  "runtime", // step, and the loop around it
  "backends", // faster engines
  "run", // load, prepare and run
  "debug", // stepping forwards and backwards
];

const folders = readdirSync(new URL("packages/core/src", import.meta.url)).filter(
  (name) => !name.endsWith(".ts"),
);

/** Keeps a folder of the core to the layers below it. One that is not listed may import none. */
function layer(name) {
  const below = layers.slice(0, Math.max(0, layers.indexOf(name)));
  const barred = [...folders, "index.ts"].filter((other) => ![name, ...below].includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${barred.join("|")})(/|$)`,
    message: `${name} may import only from the layers before it in eslint.config.js.`,
  };
  return boundary(`packages/core/src/${name}/**`, [], { also: [pattern] });
}

/** Lets `files` import only the listed packages, and Node's own modules only if `node` is set. */
function boundary(files, allowed, { node = false, also = [] } = {}) {
  const others = packages.filter((name) => !allowed.includes(name));
  const patterns = [
    ...also,
    { regex: `^(\\.\\./)+(${packages.join("|")})/src/`, message: "Import a package as #name." },
    { regex: `^#(${others.join("|")})(/|$)`, message: "See docs/architecture.md for the layers." },
    ...(node ? [] : [{ regex: "^node:", message: "This package also runs in a browser." }]),
  ];
  const globals = node ? [] : ["process", "Buffer", "document", "window"];
  return {
    files: [files],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...globals],
    },
  };
}

export default defineConfig(
  globalIgnores(["dist", "coverage", ".nx"]),
  tseslint.configs.strict,
  {
    files: ["**/*.{ts,tsx}"],
    ignores: ["**/test/**", "**/*.test.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-unnecessary-condition": [
        "error",
        { allowConstantLoopConditions: true },
      ],
    },
  },
  // With noUncheckedIndexedAccess, `!` marks an index that the code has already proved in range.
  { rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  boundary("packages/core/src/**", []),
  folders.map(layer),
  boundary("packages/{wasm,weft}/src/**", ["core"]),
  boundary(`packages/{${isas}}/src/**`, ["core", "wasm", "weft"]),
  boundary(`packages/{${isas}}/src/hints/**`, ["core", "weft", "check"]),
  boundary("packages/check/src/**", ["core", "weft"], { node: true }),
  boundary("packages/prove/src/**", ["core", "weft", "check"], { node: true }),
  boundary("packages/bench/src/**", ["core", "weft", "check"], { node: true }),
  boundary("packages/bench/src/suites/**", ["core", "weft", "check", ...isas], { node: true }),
);
