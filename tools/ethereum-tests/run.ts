// Runs the Cancun cases of ethereum/tests on vmloom's EVM, after a build:
//   npm run test:ethereum -- CHECKOUT/GeneralStateTests [--backend NAME] [--step-limit N]
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { apply, MAX_GAS, Skip, type Settings } from "./apply.ts";
import { testFile, type Expectation, type Test } from "./format.ts";
import { logsHashOf, stateRootOf } from "./hashes.ts";
import { isValid, transactionOf } from "./rules.ts";

const PASSED = "passed";

/** `PASSED`, or else why not. */
async function judge(test: Test, expected: Expectation, settings: Settings): Promise<string> {
  const tx = transactionOf(test, expected);
  const valid = isValid(test, tx);
  if (valid === (expected.expectException !== undefined)) {
    return `failed: the transaction is wrongly ${valid ? "accepted" : "refused"}`;
  }
  try {
    const { accounts, logs } = valid ? apply(test, tx, settings) : { accounts: test.pre, logs: [] };
    const suspect = tx.gasLimit > MAX_GAS ? ", with more gas than a run can count" : "";
    if ((await stateRootOf(accounts)) !== expected.hash)
      return `failed: the state differs${suspect}`;
    return logsHashOf(logs) === expected.logs ? PASSED : `failed: the logs differ${suspect}`;
  } catch (error) {
    // One that is thrown inside a run comes out as the cause of an error that names the place.
    const { message, cause } = error as Error;
    const skip = [error, cause].find((each) => each instanceof Skip);
    return skip ? `skipped: ${skip.message}` : `failed: ${message}`;
  }
}

function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(".json"))
    .map((name) => join(path, name))
    .sort();
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { backend: { type: "string" }, "step-limit": { type: "string" } },
});
const stepLimit = values["step-limit"] === undefined ? undefined : Number(values["step-limit"]);
const settings: Settings = { backend: values.backend, stepLimit };

const counts = new Map<string, number>();
for (const file of positionals.flatMap(filesAt)) {
  for (const [name, test] of Object.entries(
    testFile.parse(JSON.parse(readFileSync(file, "utf8"))),
  )) {
    for (const expected of test.post.Cancun) {
      const verdict = await judge(test, expected, settings);
      counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
      const { data, gas, value } = expected.indexes;
      if (verdict !== PASSED) console.error(`${file} ${name} d${data}g${gas}v${value} ${verdict}`);
    }
  }
}

const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
if (total === 0) console.error("no Cancun case was found; give a folder of GeneralStateTests");
for (const [verdict, count] of [...counts].sort(([, a], [, b]) => b - a)) {
  const share = `${((100 * count) / total).toFixed(2)}%`;
  console.log(`${String(count).padStart(7)} ${share.padStart(7)}  ${verdict}`);
}
const hasFailed = [...counts.keys()].some((verdict) => verdict.startsWith("failed"));
process.exitCode = total === 0 ? 2 : Number(hasFailed);
