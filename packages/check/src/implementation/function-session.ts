import { responseOf, type Implementation, type Response, type Session } from "./protocol.ts";

/** Asks a function. A promise that never settles is a hang; an endless loop cannot be stopped. */
export function functionSession(implementation: Implementation): Session {
  return {
    async ask(question, milliseconds) {
      let timer: NodeJS.Timeout | undefined;
      const late = new Promise<Response>((resolve) => {
        const message = `there was no answer in ${milliseconds / 1000} s`;
        timer = setTimeout(resolve, milliseconds, { kind: "hung", message });
      });
      const answered = async (): Promise<Response> => {
        try {
          return responseOf(await implementation(structuredClone(question)), question);
        } catch (error) {
          return { kind: "crashed", message: `it throws ${String(error)}` };
        }
      };
      return Promise.race([answered(), late]).finally(() => {
        clearTimeout(timer);
      });
    },
    close: () => Promise.resolve(),
  };
}
