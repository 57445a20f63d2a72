/** The first place where two JSON values differ. */
export interface Difference {
  readonly path: string;
  /** Each as JSON, cut short if it is long. */
  readonly expected: string;
  readonly actual: string;
}

export function firstDifference(
  expected: unknown,
  actual: unknown,
  path = "",
): Difference | undefined {
  if (expected === actual || Object.is(expected, actual)) return undefined;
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
    const found = firstDifference(expected[key], actual[key], path ? `${path}.${key}` : key);
    if (found) return found;
  }
  return undefined;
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
