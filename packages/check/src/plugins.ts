import { backendFor, backendsOf, didYouMean, gasModelFor, quote, Rejection } from "#core";
import type { Backend, GasModel, Isa } from "#core";
import type { WeftMachine, WeftTarget } from "#weft";

/** The name of the default backend, which is made of the others and so is not listed with them. */
export const TIERS = "tiered";

/** How another thread or process loads the same plugins: `module` exports `loadPlugins(files)`. */
export interface PluginsAddress {
  readonly module: string;
  readonly files: readonly string[];
}

/** What some plugin modules export, sorted by kind. Of two with one name, the later wins. */
export class Plugins {
  /** Everything, for kinds that other packages define, such as Weft targets. */
  readonly exports: readonly unknown[];
  readonly isas: readonly Isa[];
  /** Absent if they were given as values, which cannot leave this thread. */
  readonly address: PluginsAddress | undefined;

  constructor(exports: readonly unknown[], address?: PluginsAddress) {
    this.exports = [...new Set(exports)];
    this.isas = [...new Map(this.ofKind<Isa>("isa").map((isa) => [isa.id, isa])).values()];
    this.address = address;
  }

  static async at({ module, files }: PluginsAddress): Promise<Plugins> {
    const loader = (await import(module)) as {
      loadPlugins(files: readonly string[]): Promise<Plugins>;
    };
    return loader.loadPlugins(files);
  }

  ofKind<T extends { readonly kind: string }>(kind: T["kind"]): T[] {
    return this.exports.filter((value): value is T => (value as Partial<T> | null)?.kind === kind);
  }

  /** Throws a `Rejection` if there is none. */
  isa(id: string): Isa {
    const found = this.isas.find((isa) => isa.id === id.toLowerCase());
    if (found) return found;
    const ids = this.isas.map((isa) => isa.id);
    const owner = this.isas.find(({ languages = {} }) => Object.hasOwn(languages, id));
    const hint = owner
      ? `it is a language: give --isa ${owner.id} --language ${id}`
      : (didYouMean(id, ids) ?? `there are ${ids.join(", ")}; --plugin adds your own`);
    throw new Rejection([{ message: `there is no ISA ${quote(id)}`, hint }]);
  }

  /** The ISA's backends, fastest first, and then the plugins' own. */
  backends(isa: Isa): Backend[] {
    const all = [...backendsOf(isa), ...this.ofKind<Backend>("backend")];
    return [...new Map(all.map((backend) => [backend.name, backend])).values()];
  }

  /** Throws a `Rejection` if there is none. */
  backend(isa: Isa, name: string): Backend {
    const backends = this.backends(isa);
    const found = backends.find((backend) => backend.name === name);
    if (found) return found;
    if (name === TIERS) return backendFor(isa, name);
    const names = backends.map((backend) => backend.name);
    const hint = didYouMean(name, names) ?? `it has ${names.join(", ")}`;
    throw new Rejection([{ message: `${isa.id} has no backend ${quote(name)}`, hint }]);
  }

  weftTarget(id: string): WeftTarget | undefined {
    return this.ofKind<WeftTarget>("weft-target").findLast(({ isa }) => isa === id);
  }

  /** Each ISA that has a Weft generator, with it. */
  get weftMachines(): WeftMachine[] {
    return this.isas.flatMap((isa) => {
      const target = this.weftTarget(isa.id);
      return target ? [{ isa, target }] : [];
    });
  }

  /** A plugin's model of that name, or else the ISA's. Throws a `Rejection` if there is none. */
  gasModel(isa: Isa, name = "default"): GasModel {
    return gasModelFor(isa, this.ownGasModel(isa, name) ?? name);
  }

  ownGasModel(isa: Isa, name: string): GasModel | undefined {
    return this.exports.findLast((value): value is GasModel => {
      const model = value as Partial<GasModel> | null;
      const serves = [undefined, isa.id, isa.variantOf].includes(model?.isa);
      return model?.format !== undefined && model.name === name && serves;
    });
  }
}
