import type { Refusal } from "../../interfaces/backend.ts";
import { TextMap } from "../../text/text-map.ts";

let serial = 0;
let allowed: boolean | undefined;

/** A refusal where the host forbids generating code, as a Content-Security-Policy may. */
export function forbidden(): Refusal | undefined {
  try {
    allowed ??= new Script().evaluate("true") === true;
  } catch {
    allowed = false;
  }
  return allowed ? undefined : { refusal: "generating code is forbidden here" };
}

/** Whether a value is safe and cheap to write into generated code as it is. */
export function isSmallInteger(value: unknown): value is number {
  return typeof value === "number" && Object.is(value | 0, value);
}

/**
 * JavaScript under construction. Nothing of a guest's is ever pasted into it: whatever is not a
 * small integer is bound to a `const` and goes in by index. That also lets V8 inline functions.
 */
export class Script {
  readonly #names = new TextMap<unknown, string>();
  readonly #bound: unknown[] = [];
  readonly #declarations: string[] = [];
  #lines: string[] = [];
  #indent = "  ";
  #temporaries = 0;

  /** An expression for `value`. `hint` is the ISA author's word for it, never the guest's. */
  constant(value: unknown, hint = "constant"): string {
    if (isSmallInteger(value) || typeof value === "boolean") return String(value);
    if (value === undefined || value === null) return String(value);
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
    const name = `t${this.#temporaries++}`;
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  /** Adds a line, indented by the braces at its two ends. */
  line(text: string): void {
    if (text === "") return;
    if (text.startsWith("}")) this.#indent = this.#indent.slice(2);
    this.#lines.push(this.#indent + text);
    if (text.endsWith("{")) this.#indent += "  ";
  }

  /** Runs `write`, and then puts what `preamble` writes ahead of its lines. */
  withPreamble(write: () => void, preamble: () => void): void {
    const before = this.#lines;
    this.#lines = [];
    write();
    const after = this.#lines;
    this.#lines = before;
    preamble();
    this.#lines = this.#lines.concat(after);
  }

  /** The lines so far as the body of a function, with its constants ahead of it. */
  text(signature: string): string {
    return [...this.#declarations, `return function ${signature} {`, ...this.#lines, "};"].join(
      "\n",
    );
  }

  compile(signature: string): unknown {
    return this.#evaluate(this.text(signature));
  }

  evaluate(expression: string): unknown {
    return this.#evaluate(`return ${expression};`);
  }

  #evaluate(body: string): unknown {
    // V8 shares type feedback between equal texts, which would mix one program's with another's.
    const unique = `"use strict"; // ${serial++}\n${body}`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
    return (new Function("bound", unique) as (bound: unknown[]) => unknown)(this.#bound);
  }
}

export function identifier(name: string): string {
  return name.replace(/\W/g, "_").replace(/^(?=\d)/, "_");
}

/** `base + offset`, as a person would write it. */
export function plus(base: string, offset: number): string {
  return offset === 0 ? base : `${base} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
}
