import { expect, test, vi } from "vitest";
import { TextMap } from "#core";

const long = (n: number) => `${"x".repeat(40_000)}${n}`;

test("long keys are found, replaced, removed and listed in order", () => {
  const map = new TextMap<unknown, number>([[long(1), 1]]);
  map.set("a", 2).set(long(2), 3).set(7, 4).set(long(1), 5).set(long(3), 6);
  expect(map.delete(long(3))).toBe(true);
  expect([map.get(long(2)), map.has(long(3)), map.has(long(1).slice(0, -1))]).toEqual([
    3,
    false,
    false,
  ]);
  expect([...map.keys()]).toEqual([long(1), "a", long(2), 7]);
  expect([...map].map(([, value]) => value)).toEqual([5, 2, 3, 4]);
});

test("V8 is never given a key that it would hash by length alone", () => {
  const set = vi.spyOn(Map.prototype, "set");
  new TextMap().set(long(1), 1);
  const lengths = set.mock.calls.map(([key]) => (typeof key === "string" ? key.length : 0));
  set.mockRestore();
  expect(Math.max(...lengths)).toBe(16_383);
});
