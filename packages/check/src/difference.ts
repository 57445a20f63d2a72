/** The first place where two JSON values differ. */
export interface Difference {
  readonly path: string;
  /** Each as JSON, cut short if it is long. */
  readonly expected: string;
  readonly actual: string;
}

/** `isSame` may accept two values that are not identical. */
export function firstDifference(
  expected: unknown,
  actual: unknown,
  path = "",
  isSame: (expected: unknown, actual: unknown) => boolean = Object.is,
): Difference | undefined {
  if (expected === actual || isSame(expected, actual)) return undefined;
  if (
    !isObject(expected) ||
    !isObject(actual) ||
    Array.isArray(expected) !== Array.isArray(actual)
  ) {
    return { path, expected: brief(expected), actual: brief(actual) };
  }
  const spare = Object.keys(actual).filter((key) => !Object.hasOwn(expected, key));
  for (const key of [...Object.keys(expected), ...spare]) {
    if (expected[key] === actual[key]) continue;
    const inner = path ? `${path}.${key}` : key;
    const found = firstDifference(expected[key], actual[key], inner, isSame);
    if (found) return found;
  }
  return undefined;
}

/** For what a case file expects: a number past 2^53 is read as its text, but a float may be that large. */
export function isAsWritten(expected: unknown, actual: unknown): boolean {
  const isLarge = typeof actual === "number" && Math.abs(actual) > Number.MAX_SAFE_INTEGER;
  return Object.is(isLarge && typeof expected === "string" ? Number(expected) : expected, actual);
}

/** `state.stack.0 is 3 on jit, but 2 on reference`. */
export function describeDifference(
  { path, expected, actual }: Difference,
  [first, second]: readonly [expected: string, actual: string],
): string {
  // A first key that is a phrase, such as "under a step limit", says when the rest was seen.
  const subject = path.replace(/^([^. ]+ [^.]+)\./, "$1, ");
  return `${subject} is ${actual} on ${second}, but ${expected} on ${first}`;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function brief(value: unknown): string {
  if (value === undefined) return "missing";
  const text = JSON.stringify(value, (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part,
  );
  return text.length > 200 ? `${text.slice(0, 199)}…` : text;
}
