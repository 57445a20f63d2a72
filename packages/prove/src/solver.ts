import { spawnSync } from "node:child_process";
import { quote, Rejection, type Term } from "#core";
import { nameOf, scriptFor } from "./smt.ts";

/** A value for each unknown that makes the goal hold; or that there is none; or why that is not known. */
export type Answer = ReadonlyMap<Term, bigint> | "impossible" | { readonly unknown: string };

export interface SolverOptions {
  /** A command that reads SMT-LIB on its standard input, such as `z3 -in`. By default, Z3's npm build. */
  readonly solver?: string;
  /** In seconds; 60 by default. */
  readonly time?: number;
}

const OUT_OF_TIME = { unknown: "the solver did not decide it in the time" };

export function deadlineOf({ time = 60 }: SolverOptions): number {
  return Date.now() + 1000 * time;
}

/** `unknowns` are bit vectors. */
export async function solve(
  goal: Term,
  unknowns: readonly Term[],
  deadline: number,
  command?: string,
): Promise<Answer> {
  if (goal.known !== undefined)
    return goal.known ? new Map(unknowns.map((each) => [each, 0n])) : "impossible";
  if (Date.now() >= deadline) return OUT_OF_TIME;
  const script = scriptFor(goal, unknowns);
  const reply =
    command === undefined
      ? await askZ3(script, deadline)
      : askCommand(command, script, unknowns, deadline);
  const [, verdict] = /^(sat|unsat)\s*$/m.exec(reply) ?? [];
  if (verdict !== "sat") return verdict ? "impossible" : OUT_OF_TIME;
  const values = new Map<string, bigint>();
  for (const [, name, digits, decimal] of reply.matchAll(
    /\b(v\d+)\s+(?:->\s+)?(?:#([xb][\da-f]+)|\(_ bv(\d+))/gi,
  )) {
    values.set(name!, BigInt(decimal ?? `0${digits!}`));
  }
  // A solver leaves out an unknown that does not matter.
  return new Map(unknowns.map((each) => [each, values.get(nameOf(each)) ?? 0n]));
}

function askCommand(
  command: string,
  script: string,
  unknowns: readonly Term[],
  deadline: number,
): string {
  const values = unknowns.length > 0 ? `(get-value (${unknowns.map(nameOf).join(" ")}))\n` : "";
  const input = `(set-option :produce-models true)\n${script}(check-sat)\n${values}(exit)\n`;
  const timeout = Math.max(1, deadline - Date.now());
  const { stdout, stderr, error } = spawnSync(command, {
    shell: true,
    input,
    timeout,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  if (error && "code" in error && error.code === "ETIMEDOUT") return "unknown";
  // An answer that comes after an error is about some other formula.
  if (/^\s*(?:(?:success|unsupported)\s+)*(?:sat|unsat|unknown|timeout)\b/.test(stdout))
    return stdout;
  const said = `${stdout}${stderr}`.trim().split("\n")[0] ?? "";
  const hint = "it must read SMT-LIB on its standard input, as `z3 -in` does";
  throw new Rejection([
    { message: `the solver ${quote(command)} gave no answer: ${said || "it wrote nothing"}`, hint },
  ]);
}

type Z3Module = typeof import("z3-solver");
type Loaded = Awaited<ReturnType<Z3Module["init"]>> & Pick<Z3Module, "killThreads">;

let loaded: Promise<Loaded> | undefined;
let users = 0;
/** Z3's build takes one question at a time. */
let queue: Promise<unknown> = Promise.resolve();

async function load(): Promise<Loaded> {
  const z3 = await import("z3-solver").catch(() => {
    const hint = "install it with `npm install z3-solver`, or name another solver with --solver";
    throw new Rejection([
      { message: "proving needs the package z3-solver, which is not installed", hint },
    ]);
  });
  // Ending its threads makes it complain on standard error. Real faults come back as codes.
  return { ...(await z3.init({ printErr: () => undefined })), killThreads: z3.killThreads };
}

/** Z3's threads would keep the process alive, so they are ended when the last proof is. */
export async function withSolver<T>(work: () => Promise<T>): Promise<T> {
  users++;
  try {
    return await work();
  } finally {
    if (--users === 0 && loaded) {
      const z3 = loaded.catch(() => undefined);
      loaded = undefined;
      await z3.then((each) => each?.killThreads(each.em));
    }
  }
}

function askZ3(script: string, deadline: number): Promise<string> {
  const asked = queue.then(async () => {
    const { Z3 } = await (loaded ??= load());
    Z3.global_param_set("timeout", String(Math.max(1, Math.round(deadline - Date.now()))));
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    Z3.del_config(config);
    try {
      const solver = Z3.mk_solver(context);
      Z3.solver_inc_ref(context, solver);
      // `eval_smtlib2_string` would be shorter, but now and then garbles its input.
      Z3.solver_from_string(context, solver, script);
      const fault: number = Z3.get_error_code(context);
      if (fault !== 0)
        throw new Error(
          `Z3 refused the formula: ${Z3.get_error_msg(context, Z3.get_error_code(context))}`,
        );
      const verdict: number = await Z3.solver_check(context, solver);
      if (verdict !== 1) return verdict === -1 ? "unsat" : "unknown";
      return `sat\n${Z3.model_to_string(context, Z3.solver_get_model(context, solver))}`;
    } finally {
      Z3.del_context(context);
    }
  });
  queue = asked.catch(() => undefined);
  return asked;
}
