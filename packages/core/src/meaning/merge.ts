/** Joins the ways through an instruction into one set of terms, with a choice wherever they differ. */
import type { Term } from "../values/term.ts";
import type { Terms } from "../values/terms.ts";
import type { Tree } from "./explore.ts";
import type { Effects, Meaning, MemoryAccess, Way } from "./meaning.ts";

type Merged = Omit<Meaning, "readTypes" | "writeTypes">;

export function merge(terms: Terms, tree: Tree): Merged {
  const ways = waysIn(tree);
  /** The condition under which the way taken passes `test`. */
  const whether = (test: (way: Way) => boolean, from = tree): Term =>
    "condition" in from
      ? terms.choose(from.condition, whether(test, from.yes), whether(test, from.no))
      : terms.truth(test(from));

  const loads = [
    ...new Map(ways.flatMap((way) => way.loads.map((load) => [load.value, load]))).values(),
  ]
    .sort((a, b) => a.value.id - b.value.id)
    .map((load) => ({
      ...load,
      when: whether((way) => way.loads.some(({ value }) => value === load.value)),
    }));
  return {
    ways,
    escapes: whether(({ ending }) => ending.kind !== "done"),
    isPartlyOpaque: ways.some(({ ending }) => ending.kind === "opaque"),
    loads,
    effects: effectsOf(terms, tree),
  };
}

function waysIn(tree: Tree): Way[] {
  return "condition" in tree ? [...waysIn(tree.yes), ...waysIn(tree.no)] : [tree];
}

function effectsOf(terms: Terms, tree: Tree): Effects | undefined {
  if (!("condition" in tree)) return tree.ending.kind === "done" ? tree.ending : undefined;
  const [yes, no] = [effectsOf(terms, tree.yes), effectsOf(terms, tree.no)];
  // Nobody looks at the effects of a way that escapes, so it needs no choice.
  if (!yes || !no) return yes ?? no;
  const pick = (a: Term, b: Term): Term => terms.choose(tree.condition, a, b);
  const pickEach = (a: readonly Term[], b: readonly Term[]): Term[] =>
    a.map((term, i) => pick(term, b[i]!));
  return {
    results: yes.results.map((fields, i) => {
      const others = no.results[i]!;
      // Only the address of a jump can differ in width.
      const width = (a: Term, b: Term): Term =>
        a.sort === b.sort || a.width > b.width ? a : terms.resize(a, b.width);
      return fields.map((field, n) => pick(width(field, others[n]!), width(others[n]!, field)));
    }),
    counts: pickEach(yes.counts, no.counts),
    charge: pick(yes.charge, no.charge),
    stores: mergeStores(yes.stores, no.stores, pick, terms.truth(false)),
    lengths: new Map(
      Array.from(yes.lengths, ([read, length]) => [read, pick(length, no.lengths.get(read)!)]),
    ),
  };
}

/** Stores that match, in order, become one. Any other happens only on its own side. */
function mergeStores(
  yes: readonly MemoryAccess[],
  no: readonly MemoryAccess[],
  pick: (yes: Term, no: Term) => Term,
  never: Term,
): MemoryAccess[] {
  const matches = (a: MemoryAccess, b?: MemoryAccess): boolean =>
    a.read === b?.read && a.value.sort === b.value.sort;
  let shared = 0;
  while (shared < yes.length && matches(yes[shared]!, no[shared])) shared++;
  return [
    ...yes.slice(0, shared).map((a, i) => {
      const b = no[i]!;
      const [when, address] = [pick(a.when, b.when), pick(a.address, b.address)];
      return { read: a.read, when, address, value: pick(a.value, b.value) };
    }),
    ...yes.slice(shared).map((store) => ({ ...store, when: pick(store.when, never) })),
    ...no.slice(shared).map((store) => ({ ...store, when: pick(never, store.when) })),
  ];
}
