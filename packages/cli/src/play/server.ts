import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import { extname } from "node:path";

/** The content of each file that may be asked for, by its path from the root. */
export type Site = ReadonlyMap<string, () => string | Uint8Array>;

export const LOOPBACK = "127.0.0.1";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** The page works without `unsafe-eval`; with it, the JIT and WebAssembly do too. */
const PAGE_POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'; frame-ancestors 'none'";
/** The Design page's frame states its own policy, which is stricter, so that it holds on any host. */
const SANDBOX_POLICY = "sandbox allow-scripts; frame-ancestors 'self'";

const HEADERS = {
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** Serves a site to this machine alone. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    const [status, body, type = "text/plain; charset=utf-8"] = answer(site, request);
    const policy = request.url === "/sandbox.html" ? SANDBOX_POLICY : PAGE_POLICY;
    const headers = { ...HEADERS, "Content-Security-Policy": policy, "Content-Type": type };
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  return server;
}

function answer(
  site: Site,
  { method, headers, url = "/" }: IncomingMessage,
): [status: number, body: string | Uint8Array, type?: string] {
  // A page elsewhere could point a name of its own at this address, and read the user's plugins.
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(headers.host ?? "")) {
    return [403, "The playground answers only to localhost.\n"];
  }
  if (method !== "GET" && method !== "HEAD") return [405, "Only GET is served.\n"];
  const path = url.replace(/^\/|\?.*/g, "") || "index.html";
  const read = site.get(path);
  if (!read) return [404, "Not found.\n"];
  try {
    return [200, read(), TYPES[extname(path)]];
  } catch (error) {
    return [500, `${(error as Error).message}\n`];
  }
}
