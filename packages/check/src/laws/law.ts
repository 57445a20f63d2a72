import { disassemble, toHex } from "#core";
import type { Backend, GasModel, Isa, Report } from "#core";
import type { WeftTarget } from "#weft";
import type { Case } from "../cases/format.ts";
import type { Dice } from "../generate/dice.ts";
import { programOf } from "../generate/draft.ts";
import type { Generated } from "../generate/generator.ts";
import type { Hints } from "../generate/hints.ts";
import type { Sample } from "../generate/probe.ts";
import type { Parting } from "../parting.ts";

/** An ISA, and all that the plugins supply for it. */
export interface Subject {
  readonly isa: Isa;
  readonly hints: Hints | undefined;
  readonly backends: readonly Backend[];
  /** The default backend, unless only others were asked for. */
  readonly tiers?: Backend;
  readonly gasModels: readonly GasModel[];
  readonly target: WeftTarget | undefined;
}

/** One run of a campaign, as one law sees it. */
export interface Trial extends Subject {
  readonly dice: Dice;
  /** The run's program. It is made when first asked for, and the laws share it. */
  readonly grown: () => Generated;
  /** Adds to the campaign's statistics. */
  readonly count: (group: "backends" | "refusals" | "tiers" | "weft", key: string) => void;
}

/** A case without its name. */
export type Exhibit = Omit<Case, "name" | "isa">;

/** What a law says about one program or text. */
export interface Claim {
  /** The backend that it is about, if any. */
  readonly backend?: string;
  /** How it is false, if it is. To throw or to hang is also to fail. */
  test(): string | undefined;
  /** The same claim about simpler things, the boldest first. */
  smaller(): Iterable<Claim>;
  /** It must not depend on the code that is being tested, which may throw or hang. */
  exhibit(): Exhibit;
  /** More about a failure, if that can be had. */
  explain?(): { readonly parting?: Parting; readonly assembly?: string };
}

export interface Law {
  readonly doc: string;
  appliesTo?(subject: Subject): boolean;
  claims(trial: Trial): Iterable<Claim>;
}

export function* mapped<T, U>(items: Iterable<T>, change: (item: T) => U): Generator<U> {
  for (const item of items) yield change(item);
}

export function exhibitOf(isa: Isa, { draft, input }: Sample): Exhibit {
  const program = programOf(isa, draft);
  return { source: disassemble(program), bytecode: toHex(program.bytes), input };
}

/** What a case must expect in order to hold a run to this report. */
export function expectationOf({ status, trap, output, state, steps, gas }: Report): Case["expect"] {
  return { status, trap: trap?.code, output, state, steps, gas };
}

/** A claim that is made when it is tested, since making it runs the plugin. If none is, it holds. */
export function deferred(make: () => Claim | undefined): Claim {
  let claim: Claim | undefined;
  return {
    test() {
      try {
        claim ??= make();
      } catch {
        // That is another fault than the one being shrunk, and the `robust` law's to find.
      }
      return claim?.test();
    },
    smaller: () => claim?.smaller() ?? [],
    exhibit: () => claim?.exhibit() ?? {},
    explain: () => claim?.explain?.() ?? {},
  };
}
