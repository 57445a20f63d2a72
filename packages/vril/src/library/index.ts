/** What every host has: the standard plugins of Vnano, as RINEARN's specification of them lists them. */
import type { Callee } from "../host/call.ts";
import { MAX_INT, MIN_INT, type Scalar } from "../values/types.ts";
import { terminal } from "./terminal.ts";
import { dataTypes } from "./data-types.ts";
import { mathematics } from "./mathematics.ts";
import { rounding, ROUNDING_MODES } from "./rounding.ts";
import { statistics } from "./statistics.ts";
import { termination } from "./termination.ts";

export const standardFunctions: readonly Callee[] = [
  ...terminal,
  ...dataTypes,
  ...rounding,
  ...mathematics,
  ...statistics,
  ...termination,
];

/** By name, without the leading underscore. */
export const standardVariables: ReadonlyMap<string, Scalar> = new Map(
  Object.entries<Scalar>({
    EOL: "\n",
    LF: "\n",
    CR: "\r",
    INT_MAX: MAX_INT,
    INT_MIN: MIN_INT,
    FLOAT_MAX: Number.MAX_VALUE,
    FLOAT_MIN_ABS_NORMAL: 2.2250738585072014e-308,
    FLOAT_MIN_ABS_DENORMAL: Number.MIN_VALUE,
    NAN: NaN,
    INF: Infinity,
    PI: Math.PI,
    ...ROUNDING_MODES,
  }),
);

const WITHHELD = {
  "use files":
    /^_(?:(?:open|close|flush|write|writeln|read|readln|countln|save|load|exists|isdir|listdir|mkdir)\(|(?:READ|WRITE|APPEND)(?:_[CT]SV)?$|READ_STSV$)/,
  "open dialogs": /^_(?:popup|alert|confirm)\(/,
  sleep: /^_sleep\(/,
};

/** Why the host lacks an import, if it is a part of the standard plugins that is left out on purpose. */
export function whyWithheld(name: string): string | undefined {
  const found = Object.entries(WITHHELD).find(([, names]) => names.test(name));
  return found && `guests are contained, so they cannot ${found[0]}`;
}
