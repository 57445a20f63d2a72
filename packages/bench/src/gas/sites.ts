/** Short programs in which one chosen statement runs. The audit builds its shapes from them. */
import { Mark, statementsOf, type Statement } from "#check/generate/draft";
import { listedAt, toHex, type Definition, type Program } from "#core";
import type { Breeder, Specimen } from "./breeder.ts";
import { coreOf, withBody, type Genome } from "./genome.ts";
import { everywhere, resized } from "./resize.ts";

/** A genome whose body is one statement, or starts with the one that matters. */
export type Site = Genome;

export const statementOf = ({ body }: Site): Statement => statementsOf(body)[0]!;

const lengthOf = ({ before, after }: Site): number => before.length + after.length;

/** How many are kept for each instruction. */
const KEPT = 4;
/** A longer site is shortened before it is used. */
const SHORT = 8;
/** A fast kernel goes through a smaller list in less time than an instruction takes to start. */
export const SIZES = [2 ** 12, 2 ** 15, 2 ** 18, 2 ** 18];

/** Sites by their instruction, so that a rare instruction is drawn as often as a common one. */
export class Sites {
  readonly #breeder: Breeder;
  readonly #byInstruction = new Map<Definition, Site[]>();
  readonly #shortened = new WeakSet<Site>();

  constructor(breeder: Breeder) {
    this.#breeder = breeder;
  }

  add(site: Site): void {
    const { definition } = statementOf(site);
    const sites = this.#byInstruction.get(definition) ?? [];
    this.#byInstruction.set(definition, sites);
    const rival = this.#breeder.dice.int(0, KEPT - 1);
    if (sites.length < KEPT) sites.push(site);
    else if (lengthOf(site) <= lengthOf(sites[rival]!)) sites[rival] = site;
  }

  pick(suits: (statement: Statement) => boolean = () => true): Site | undefined {
    const { dice } = this.#breeder;
    const isSuited = (site: Site): boolean => suits(statementOf(site));
    const suited = [...this.#byInstruction.values()].filter((sites) => sites.some(isSuited));
    if (suited.length === 0) return undefined;
    const sites = dice.pick(suited);
    const at = sites.indexOf(dice.pick(sites.filter(isSuited)));
    return (sites[at] = this.#short(sites[at]!));
  }

  /** Without what its statement runs as well without. */
  #short(site: Site): Site {
    if (this.#shortened.has(site) || lengthOf(site) <= SHORT) return site;
    const { definition } = statementOf(site);
    const runs = (other: Site): boolean => {
      const specimen = this.#breeder.raise({ ...other, times: 1, callee: undefined });
      return specimen?.halts === true && definition.name in specimen.usage;
    };
    const bare = { ...site, after: this.#breeder.findings.survey.frame.tail };
    if (runs(bare)) site = bare;
    for (let count = 32; count >= 1; count >>= 1) {
      for (const part of ["after", "before"] as const) {
        if (site[part].length > SHORT * count) continue;
        for (let at = site[part].length - count; at >= 0; at -= count) {
          const shorter = { ...site, [part]: site[part].toSpliced(at, count) };
          if (runs(shorter)) site = shorter;
        }
      }
    }
    this.#shortened.add(site);
    return site;
  }
}

/** A site for each statement of a program that ran, and the bytes that it took there. */
export function sitesOf({ genome, program, entries }: Specimen): { site: Site; took: number }[] {
  const core = coreOf(genome);
  const places = core.flatMap((item, at) => (item.definition?.isDeclaration === false ? at : []));
  const units = new Set(entries.map((entry) => entry.program).filter((unit) => unit !== program));
  const callee = textFor([...units], genome.input);
  return entries.flatMap(({ instruction: { address, definition }, unit, took }) => {
    const at = places[listedAt(program, address)?.index ?? -1];
    if (unit !== undefined || at === undefined || core[at]!.definition !== definition) return [];
    const site = { ...withBody(genome, at, at + 1), times: Infinity };
    return { site: definition.flow.kind === "call" ? { ...site, callee } : site, took };
  });
}

/** The text in an input that is the source, or the hex, of one of these programs. */
function textFor(programs: readonly Program[], input: unknown): string | undefined {
  if (programs.length === 0) return undefined;
  const texts = new Set(programs.map(({ source, bytes }) => source?.text ?? toHex(bytes)));
  let found: string | undefined;
  everywhere(input, (value) => {
    if (typeof value === "string" && texts.has(value.replace(/^0x/, ""))) found = value;
    return value;
  });
  return found;
}

/** The site with one operand, or one part of its input, made large. It may no longer run. */
export function enlargedSite(site: Site, { dice }: Breeder, sizes = SIZES): Site {
  const size = dice.pick(sizes);
  const part = dice.oneIn(4) ? "before" : "body";
  const candidates = statementsOf(site[part]).filter(({ operands }) => operands.length > 0);
  if (candidates.length === 0 || (site.input !== undefined && dice.oneIn(5))) {
    return { ...site, input: resized(site.input, size, dice, true) };
  }
  const chosen = dice.pick(candidates.slice(-4));
  const { definition, operands } = chosen;
  // A size is more often the last operand than the first.
  const i = dice.oneIn(3) ? dice.int(0, operands.length - 1) : operands.length - 1;
  const fresh = definition.operands[i]!.sample(dice);
  const old = dice.oneIn(2) && !(operands[i] instanceof Mark) ? operands[i] : fresh;
  const value = resized(Array.isArray(old) ? old.slice(0, 1) : old, size, dice, false);
  const large = { definition, operands: operands.with(i, value) };
  return { ...site, [part]: site[part].with(site[part].indexOf(chosen), large) };
}
