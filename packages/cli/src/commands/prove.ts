import { extname } from "node:path";
import { parseSignature, type EquivProgram } from "#check/equiv/match";
import type { Plugins } from "#check/plugins";
import { Rejection } from "#core";
import { prove as decide, proveInstructions, smtOf, type Claim, type Proof } from "#prove";
import { compileWeft, parseWeft, type Signature } from "#weft";
import { saveCases, type CampaignFlags } from "../io/campaign.ts";
import { nameOf, readText } from "../io/files.ts";
import { formatTable } from "../io/layout.ts";
import { harmless, note, print } from "../io/terminal.ts";
import { openProgram } from "../open.ts";
import { loadPlugins } from "../plugins/load.ts";

export interface ProveFlags extends CampaignFlags {
  readonly given?: readonly string[];
  readonly compare?: readonly string[];
  readonly never?: string;
  readonly signature?: string;
  readonly isa?: readonly string[];
  readonly input?: string;
  readonly unroll?: number;
  readonly solver?: string;
  readonly emit?: boolean;
}

const EXIT_CODES = { proved: 0, differs: 1, unknown: 2 };

const isWeft = (path: string): boolean => extname(path).toLowerCase() === ".weft";
const listed = (values: readonly string[] = []): string[] =>
  values.flatMap((each) => each.split(",")).map((each) => each.trim());

export async function prove(
  first: string,
  second: string | undefined,
  flags: ProveFlags,
): Promise<number> {
  const plugins = await loadPlugins(flags.plugin);
  const { claim, names, signature } = await claimOf(first, second, flags, plugins);
  const options = {
    ...flags,
    given: listed(flags.given),
    compare: listed(flags.compare),
    signature,
    plugins,
  };
  if (flags.emit) {
    print(smtOf(claim, options));
    return 0;
  }
  const proof = await decide(claim, options);
  print(flags.json ? `${JSON.stringify(proof)}\n` : formatProof(proof, names, flags));
  if (proof.warning && !flags.json) note(`warning: ${proof.warning}`);
  const found = proof.counterexample?.case;
  if (found) saveCases([found], flags, "prove");
  return EXIT_CODES[proof.verdict];
}

async function claimOf(
  first: string,
  second: string | undefined,
  flags: ProveFlags,
  plugins: Plugins,
): Promise<{ claim: Claim; names: string[]; signature?: Signature }> {
  const { never, isa: ids = [] } = flags;
  if (ids.length > 2) throw new Rejection("--isa can be given once, or once for each program");
  if (never !== undefined && second !== undefined) throw new Rejection("--never takes one program");
  const open = async (path: string, id: string | undefined): Promise<EquivProgram> => {
    if (isWeft(path)) return { weft: readText(path), file: nameOf(path) };
    const { isa, code, language, json } = await openProgram(path, { ...flags, isa: id });
    return { isa, code, language, input: json };
  };
  const given = flags.signature;
  let signature =
    given === undefined
      ? undefined
      : isWeft(given)
        ? parseWeft(readText(given), given)
        : parseSignature(given);
  let programs = [
    await open(first, ids[0]),
    ...(second === undefined ? [] : [await open(second, ids.at(-1))]),
  ];
  let names = [first, ...(second === undefined ? [] : [second])].map(nameOf);
  if (second === undefined && isWeft(first) && ids.length > 0) {
    const source = parseWeft(readText(first), names[0]);
    const compiled = ids.map((id): EquivProgram => {
      const [isa, target] = [plugins.isa(id), plugins.weftTarget(plugins.isa(id).id)];
      const code = target && compileWeft(source, target);
      if (!code || code.status === "refused")
        throw new Rejection(code?.reason ?? `${isa.id} has no Weft generator`);
      return { isa, code: code.main.text };
    });
    const count = never === undefined ? 2 : 1;
    [signature, programs, names] = [
      source,
      [...programs, ...compiled].slice(-count),
      [...names, ...ids].slice(-count),
    ];
  }
  const [one, other] = programs as [EquivProgram, EquivProgram | undefined];
  if (never !== undefined && "isa" in one)
    return { claim: { program: one, never }, names, signature };
  if (never === undefined && other)
    return { claim: { first: one, second: other }, names, signature };
  throw new Rejection(
    "give a second program, or --never TRAP; or for one Weft program, an --isa to compile it for",
  );
}

function formatProof(
  { verdict, cause, counterexample }: Proof,
  names: readonly string[],
  { never }: ProveFlags,
): string {
  if (verdict === "unknown") {
    const hint = cause!.includes("go round")
      ? "; raise --unroll, or narrow a range in --given"
      : "";
    return `${harmless(`unknown: ${cause!}${hint}`)}\n`;
  }
  if (!counterexample) {
    const what =
      never === undefined ? `${names.join(" and ")} agree` : `${names[0]!} never traps ${never}`;
    return `${harmless(`proved: ${what}, for every value of what is given`)}\n`;
  }
  const pairs = (values: object): string =>
    Object.entries(values)
      .map(([name, value]) => `${name} = ${String(value)}`)
      .join(", ");
  const rows = counterexample.observed.map(({ ending, ...values }, i) => [
    "",
    names[i]!,
    ending,
    pairs(values),
  ]);
  const what = never === undefined ? "differs" : `reaches ${never}`;
  return `${harmless(`${what}: on ${pairs(counterexample.given) || "its input as it is"}`)}\n${formatTable(rows)}`;
}

/** `check A --against B --prove`. */
export async function proveVariants(
  ids: readonly string[],
  flags: ProveFlags & { readonly against?: string },
): Promise<number> {
  if (ids.length !== 1 || flags.against === undefined)
    throw new Rejection("--prove takes one ISA, and another as --against");
  const plugins = await loadPlugins(flags.plugin);
  const isas = [plugins.isa(ids[0]!), plugins.isa(flags.against)] as const;
  const instructions = await proveInstructions(...isas, flags);
  const those = (verdict: Proof["verdict"]): typeof instructions =>
    instructions.filter((each) => each.verdict === verdict);
  const verdict =
    (["differs", "unknown"] as const).find((each) => those(each).length > 0) ?? "proved";
  const rows = [...those("differs"), ...those("unknown")].map(
    ({ name, verdict: own, cause, counterexample }) => {
      const results = counterexample?.results.map((result, i) => `${result} in ${isas[i]!.id}`);
      return [
        "",
        name,
        own,
        cause ?? `on ${counterexample!.reads.join(", ")}: ${results!.join(", but ")}`,
      ];
    },
  );
  const summary = `${verdict}: ${those("proved").length} of ${instructions.length} instructions are proved to compute the same`;
  print(
    flags.json
      ? `${JSON.stringify({ format: 1, verdict, instructions })}\n`
      : `${formatTable(rows)}${summary}\n`,
  );
  return EXIT_CODES[verdict];
}
