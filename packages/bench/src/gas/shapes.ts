/**
 * Shapes of program that small edits do not reach, because each needs several changes at once before
 * it takes any longer. None knows any ISA, and most of what they make does not run.
 */
import { copyOf, Mark, type Draft, type Statement } from "#check/generate/draft";
import type { Definition } from "#core";
import type { Breeder, Specimen } from "./breeder.ts";
import type { Crowd, Genome } from "./genome.ts";
import { plus, stretched, type Rewrite } from "./resize.ts";
import { enlargedSite, Sites, sitesOf, SIZES, statementOf, type Site } from "./sites.ts";

export const SHAPES = ["unequal", "wide", "deep", "tight"] as const;
export type Shape = (typeof SHAPES)[number];

const WIDTHS = [64, 255, 1000];
const CROWDS = [200, 200, 1000];
/** Far enough from the registers that a random program uses. */
const UNUSED = 40;

/** Makes programs of these shapes out of ordinary ones. */
export class Shaper {
  readonly #breeder: Breeder;
  readonly #all: Sites;
  /** Where a statement took memory. */
  readonly #takers: Sites;
  /** For each instruction, the site where it took most. */
  readonly #makers = new Map<Definition, { site: Site; bytes: number }>();
  /** Where it takes memory each time, if need be in turn with a statement that gives it back. */
  readonly #churners: Sites;
  /** Where it may call a code unit that is in the input. */
  readonly #callers: Sites;

  constructor(breeder: Breeder) {
    this.#breeder = breeder;
    this.#all = new Sites(breeder);
    this.#takers = new Sites(breeder);
    this.#churners = new Sites(breeder);
    this.#callers = new Sites(breeder);
  }

  /** Keeps the places in a program where each instruction ran. */
  learn(specimen: Specimen): void {
    for (const { site, took } of sitesOf(specimen)) {
      this.#all.add({ ...site, callee: undefined });
      if (took > 0) this.#takers.add({ ...site, callee: undefined });
      if (site.callee !== undefined) this.#callers.add(site);
    }
  }

  /** A genome of that shape, if a site suits it. */
  make(shape: Shape): Genome | undefined {
    const site = this.#all.pick();
    if (!site) return undefined;
    if (shape === "unequal") return this.#unequal(site);
    return shape === "wide" ? this.#wide() : shape === "deep" ? this.#deep(site) : this.#tight();
  }

