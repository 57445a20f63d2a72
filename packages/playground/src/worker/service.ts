import type { MachineService } from "../protocol.ts";
import { isaTaking } from "./binary.ts";
import { catalogueOf } from "./catalogue.ts";
import { compareWork } from "./compare.ts";
import { createDebugService } from "./debug-service.ts";
import { onDemandIn, targetOf, withWeftMachines, type Available } from "./plugins.ts";

export function createService(available: Available): MachineService {
  return {
    ...createDebugService((language) => targetOf(available, language)),
    catalogue: () => catalogueOf(available),
    identify(work, preferred) {
      // The smaller machines are listed later, and are the likelier ones for a file that fits them.
      const ids = new Set([
        preferred,
        ...onDemandIn(available.plugins)
          .map(({ id }) => id)
          .reverse(),
      ]);
      const candidates = Array.from(ids, (id) => async () => (await targetOf(available, id)).isa);
      return isaTaking(work, candidates);
    },
    compare: async (work) => compareWork(await withWeftMachines(available), work),
  };
}
