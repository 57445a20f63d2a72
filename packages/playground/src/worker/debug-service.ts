import { explanationOf, listingOf, prepare, Rejection, type Diagnostic } from "#core";
import type { DebugService, LanguageInfo } from "../protocol.ts";
import { languageInfoOf } from "./language.ts";
import { mark } from "./mark.ts";
import { failureOf, open, problemsOf, type FindTarget } from "./open.ts";
import { originsOf } from "./origins.ts";
import { Session } from "./session.ts";

/** The bytecode pane lists no more instructions than this. */
const MAX_ROWS = 2 ** 18;

export function createDebugService(findTarget: FindTarget): DebugService {
  let session: Session | undefined;
  const running = (): Session => {
    if (!session) throw new Error("no program is loaded");
    return session;
  };
  return {
    async load(id, work) {
      session?.close();
      session = undefined;
      let language: LanguageInfo | undefined;
      let mistakes: readonly Diagnostic[] = [];
      try {
        const target = await findTarget(id, work);
        language = languageInfoOf(target);
        mistakes = target.mistakes ?? [];
        const opened = await open(target, work);
        const { program } = opened;
        session = new Session(opened);
        const [rows, explanation] = [listingOf(program, 0, MAX_ROWS), explanationOf(program)];
        return {
          problems: problemsOf([...mistakes, ...program.warnings]),
          language,
          program: {
            bytes: (program.image?.segments ?? [program]).reduce(
              (sum, { bytes }) => sum + bytes.length,
              0,
            ),
            rows,
            explanation,
            isInMemory: program.image !== undefined,
            symbols: program.image?.symbols ?? [],
          },
          moment: session.moment(),
        };
      } catch (error) {
        if (error instanceof Rejection)
          return { problems: problemsOf([...mistakes, ...error.diagnostics]), language };
        return { problems: problemsOf(mistakes), language, failure: failureOf(error) };
      }
    },

    move: (move, stops) => running().move(move, stops),
    readMemory: (name, address, count) => [...running().machine.readMemory(name, address, count)],
    anticipate: () => running().anticipate(),

    async generate(language, work, name) {
      const target = await findTarget(language, work);
      const { program, gasModel } = await open(target, work);
      const backend = target.plugins.backend(target.isa, name);
      const prepared = prepare(program, { backend, gasModel });
      const code = prepared.listing();
      return { code, origins: originsOf(code ?? "", program), notes: prepared.notes };
    },

    mark: (lesson, work) => mark(findTarget, lesson, work),
  };
}
