import { existsSync, readdirSync, readFileSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join, relative, sep } from "node:path";
import { getSystemErrorMap } from "node:util";
import { Rejection } from "#core";
import { onFile, writeFile } from "../io/files.ts";
import { makeFolder } from "../io/paths.ts";
import { note, print } from "../io/terminal.ts";
import type { PluginOptions } from "../options.ts";
import { LOOPBACK, serve, type Site } from "../play/server.ts";
import { loadPlugins, pluginFiles } from "../plugins/load.ts";
import { fromRoot } from "../root.ts";

export interface PlayOptions extends PluginOptions {
  readonly port?: number;
  readonly out?: string;
}

/** A browser keeps saved work by port, so the same one is taken whenever it is free. */
const USUAL_PORT = 8640;
const BUILT = fromRoot("dist/playground");

export async function play({ plugin, port, out }: PlayOptions): Promise<number> {
  const site = builtSite();
  const files = pluginFiles(plugin);
  if (files.length > 0) {
    await loadPlugins(plugin);
    const { bundlePlugins } = await import("../play/bundle.ts");
    bundlePlugins(files);
    site.set("plugins.js", () => {
      try {
        return bundlePlugins(files);
      } catch (error) {
        // It is read again for each reload, so a fault that an edit brought in is the page's to show.
        return `throw new Error(${JSON.stringify((error as Error).message)});\n`;
      }
    });
  }

  if (out !== undefined) {
    copy(site, out);
    note(`wrote ${site.size} files to ${out}; any web host can serve them`);
    return 0;
  }
  const server = await listen(site, port);
  print(`The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\n`);
  note("Press Ctrl+C to stop.");
  return 0;
}

function builtSite(): Map<string, () => string | Uint8Array> {
  if (!existsSync(join(BUILT, "index.html"))) {
    throw new Rejection([{ message: "the playground is not built", hint: "run `npm run build`" }]);
  }
  const files = readdirSync(BUILT, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return new Map(
    files.map((file) => [relative(BUILT, file).replaceAll(sep, "/"), () => readFileSync(file)]),
  );
}

function copy(site: Site, folder: string): void {
  const real = makeFolder(folder);
  if (onFile(folder, "read", () => readdirSync(real).length > 0 && !isEarlierCopy(real))) {
    const hint = "give --out a new folder, so that none of your files is replaced";
    throw new Rejection([{ file: folder, message: "this folder is not empty", hint }]);
  }
  for (const [path, read] of site) {
    const file = join(real, path);
    makeFolder(dirname(file));
    writeFile(file, read());
  }
}

function isEarlierCopy(folder: string): boolean {
  const page = join(folder, "index.html");
  if (!existsSync(page) || !existsSync(join(folder, "plugins.js"))) return false;
  return /<title>[^<]*vmloom/.test(readFileSync(page, "utf8"));
}

async function listen(site: Site, port: number | undefined): Promise<Server> {
  if (port === undefined) return serve(site, USUAL_PORT).catch(() => serve(site, 0));
  if (port > 65_535) throw new Rejection(`there is no port ${port}; the highest is 65535`);
  return serve(site, port).catch((error: unknown) => {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    const cause = getSystemErrorMap().get(errno)?.[1] ?? message;
    const hint = "--port 0 takes any free one";
    throw new Rejection([{ message: `cannot serve on port ${port}: ${cause}`, hint }]);
  });
}
