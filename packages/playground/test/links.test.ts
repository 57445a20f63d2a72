import { expect, test } from "vitest";
import { MAX_TEXT } from "../src/protocol.ts";
import { linkTo, readLink } from "../src/state/link.ts";
import release from "./release-0.1.0.json";

const program = {
  name: "é & 😀",
  language: "arcturus",
  source: 'PUSH "a+b & #é😀%20"\n',
  input: '{"stdin": "="}',
  gasLimit: 700,
};

test.each([700, 0, "0.09 gas"])(
  "a link holds a program exactly, with a limit of %s",
  (gasLimit) => {
    expect(readLink(linkTo({ ...program, gasLimit }))).toEqual({
      program: { ...program, gasLimit },
    });
  },
);

test("a link that is cut short anywhere is refused", () => {
  const link = linkTo(program);
  for (let end = "#format".length; end < link.length; end++) {
    expect(readLink(link.slice(0, end)), link.slice(0, end)).toEqual({
      problem: expect.stringContaining("cut short"),
    });
  }
});

test("a link cannot vouch for its own description", () => {
  const link = "#isa=design&source=&input=&description=1&isUntrusted=";
  expect(readLink(link)).toMatchObject({ program: { isUntrusted: true } });
});

test("the links of 0.1.0 open whole, and say so where they may have been cut", () => {
  expect(readLink(release.links.arcturus)).toEqual({
    program: {
      name: "Linked program",
      language: "arcturus",
      source: "; my echo\nARC_START\nINPUT\nPRINT\nARC_END\n",
      input: '{"stdin": "é & 😀"}',
      stepLimit: 20_000_000,
    },
  });
  expect(readLink(release.links.vil)).toMatchObject({
    program: { gasModel: "stylus", gasLimit: 900 },
    doubt: expect.stringContaining("900"),
  });
  expect(readLink(release.links.weft.split("&input")[0]!)).toMatchObject({
    doubt: expect.stringContaining("no input"),
  });
});

test.each([
  ["#isa=vil", "damaged"],
  ["#isa=vil&source=&gasLimit=-1", "damaged"],
  ["#isa=vil&source=&stepLimit=1e99", "damaged"],
  ["#format=2&isa=vil&source=", "another version"],
  [`#isa=vil&source=${"a".repeat(MAX_TEXT + 1)}`, "limit"],
])("bad link %# is refused", (fragment, problem) => {
  expect(readLink(fragment)).toEqual({ problem: expect.stringContaining(problem) });
});
