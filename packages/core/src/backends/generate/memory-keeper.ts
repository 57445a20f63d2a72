import { pageShiftOf } from "../../state/memory.ts";
import type { MemoryOptions } from "../../state/options.ts";
import { CACHED_PAGES, REFUSED } from "../../state/page-cache.ts";
import { isName } from "./forms.ts";
import { plain, type Held, type Packer } from "./held.ts";
import type { Keeper } from "./keeper.ts";
import type { Script } from "./script.ts";

/** An access that has been looked up, and can be made unless it is refused. */
export interface Lookup {
  readonly isRefused: string;
  /** The expression that loads, or the statement that stores a value. */
  text(value?: string): string;
}

const VIEWS: Partial<Record<number, string>> = { 1: "Uint8", 2: "Uint16", 4: "Int32" };

/** Writes a memory's accesses. The usual ones are in line, so V8 need not choose to inline them. */
export class MemoryKeeper implements Keeper {
  readonly name: string;
  readonly #script: Script;
  readonly #storage: number;
  readonly #options: MemoryOptions;

  constructor({ script }: Packer, name: string, storage: number, options: MemoryOptions) {
    this.name = name;
    this.#script = script;
    this.#storage = storage;
    this.#options = options;
  }

  load(): void {
    const { name } = this;
    const parts = `numbers: ${name}Numbers, pages: ${name}Pages, watched: ${name}Watched`;
    this.#script.line(
      `const ${name} = frame.stores[${this.#storage}], { ${parts} } = ${name}.cache;`,
    );
  }

  read(): Held {
    return plain(this.name);
  }

  write(): never {
    throw new TypeError(`${this.name} is not somewhere to write`);
  }

  /** A load has no effect, so its text may be used even if it is refused. Past 4 bytes, values are BigInts. */
  lookUp(kind: "load" | "store", address: string, count: number): Lookup {
    const at = isName(address) ? address : this.#script.hold(address);
    return count in VIEWS ? this.#inLine(kind, at, count) : this.#called(kind, at, count);
  }

  #inLine(kind: "load" | "store", at: string, count: number): Lookup {
    const { name } = this;
    const script = this.#script;
    const shift = pageShiftOf(this.#options);
    const place = script.hold(`(${at} >>> ${shift}) & ${CACHED_PAGES - 1}`);
    const offset = `${at} & ${2 ** shift - 1}`;
    // The last byte's page is compared, so an access that spans two pages never hits.
    const hits = [
      `${name}Numbers[${place}] === ${count === 1 ? at : `(${at} + ${count - 1})`} >>> ${shift}`,
    ];
    if (this.#options.aligned && count > 1) hits.push(`(${at} & ${count - 1}) === 0`);
    if (kind === "store")
      hits.push(`${name}Watched[${place}].get${VIEWS[count]!}(${offset}) === 0`);
    const miss = `${name}.pageFor("${kind}", ${at}, ${count})`;
    const page = script.hold(`${hits.join(" && ")} ? ${name}Pages[${place}] : ${miss}`);
    const order = count === 1 || this.#options.bigEndian ? "" : ", true";
    return {
      isRefused: `${page} === ${script.constant(REFUSED, "refused")}`,
      text: (value) =>
        kind === "load"
          ? `${page}.get${VIEWS[count]!}(${offset}${order})`
          : `${page}.set${VIEWS[count]!}(${offset}, ${value!}${order});`,
    };
  }

  #called(kind: "load" | "store", at: string, count: number): Lookup {
    const { name } = this;
    const type = count < 4 ? "Number" : "BigInt";
    if (kind === "store") {
      return {
        isRefused: `!${name}.canStore(${at}, ${count})`,
        text: (value) => `${name}.store${type}(${at}, ${count}, ${value!});`,
      };
    }
    const isPlain = this.#script.hold(`${name}.canLoad(${at}, ${count})`);
    return {
      isRefused: `!${isPlain}`,
      text: () => `${isPlain} ? ${name}.load${type}(${at}, ${count}) : ${count < 4 ? "0" : "0n"}`,
    };
  }
}
