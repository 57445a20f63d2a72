import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFile, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    /** What `vmloom play` serves. */
    served: string;
    /** Its static files, in a folder of another host that allows nothing but its own files. */
    strict: string;
    /** The same files, from a host with no policy at all. */
    plain: string;
    /** And from one that allows generated code, but no inline script. */
    evaluating: string;
  }
}

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const POLICIES: Record<string, string> = {
  strict: "default-src 'self'",
  evaluating: "default-src 'self'; script-src 'self' 'unsafe-eval'",
};

export default async function setup({ provide }: TestProject) {
  const bin = join(import.meta.dirname, "../../../../bin/vmloom.js");
  const play = [bin, "play", "--plugin", join(import.meta.dirname, "plugin/tally.ts")];
  const folder = mkdtempSync(join(tmpdir(), "vmloom-"));
  execFileSync(process.execPath, [...play, "--out", join(folder, "site")], { stdio: "pipe" });

  const host = createServer(({ url = "" }, response) => {
    const [, kind, file] = /^\/(\w*)\/?(.*)/.exec(url)!;
    const path = join("site", file || "index.html");
    readFile(join(folder, path), (error, content) => {
      const type = TYPES[extname(path)] ?? "text/plain";
      const headers = {
        ...(POLICIES[kind!] && { "Content-Security-Policy": POLICIES[kind!] }),
        "Content-Type": type,
      };
      response.writeHead(error ? 404 : 200, headers).end(content);
    });
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  const { port } = host.address() as AddressInfo;
  for (const kind of ["strict", "evaluating", "plain"] as const)
    provide(kind, `http://127.0.0.1:${port}/${kind}/`);

  const server = spawn(process.execPath, [...play, "--port", "0"]);
  const [line] = await once(server.stdout, "data");
  provide("served", /http\S+/.exec(String(line))![0]);
  return () => {
    server.kill();
    host.close();
    rmSync(folder, { recursive: true });
  };
}
