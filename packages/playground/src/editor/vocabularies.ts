import type { Vocabulary } from "#core";

function vocabulary(comments: string[], keywords: string): Vocabulary {
  const words = keywords.split(" ").map((name) => ({ name }));
  return { comments, labels: false, words, spellings: [] };
}

export const NO_WORDS: Vocabulary = { comments: [], labels: false, words: [], spellings: [] };

export const TYPESCRIPT_WORDS = vocabulary(
  ["//"],
  "as break case const continue default else export false for from function if import interface let new of return switch throw true type undefined while",
);

export const JSON_WORDS = vocabulary([], "true false null");

/** Enough for the JavaScript and the WebAssembly text that the backends write. */
export const GENERATED_WORDS = vocabulary(
  ["//", ";;"],
  "block br br_if break case catch const continue default else end for func function if let loop return switch throw try while",
);
