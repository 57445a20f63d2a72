import type { Request, Response, Service } from "../protocol.ts";

/** Gives a function that answers the page's requests, each in its turn. */
export function serve(
  service: Promise<Partial<Service>>,
  reply: (response: Response) => void,
): (event: MessageEvent<Request>) => void {
  const answer = async ({ id, method, parameters }: Request): Promise<void> => {
    try {
      const perform = (await service)[method] as (...all: unknown[]) => unknown;
      reply({ id, result: await perform(...parameters) });
    } catch (error) {
      reply({ id, error: error instanceof Error ? error.message : String(error) });
    }
  };
  let queue = Promise.resolve();
  return ({ data }) => {
    queue = queue.then(() => answer(data));
  };
}
