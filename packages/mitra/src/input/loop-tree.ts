import * as z from "zod";
import { fromHex, Problem } from "#core";
import { readTrees } from "./tree-bytes.ts";

/** A loop's iteration count, and the trees for the loops inside it, as the input gives them. */
export type LoopTreeJson =
  | { readonly leaf: number }
  | { readonly cartesian: number; readonly children: readonly LoopTreeJson[] }
  | { readonly rolled_out: readonly (readonly LoopTreeJson[])[] };

export interface LoopTree {
  readonly iterations: number;
  /** The trees inside each iteration: a row for each, or one row that serves them all. */
  readonly rows: readonly (readonly LoopTree[])[];
}

export const MAX_TREE_DEPTH = 1000;

/** The trees for the loops inside one iteration, counted from 0. */
export function treesInside({ rows }: LoopTree, iteration: number): readonly LoopTree[] {
  return rows[rows.length === 1 ? 0 : iteration]!;
}

const count = z.int("expected a whole number below 2^53, without quotes").nonnegative();
const list = z.array(z.unknown());

/** One level of each kind of tree. A recursive schema would follow the input down the host's stack. */
const KINDS = {
  leaf: z.strictObject({ leaf: count }),
  cartesian: z.strictObject({ cartesian: count, children: list.default([]) }),
  rolled_out: z.strictObject({ rolled_out: z.array(list) }),
};
const NO_TREES: readonly LoopTree[] = [];

/** A tree that is still to be read, and the way to it. */
interface Pending {
  readonly json: unknown;
  readonly into: LoopTree[];
  readonly depth: number;
  readonly keys: readonly PropertyKey[];
  readonly parent?: Pending;
}

const FORM =
  'each is {"leaf": n}, {"cartesian": n, "children": [tree, …]} or {"rolled_out": [[tree, …], …]}';

/** Hex is the prototype's encoding of the same trees. */
function decoded(given: unknown, context: z.RefinementCtx): unknown {
  if (typeof given !== "string") return given;
  try {
    const bytes = fromHex(given);
    if (!bytes)
      throw new Problem("expected a list of loop trees, or their bytes as pairs of hex digits");
    return readTrees(bytes, MAX_TREE_DEPTH);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    context.addIssue({ code: "custom", message: error.message });
    return z.NEVER;
  }
}

export const loopTrees = z
  .preprocess(decoded, list.describe(FORM))
  .transform((trees, context): readonly LoopTree[] => {
    const queue: Pending[] = [];
    const row = (items: unknown[], keys: PropertyKey[], parent?: Pending): readonly LoopTree[] => {
      const into: LoopTree[] = [];
      const depth = (parent?.depth ?? 0) + 1;
      items.forEach((json, at) => queue.push({ json, into, depth, keys: [...keys, at], parent }));
      return items.length === 0 ? NO_TREES : into;
    };
    const refuse = (message: string, path: PropertyKey[]): never => {
      context.addIssue({ code: "custom", message, path });
      return z.NEVER;
    };

    const top = row(trees, []);
    for (const pending of queue) {
      const { json, into, depth } = pending;
      if (depth > MAX_TREE_DEPTH) return refuse(`trees nest more than ${MAX_TREE_DEPTH} deep`, []);
      const parsed = schemaOf(json)?.safeParse(json);
      if (!parsed) {
        const forms = `{"leaf": n}, {"cartesian": n, "children": […]} or {"rolled_out": [[…], …]}`;
        const keys = typeof json === "object" && json !== null ? Object.keys(json).slice(0, 1) : [];
        return refuse(`expected a loop tree: ${forms}`, [...pathTo(pending), ...keys]);
      }
      if (!parsed.success) {
        const issue = parsed.error.issues[0]!;
        const path = [...pathTo(pending), ...issue.path];
        if (issue.code !== "unrecognized_keys") return refuse(issue.message, path);
        return refuse("unknown key for this kind of tree", [...path, issue.keys[0]!]);
      }
      const tree = parsed.data;
      if ("leaf" in tree) into.push({ iterations: tree.leaf, rows: [NO_TREES] });
      else if ("cartesian" in tree) {
        into.push({
          iterations: tree.cartesian,
          rows: [row(tree.children, ["children"], pending)],
        });
      } else {
        const rows = tree.rolled_out.map((items, at) => row(items, ["rolled_out", at], pending));
        into.push({ iterations: rows.length, rows });
      }
    }
    return top;
  });

function schemaOf(json: unknown): (typeof KINDS)[keyof typeof KINDS] | undefined {
  if (typeof json !== "object" || json === null) return undefined;
  return Object.entries(KINDS).find(([key]) => key in json)?.[1];
}

function pathTo(pending: Pending): PropertyKey[] {
  const steps: (readonly PropertyKey[])[] = [];
  for (let at: Pending | undefined = pending; at; at = at.parent) steps.push(at.keys);
  return steps.reverse().flat();
}