  /** The bytes that a site's statement takes the last time, if its body is written out `times` times. */
  #taken(site: Site, times: number): number {
    const specimen = this.#breeder.raise({ ...site, times });
    if (!specimen?.halts) return 0;
    const ahead = [...site.before, ...Array.from({ length: times - 1 }, () => site.body).flat()];
    const index = ahead.filter(({ definition }) => definition?.isDeclaration === false).length;
    const address = specimen.program.instructions[index]?.address;
    const entry = specimen.entries.find(
      (each) => !each.unit && each.instruction.address === address,
    );
    return entry?.took ?? 0;
  }

  /** A site that makes large data, more often the largest. Now and then it looks for a larger. */
  #maker(): Site | undefined {
    const { dice } = this.#breeder;
    const taker = dice.oneIn(1 + this.#makers.size) ? this.#takers.pick() : undefined;
    if (taker) {
      const site = enlargedSite(taker, this.#breeder);
      // Of two that make as much, the shorter is quicker to try.
      const bytes = this.#taken(site, 1) - site.before.length;
      const { definition } = statementOf(site);
      const least = this.#makers.get(definition)?.bytes ?? SIZES[0]! / 2;
      if (bytes > least) this.#makers.set(definition, { site, bytes });
    }
    const makers = [...this.#makers.values()].sort((a, b) => b.bytes - a.bytes);
    return makers.length === 0 ? undefined : (dice.oneIn(3) ? dice.pick(makers) : makers[0]!).site;
  }

  /** A site that takes memory over and over. Each call looks for more. */
  #churner(): Site | undefined {
    const [taker, other] = [this.#takers.pick(), this.#all.pick()];
    if (!taker || !other) return undefined;
    const [first, second] = [statementOf(taker), statementOf(other)];
    const [target, otherTarget] = [pointersOf(first)[0], pointersOf(second)[0]];
    const onTheSame =
      target === undefined || otherTarget === undefined
        ? second
        : { ...second, operands: second.operands.with(otherTarget, first.operands[target]) };
    const larger = first.operands.map((value) =>
      isList(value) ? value.map((item) => plus(item, 1)) : value,
    );
    for (const partner of [onTheSame, { ...first, operands: larger }]) {
      const site = { ...taker, body: [first, partner] };
      const swapped = { ...taker, body: [partner, first] };
      if (this.#taken(site, 3) > 0 || this.#taken(swapped, 3) > 0) this.#churners.add(site);
    }
    return this.#churners.pick();
  }

  /** Operands of unequal length: large data takes the place of some of the statement's, or lies beside it. */
  #unequal(site: Site): Site {
    const { dice, findings } = this.#breeder;
    const maker = this.#maker();
    if (!maker || dice.oneIn(8)) return enlargedSite(site, this.#breeder);
    const setup = copyOf(maker.before.slice(findings.survey.frame.head.length));
    const [statement, making] = [statementOf(site), statementOf(maker)];
    const input = dice.oneIn(2) ? maker.input : site.input;
    const [target] = pointersOf(making);
    if (target === undefined) {
      const at = Math.max(0, site.before.length - dice.int(0, 2));
      return { ...site, input, before: site.before.toSpliced(at, 0, ...setup, making) };
    }
    const name = plus(making.operands[target], UNUSED);
    const rename = (value: unknown): unknown => (value === making.operands[target] ? name : value);
    // An operand that both have, such as a type, most often has to agree.
    const shared = making.definition.operands.map((operand, i) => {
      const twin = statement.definition.operands.indexOf(operand);
      if (i === target) return name;
      if (twin < 0 || pointersOf(making).includes(i)) return making.operands[i];
      return dice.oneIn(3) ? operand.sample(dice) : statement.operands[twin];
    });
    const pointers = pointersOf(statement);
    const operands = statement.operands.map((value, i) => {
      // A price more often follows the first operand, which is where the result goes.
      const stays = i === pointers[0] && pointers.length > 1 ? !dice.oneIn(4) : dice.oneIn(4);
      if (!pointers.includes(i) || stays) return value;
      return Array.isArray(value) ? value.map(() => name) : name;
    });
    const before = [...site.before, ...rewritten(setup, rename), { ...making, operands: shared }];
    return { ...site, input, before, body: [{ ...statement, operands }] };
  }

  /** Wide operand lists: the statement's own, and sometimes all others as long, which may have to match. */
  #wide(): Genome | undefined {
    const { dice } = this.#breeder;
    const plain = this.#all.pick(({ operands }) => operands.some(isList));
    if (!plain) return undefined;
    const site = dice.oneIn(4) ? plain : this.#unequal(plain);
    const [list, width] = [statementOf(site).operands.findLast(isList), dice.pick(WIDTHS)];
    const widen = (value: unknown): unknown =>
      isList(value) && value.length === list?.length ? stretched(value, width) : value;
    const before = dice.oneIn(4) ? rewritten(site.before, widen) : site.before;
    return { ...site, before, body: rewritten(site.body, widen), times: 8 };
  }

  /** Deep frames: a program that calls itself, with many registers or with other work done first. */
  #deep(other: Site): Genome | undefined {
    const { dice } = this.#breeder;
    const site = this.#callers.pick();
    if (!site) return undefined;
    if (dice.oneIn(2)) return { ...site, times: 1, crowd: this.#crowd("after")?.crowd };
    const first = dice.oneIn(2) ? other : enlargedSite(other, this.#breeder);
    const before = [...copyOf([...first.before, ...first.body]), ...site.before];
    return { ...site, times: 1, before };
  }

  /** A tight memory limit: memory is taken over and over at the limit, most often among many values. */
  #tight(): Genome | undefined {
    const site = this.#churner();
    const many = this.#breeder.dice.oneIn(8) ? undefined : this.#crowd("before");
    if (!site || !many) return site && { ...site, tight: true };
    const { head } = this.#breeder.findings.survey.frame;
    const before = [...site.before, ...copyOf(many.setup.slice(head.length))];
    return { ...site, before, crowd: many.crowd, tight: true };
  }

  #crowd(side: Crowd["side"]): { setup: Draft; crowd: Crowd } | undefined {
    const site = this.#all.pick((statement) => pointersOf(statement).length > 0);
    if (!site) return undefined;
    const statement = statementOf(site);
    const operand = pointersOf(statement)[0]!;
    const operands = statement.operands.with(operand, plus(statement.operands[operand], UNUSED));
    const copies = this.#breeder.dice.pick(CROWDS);
    const crowd = { statement: { ...statement, operands }, operand, copies, side };
    return { setup: site.before, crowd };
  }
}

function rewritten(draft: Draft, rewrite: Rewrite): Draft {
  return draft.map((item) =>
    item instanceof Mark ? item : { ...item, operands: item.operands.map(rewrite) },
  );
}

const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;

/** Which of a statement's operands name registers. */
function pointersOf({ definition: { operands, reads, writes } }: Statement): number[] {
  const pointers = [...writes, ...reads].map(({ place }): unknown => {
    if (!("storage" in place) || place.storage.kind !== "registers") return undefined;
    return "keys" in place ? place.keys : "index" in place && place.index;
  });
  return operands.flatMap((operand, i) => (pointers.includes(operand) ? i : []));
}
