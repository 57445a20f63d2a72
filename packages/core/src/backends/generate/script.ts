import type { Refusal } from "../../interfaces/backend.ts";
import { TextMap } from "../../text/text-map.ts";

let serial = 0;
let allowed: boolean | undefined;

/** A refusal where the host forbids generating code, as a Content-Security-Policy may. */
export function forbidden(): Refusal | undefined {
  try {
    allowed ??= evaluate("return true;", []) === true;
  } catch {
    allowed = false;
  }
  return allowed ? undefined : { refusal: "generating code is forbidden here" };
}

export const TOO_LARGE: Refusal = { refusal: "its code passes a limit of the JavaScript engine" };

/**
 * V8 never optimises a function of more than 60 KiB of bytecode, and it then runs ten times slower.
 * `Script.size` is an estimate from above of that bytecode, as `node --print-bytecode` measures it.
 */
export const MAX_FUNCTION_SIZE = 56_000;

/** Arithmetic makes under a byte for each character, and each call about this many more. */
const CALL_SIZE = 20;

/** Whether a value is safe and cheap to write into generated code as it is. */
export function isSmallInteger(value: unknown): value is number {
  return typeof value === "number" && Object.is(value | 0, value);
}

/**
 * JavaScript under construction. Nothing of a guest's is ever pasted into it: whatever is not a
 * number is bound to a `const` and goes in by index. That also lets V8 inline functions.
 */
export class Script {
  readonly #names = new TextMap<unknown, string>();
  readonly #bound: unknown[] = [];
  readonly #declarations: string[] = [];
  #lines: string[] = [];
  #serial = 0;
  #size = 0;
  #reserved = 0;

  /** About how many bytes of bytecode it will make. */
  get size(): number {
    return this.#size + this.#reserved;
  }

  /** Counts code that will be written later. */
  reserve(size: number): void {
    this.#reserved += size;
  }

  /** An expression for `value`. `hint` is the ISA author's word for it, never the guest's. */
  constant(value: unknown, hint = "constant"): string {
    if (isSmallInteger(value) || typeof value === "boolean") return String(value);
    if (value === undefined || value === null) return String(value);
    if (typeof value === "bigint" && BigInt.asIntN(65, value) === value) return `${value}n`;
    // A Map would take -0 for 0, but 0 never gets this far.
    let name = this.#names.get(value);
    if (name === undefined) {
      const index = this.#bound.push(value) - 1;
      name = `${identifier(hint)}$${index}`;
      this.#names.set(value, name);
      this.#declarations.push(`const ${name} = bound[${index}];`);
    }
    return name;
  }

  /** Computes `expression` now, and gives the name that holds it. */
  hold(expression: string): string {
    const name = this.name();
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  /** A name that nothing else has. */
  name(word = "t"): string {
    return `${word}${this.#serial++}`;
  }

  line(text: string): void {
    if (text === "") return;
    this.#lines.push(text);
    if (text.startsWith("//")) return;
    this.#size += text.length + CALL_SIZE * (text.match(/\w\(/g)?.length ?? 0);
  }

  /** Runs `write`, and gives the lines that it wrote in place of adding them. */
  apart<T>(write: () => T): { lines: readonly string[]; size: number; result: T } {
    const [before, size] = [this.#lines, this.#size];
    const lines: string[] = (this.#lines = []);
    const result = write();
    const added = this.#size - size;
    [this.#lines, this.#size] = [before, size];
    return { lines, size: added, result };
  }

  /** The lines so far as the body of a function, with its constants ahead of it. */
  text(signature: string): string {
    let depth = 1;
    const body = this.#lines.map((line) => {
      if (line.startsWith("}")) depth--;
      return "  ".repeat(line.endsWith("{") ? depth++ : depth) + line;
    });
    return [...this.#declarations, `return function ${signature} {`, ...body, "};"].join("\n");
  }

  /** Gives what compiles the function, or gives undefined if it passes one of the host's limits. */
  compiler(signature: string): () => unknown {
    return compilerOf(this.text(signature), this.#bound);
  }
}

function compilerOf(body: string, bound: readonly unknown[]): () => unknown {
  return () => {
    try {
      return evaluate(body, bound);
    } catch (error) {
      // V8 throws the first for too deep a nesting, and the second for too many arguments or locals.
      const isLimit =
        error instanceof RangeError ||
        (error instanceof SyntaxError && /too many/i.test(error.message));
      if (isLimit) return undefined;
      throw error;
    }
  };
}

function evaluate(body: string, bound: readonly unknown[]): unknown {
  // V8 shares type feedback between equal texts, which would mix one program's with another's.
  const unique = `"use strict"; // ${serial++}\n${body}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
  return (new Function("bound", unique) as (bound: readonly unknown[]) => unknown)(bound);
}

export function identifier(name: string): string {
  return name.replace(/\W/g, "_").replace(/^(?=\d)/, "_");
}

/** An instruction's name, without anything that could end a comment. */
export function inComment(name: string): string {
  return name.replace(/[^\w .,#()[\]+-]/g, "_");
}

/** `base + offset`, as a person would write it. */
export function plus(base: string, offset: number): string {
  return offset === 0 ? base : `${base} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
}
