import { referenceOf } from "../../../../cli/src/reference/markdown.ts";
import { DESIGN, type DesignService } from "../../protocol.ts";
import { createDebugService } from "../../worker/debug-service.ts";
import { open, type FindTarget, type Target } from "../../worker/open.ts";
import { evaluate } from "./evaluate.ts";
import { tryLaws } from "./laws.ts";
import { race } from "./race.ts";

export function createDesignService(): DesignService {
  let last: { description: string; target: Target } | undefined;
  const findTarget: FindTarget = (_, { description = "" }) =>
    new Promise((resolve) => {
      if (last?.description !== description) last = { description, target: evaluate(description) };
      resolve(last.target);
    });
  return {
    ...createDebugService(findTarget),

    async reference(work) {
      const { plugins, isa } = await findTarget(DESIGN, work);
      return referenceOf(isa, plugins.gasModel(isa, work.gasModel));
    },

    laws: async (work) => tryLaws(await findTarget(DESIGN, work)),

    async race(work) {
      const target = await findTarget(DESIGN, work);
      return race(target.plugins.backends(target.isa), await open(target, work));
    },
  };
}
