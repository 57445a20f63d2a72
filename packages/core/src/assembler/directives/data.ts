// Numbers, strings and fill.
import { Problem } from "../../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../../text/source.ts";
import type { Reader } from "../reader.ts";
import { bytesOfLiteral } from "../strings.ts";
import type { Statements } from "../words.ts";
import { eachItem, named, within, type Directive, type Directives } from "./directive.ts";

/** Reads one item of a list, and gives its bytes. */
type Item = (words: Statements, reader: Reader) => number[];

function inOrder(littleEndian: number[], { job }: Reader): number[] {
  return job.isa.encoding?.bigEndian ? littleEndian.reverse() : littleEndian;
}

function bytesOf(value: bigint, size: number, reader: Reader): number[] {
  const byteAt = (_: unknown, i: number): number => Number((value >> BigInt(8 * i)) & 255n);
  return inOrder(Array.from({ length: size }, byteAt), reader);
}

function integer(size: number): Item {
  const form = `an integer of ${8 * size} bits`;
  const fits = (value: bigint): boolean =>
    value === BigInt.asUintN(8 * size, value) || value === BigInt.asIntN(8 * size, value);
  return (words, reader) => {
    const isText =
      words.peek()?.kind === "string" && [undefined, ","].includes(words.peek(1)?.text);
    if (size === 1 && isText) return string(words);
    return bytesOf(words.expression(form, fits), size, reader);
  };
}

function string(words: Statements): number[] {
  return words.take("a quoted string", (word) =>
    word.startsWith('"') ? bytesOfLiteral(word) : undefined,
  );
}

/** Strings with nothing between them are one string. */
function strings(ending: number[]): Item {
  return (words) => {
    const pieces = [string(words)];
    while (words.peek()?.kind === "string") pieces.push(string(words));
    return [...pieces.flat(), ...ending];
  };
}

function float(size: 4 | 8): Item {
  return (words, reader) => {
    const start = words.position;
    const text = words.argument("a number").replace(/inf(?:inity)?$/i, "Infinity");
    const value = Number(text);
    if (Number.isNaN(value) && !/^nan$/i.test(text)) {
      throw new Problem("expected a number", { at: words.spanFrom(start) });
    }
    const view = new DataView(new ArrayBuffer(size));
    if (size === 4) view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    return inOrder([...new Uint8Array(view.buffer)], reader);
  };
}

function leb128(isSigned: boolean): Item {
  return (words) => {
    let value = words.expression("an integer");
    if (!isSigned) value = BigInt.asUintN(64, value);
    const bytes: number[] = [];
    for (; value !== (isSigned ? BigInt.asIntN(7, value) : value & 127n); value >>= 7n) {
      bytes.push(Number(value & 127n) | 128);
    }
    return [...bytes, Number(value & 127n)];
  };
}

/** An item that fails still takes `room` bytes, so the labels after it settle where they belong. */
function list(item: Item, room = 0): Directive {
  return (words, { reader, span }) => {
    // Debugging sections are not loaded, and name things that only a linker knows.
    if (reader.output.current.kind === "unloaded") return void words.rest();
    let fault: Problem | undefined;
    let isRest = false;
    eachItem(words, () => {
      let bytes = new Array<number>(room).fill(0);
      try {
        bytes = item(words, reader);
      } catch (error) {
        if (!(error instanceof Problem) || error.fatal) throw error;
        fault ??= error;
      }
      // Each is written at once, since in the next the current address is that item's own.
      reader.output.data(bytes, isRest ? undefined : span());
      isRest = true;
    });
    if (fault) throw fault;
  };
}

const integers = (size: number): Directive => list(integer(size), size);

export const space: Directive = (words, { reader, span }) => {
  const count = within(words, "a size", 0, 2 ** 32);
  const value = words.accept(",") ? within(words, "a byte", -128, 255) : 0;
  reader.output.fill(count, [value & 255], span());
};

export const DATA: Directives = {
  ".byte": integers(1),
  ...named(".half .short .hword .2byte", integers(2)),
  ...named(".long .int .4byte", integers(4)),
  ...named(".quad .dword .8byte", integers(8)),
  ".word": (words, context) => {
    integers(context.reader.grammar.dialect?.wordBytes ?? 4)(words, context);
  },
  ...named(".float .single", list(float(4))),
  ".double": list(float(8)),
  ".uleb128": list(leb128(false), 1),
  ".sleb128": list(leb128(true), 1),
  ".ascii": list(strings([])),
  ...named(".asciz .string", list(strings([0]))),
  ...named(".zero .space .skip", space),
  ".fill": (words, { reader, span }) => {
    const count = within(words, "a count", 0, MAX_SOURCE_SIZE);
    const size = words.accept(",") ? within(words, "a size", 0, 8) : 1;
    const value = words.accept(",") ? BigInt.asUintN(32, words.expression("an integer")) : 0n;
    reader.output.fill(count * size, bytesOf(value, size, reader), span());
  },
};
