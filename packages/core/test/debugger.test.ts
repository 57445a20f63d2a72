import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  assemble,
  Debugger,
  defineIsa,
  host,
  op,
  prepare,
  stackOf,
  vocabularyOf,
  type Isa,
  type Random,
  type View,
} from "#core";
import { belter, hopper, randomProgram, stacker, worder } from "./toys.ts";

const debug = (isa: Isa, lines: string, options = {}) =>
  new Debugger(assemble(isa, lines.replaceAll("|", "\n")), options);
const cells = (view: View, storage = 0) => view.frames[0]!.storage[storage]!.cells;
const marks = (view: View, storage = 0) =>
  cells(view, storage).map(
    ({ text, read, written }) => text + (read ? "r" : "") + (written ? "w" : ""),
  );
const line = (view: View) => view.frames[0]!.next?.line;

const COUNTDOWN = 'push 30000|top: one|sub|pick 0|set "n"|pick 0|jnz top';

describe("views", () => {
  test("mark what the next instruction reads and what the last one wrote", () => {
    const session = debug(stacker, "push 9|push 7|push 2|divmod|swap 2");
    expect(marks(session.seek(3))).toEqual(["2rw", "7r", "9"]);
    expect(marks(session.step())).toEqual(["1rw", "3w", "9r"]);
    expect(session.view.last).toMatchObject({
      instruction: { text: "divmod", line: 4, bytes: "07" },
      reads: [{ text: "7" }, { text: "2" }],
      writes: [{ where: "stack", text: "3" }, { text: "1" }],
    });
    expect(marks(session.step())).toEqual(["9w", "3", "1w"]);
    expect(session.view.status).toBe("halted");
  });

  test("find writes that were not declared", () => {
    expect(marks(debug(stacker, "push 9|push 2|spread").seek(3))).toEqual(["1w", "2", "9"]);
  });

  test("show what falls off a belt", () => {
    const view = debug(belter, "con 5 con 6 con 7 con 8 con 9 con 3 both 0 1").seek(Infinity);
    expect(marks(view)).toEqual(["-6w", "12w", "3", "9", "8", "7"]);
    expect(view.frames[0]!.storage[0]!.dropped).toEqual([{ text: "6" }, { text: "5" }]);
  });

  test("show a trapped machine as the instruction found it", () => {
    const view = debug(stacker, "push 7|push 0|divmod").seek(Infinity);
    expect(view).toMatchObject({ position: 3, steps: 3, trap: { code: "DivisionByZero" } });
    expect(marks(view)).toEqual(["0r", "7r"]);
  });

  test("give an unpaid instruction's trap a position of its own", () => {
    const session = debug(stacker, "top: jump top", { limits: { steps: 5 } });
    expect(session.seek(99)).toMatchObject({ position: 6, steps: 5, trap: { code: "StepLimit" } });
    expect(session.stepBack()).toMatchObject({ position: 5, steps: 5, status: "running" });
  });

  test("show an empty program as halted", () => {
    expect(debug(stacker, "").seek(Infinity)).toMatchObject({ position: 0, status: "halted" });
  });
});

