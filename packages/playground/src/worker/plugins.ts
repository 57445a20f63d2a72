import * as arcturus from "#arcturus";
import * as arcturusWeft from "#arcturus/weft/index";
import { Plugins } from "#check/plugins";
import * as core from "#core";
import * as mitra from "#mitra";
import * as mitraWeft from "#mitra/weft/index";
import * as vil from "#vil";
import * as vilWeft from "#vil/weft/index";
import * as vril from "#vril";
import * as vrilWeft from "#vril/weft/index";
import * as wasm from "#wasm";
import * as weft from "#weft";
import type { Language } from "../protocol.ts";
import type { Target } from "./open.ts";

/** What `vmloom play` makes of the user's plugin files. The first `entries` modules are those. */
interface Bundle {
  readonly entries: number;
  readonly modules: readonly {
    readonly imports: readonly (readonly [specifier: string, module: number])[];
    run(exports: object, module: object, load: (name: string) => Promise<object>): Promise<void>;
  }[];
}

export interface Available {
  readonly plugins: Plugins;
  /** What the user's plugins export. */
  readonly own: readonly unknown[];
  readonly problem?: string;
}

const BUILT_IN = [arcturus, vril, mitra, vil, arcturusWeft, vrilWeft, mitraWeft, vilWeft];

interface OnDemand extends Language {
  /** What a plugin imports it as. */
  readonly specifier: string;
  load(): Promise<object>;
  loadWeft?(): Promise<object>;
}

/** Built-in ISAs that are fetched when they are first used. */
const ON_DEMAND: readonly OnDemand[] = [
  { id: "rv32im", extension: ".s", specifier: "vmloom/riscv", load: () => import("#riscv") },
  { id: "mos6502", extension: ".a65", specifier: "vmloom/mos6502", load: () => import("#mos6502") },
  {
    id: "evm",
    extension: ".evm",
    specifier: "vmloom/evm",
    load: () => import("#evm"),
    loadWeft: () => import("#evm/weft/index"),
  },
];

/** A plugin gets the very modules that the page runs on. */
const PROVIDED = new Map<string, object>([
  ["vmloom", core],

  ...Object.entries({ arcturus, mitra, vil, vril, wasm, weft }).map(
    ([name, module]) => [`vmloom/${name}`, module] as const,
  ),
]);

export function withBuiltIn(own: readonly unknown[]): Available {
  return { plugins: new Plugins([...exportsOf(BUILT_IN), ...own]), own };
}

function exportsOf(modules: readonly object[]): unknown[] {
  return modules.flatMap((module): unknown[] => Object.values(module));
}

/** Those that no plugin has replaced with an ISA of the same id. */
export function onDemandIn({ isas }: Plugins): OnDemand[] {
  return ON_DEMAND.filter(({ id }) => !isas.some((isa) => isa.id === id));
}

export async function targetOf(available: Available, language: string): Promise<Target> {
  const [id = "", frontEnd] = language.split("/");
  const module = await onDemandIn(available.plugins)
    .find((each) => each.id === id)
    ?.load();
  const plugins = module
    ? new Plugins([...available.plugins.exports, ...exportsOf([module])])
    : available.plugins;
  return { plugins, isa: plugins.isa(id), frontEnd };
}

/** Also loads each built-in ISA that Weft compiles to. */
export async function withWeftMachines({ plugins }: Available): Promise<Plugins> {
  const loads = onDemandIn(plugins).flatMap((each) =>
    each.loadWeft ? [each.load(), each.loadWeft()] : [],
  );
  return new Plugins([...plugins.exports, ...exportsOf(await Promise.all(loads))]);
}

/** If the user's plugins fail, the built-in ones still serve. */
export async function loadPlugins(address: string): Promise<Available> {
  try {
    const bundle = (await import(/* @vite-ignore */ address)) as { default: Bundle };
    return withBuiltIn(await link(bundle.default));
  } catch (error) {
    return { ...withBuiltIn([]), problem: error instanceof Error ? error.message : String(error) };
  }
}

async function link({ entries, modules }: Bundle): Promise<unknown[]> {
  const started = new Map<number, { exports: object }>();
  const evaluate = async (index: number): Promise<object> => {
    if (!started.has(index)) {
      const module = { exports: {} };
      const imports = new Map(modules[index]!.imports);
      started.set(index, module);
      await modules[index]!.run(module.exports, module, async (name) => {
        // The whole of zod is large, and only a plugin may need it.
        if (name === "zod") return import("zod/v4");
        const later = ON_DEMAND.find(({ specifier }) => specifier === name);
        if (later) return later.load();
        const found = imports.has(name) ? await evaluate(imports.get(name)!) : PROVIDED.get(name);
        if (!found)
          throw new Error(`it imports ${core.quote(name)}, which a browser does not have`);
        return found;
      });
    }
    return started.get(index)!.exports;
  };
  const exports: unknown[] = [];
  for (let i = 0; i < entries; i++)
    exports.push(...(Object.values(await evaluate(i)).flat() as unknown[]));
  return exports;
}
