/**
 * The page's side of the sandbox, where a description runs. It is a worker, so it can be stopped,
 * inside a frame without an origin, so it has no storage and no way to the page. The frame's own
 * policy (public/sandbox.html) allows no request of any kind.
 */
import * as z from "zod/mini";
import type { Response } from "../protocol.ts";
import type { Connection, Listener } from "./remote.ts";

export const FORBIDDEN =
  "This host's Content-Security-Policy forbids the sandbox in which a description runs. `vmloom play` serves the playground with a policy that allows it.";

/** How long a frame that has loaded may take to report, before its script counts as blocked. */
const REPORT_MS = 5000;

const responseSchema = z.union([
  z.object({ id: z.number(), error: z.string() }),
  z.object({ id: z.number(), result: z.unknown() }),
]);

export function connectToSandbox(listener: Listener): Connection {
  const frame = Object.assign(document.createElement("iframe"), { hidden: true });
  const requests = new MessageChannel();
  const reports = new MessageChannel();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const fail = (message: string): void => {
    if (frame.isConnected) listener.onFailure(message);
  };

  requests.port1.onmessage = ({ data }) => {
    const response = responseIn(data);
    if (response) listener.onResponse(response);
    else fail("The description sent an answer that the page cannot read.");
  };
  reports.port1.onmessage = ({ data }) => {
    clearTimeout(timer);
    if (data !== "started") fail(FORBIDDEN);
  };
  const script = import("virtual:sandbox-script");
  frame.addEventListener("load", () => {
    script.then(
      ({ default: text }) => {
        timer = setTimeout(fail, REPORT_MS, FORBIDDEN);
        frame.contentWindow?.postMessage(text, "*", [requests.port2, reports.port2]);
      },
      () => {
        fail("The sandbox did not load. Reload the page to try again.");
      },
    );
  });
  frame.sandbox.add("allow-scripts");
  frame.src = "sandbox.html";
  document.body.append(frame);
  return {
    send: (request) => {
      requests.port1.postMessage(request);
    },
    close: () => {
      clearTimeout(timer);
      requests.port1.close();
      reports.port1.postMessage("stop");
      frame.remove();
    },
  };
}

/** Only JSON is taken: a cloned object could pass for one of Preact's elements, and so be markup. */
function responseIn(data: unknown): Response | undefined {
  try {
    return responseSchema.parse(JSON.parse(z.string().parse(data)));
  } catch {
    return undefined;
  }
}