describe("moves", () => {
  const CALLS = "call f|one|halt|f: one|call g|ret|g: one|ret";

  test("go into, over and out of a call", () => {
    const session = debug(stacker, CALLS);
    expect(line(session.stepOver())).toBe(2);
    session.seek(0);
    expect(line(session.step())).toBe(4);
    expect(line(session.stepOver())).toBe(5);
    expect(line(session.stepOut())).toBe(2);
  });

  test("take a skip or a computed jump for neither a call nor a return", () => {
    const session = debug(hopper, "push 1|call f|dup|f: skip|call f|push end|go|end: ret");
    session.seek(1);
    expect(line(session.stepOver())).toBe(3);
    session.seek(2);
    expect(line(session.stepOver())).toBe(6);
    expect(line(session.stepOut())).toBe(3);
  });

  test("go into, over and out of a code unit", () => {
    const session = debug(stacker, "push 3|factorial|drop");
    expect(session.seek(2).frames.map(({ unit }) => unit)).toEqual(["depth 1", undefined]);
    expect(marks(session.stepOut())).toEqual(["6rw"]);
    session.seek(1);
    expect(marks(session.stepOver())).toEqual(["6rw"]);
    session.breakpoints = [{ unit: "depth 3", line: 1 }];
    expect(session.rewind().frames).toHaveLength(4);
  });

  test("stop at breakpoints both ways", () => {
    const session = debug(stacker, `${COUNTDOWN}|drop`);
    session.breakpoints = [{ line: 6 }];
    expect([session.resume().position, session.resume().position]).toEqual([5, 11]);
    expect(session.isAtBreakpoint).toBe(true);
    expect(session.resume(2).position).toBe(13);
    expect(session.isAtBreakpoint).toBe(false);
    session.seek(Infinity);
    expect(marks(session.rewind(), 2)).toEqual(["0w"]);
    session.breakpoints = [{ address: 0 }, { line: 8 }];
    expect(session.rewind().position).toBe(0);
    expect(session.resume().position).toBe(180_001);
  });
});

describe("replay", () => {
  const stack = stackOf<string>();
  const ends: boolean[] = [];
  let started = 0;
  const echo = defineIsa({
    id: "echo",
    storage: { stack },
    start: () => void started++,
    finish: (_, halted) => void ends.push(halted),
    instructions: {
      jump: stacker.instructions.jump!,
      echo: op({ code: 1, doc: "Echo.", reads: [host], run: (io) => io.print(io.readLine()!) }),
    },
  });

  test("undoes output, reads each line once, commits nothing and holds few runs", () => {
    let asked = 0;
    const io = { readLine: () => `${asked++ % 10}` };
    const session = debug(echo, "top: echo|jump top", { io, limits: { steps: 200_000 } });
    expect(session.seek(7).output).toBe("0123");
    expect(session.seek(2).output).toBe("0");
    expect(session.seek(7).last!.printed).toBe("3");
    expect(asked).toBe(4);
    for (let position = 190_000; position > 0; position -= 10_000) {
      const { output, outputSkipped } = session.seek(position);
      expect(output.length + outputSkipped).toBe(position / 2);
      while (position > 160_000 && session.anticipate(50_000));
      expect(started - ends.length).toBeLessThanOrEqual(13);
    }
    expect([session.length, asked]).toEqual([200_001, 100_000]);
    session.close();
    expect(ends).toEqual(Array(started).fill(false));
  });

  test.each([stacker, worder, belter])("gives $id's views in any order", (isa) => {
    const property = fc.property(fc.gen(), (gen) => {
      const random = { int: (min: number, max: number) => gen(fc.integer, { min, max }) } as Random;
      const program = randomProgram(isa, random, 20);
      const limits = { steps: 150, gas: random.int(0, 400) };
      const forwards = new Debugger(program, { limits });
      const views = [forwards.view];
      while (forwards.view.status === "running") views.push(forwards.step());
      const { status, output, steps, gas, trap } = prepare(program, { backend: "reference" }).run({
        limits,
      });
      expect({ trap: undefined, ...forwards.view }).toMatchObject({
        status,
        output,
        steps,
        gas,
        trap,
      });

      const jumping = new Debugger(program, { limits });
      expect(jumping.seek(Infinity)).toEqual(views.at(-1));
      for (let i = 0; i < 4; i++) {
        const position = random.int(0, views.length - 1);
        expect(jumping.seek(position)).toEqual(views[position]);
      }
    });
    fc.assert(property, { numRuns: 15 });
  });
});

test("an editor learns mnemonics, aliases and macros from the description", () => {
  const { comments, words } = vocabularyOf(worder);
  expect(comments).toEqual(["#"]);
  expect(words.find(({ name }) => name === "addiu")).toMatchObject({ doc: "Add.", code: "0x1" });
  expect(words).toContainEqual({
    name: "clear",
    usage: "clear",
    doc: expect.stringContaining("A macro"),
  });
});
