import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { casts } from "../src/values/operators.ts";
import { floatToText, parseFloatText, parseIntText } from "../src/values/text.ts";

describe("float text", () => {
  test.each([
    [100, "100.0"],
    [0.001, "0.001"],
    [0.00099, "9.9E-4"],
    [9999999.5, "9999999.5"],
    [1e7, "1.0E7"],
    [-1.2345e-4, "-1.2345E-4"],
    [2e23, "2.0E23"],
    [-0, "-0.0"],
    [5e-324, "4.9E-324"],
    [-Infinity, "-Infinity"],
  ])("%d is %s", (value, text) => {
    expect(floatToText(value)).toBe(text);
  });

  test("every float reads back", () => {
    fc.assert(fc.property(fc.double(), (x) => Object.is(parseFloatText(floatToText(x)), x)));
  });

  test.each(["", "inf", "0x10", "1e", ".", "NaNf", "1 2", "\u00a01"])("%j is refused", (text) => {
    expect(parseFloatText(text)).toBeUndefined();
  });
});

describe("ints", () => {
  test("text is exact up to the ends of the range", () => {
    expect(parseIntText("-9223372036854775808")).toBe(-(2n ** 63n));
    expect(parseIntText("+0009223372036854775807")).toBe(2n ** 63n - 1n);
    expect(parseIntText("9223372036854775808")).toBeUndefined();
    expect(parseIntText("9".repeat(1_000_000))).toBeUndefined();
  });

  test("floats truncate and saturate", () => {
    const ints = [-2.9, NaN, 2 ** 63, -Infinity].map((x) => casts.int.float!.apply(x, x));
    expect(ints).toEqual([-2n, 0n, 2n ** 63n - 1n, -(2n ** 63n)]);
  });
});
