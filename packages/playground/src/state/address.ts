/** Addresses within the playground: `#lessons/belt`, `#debug/vil?example=interest`. */
import * as z from "zod/mini";
import { DESIGN, WEFT } from "../protocol.ts";
import type { UserProgram } from "./programs.ts";
import { read, save } from "./storage.ts";

export const PAGES = ["debug", "compare", "design", "lessons"] as const;
export type Page = (typeof PAGES)[number];

export interface Place {
  readonly page: Page;
  /** A language on Debug, and a lesson on Lessons. */
  readonly topic?: string;
  /** An example's name, or the id of a saved program. */
  readonly example?: string;
  readonly program?: string;
}

export function addressOf({ page, topic, example, program }: Place): string {
  const query = new URLSearchParams({
    ...(example !== undefined && { example }),
    ...(program !== undefined && { program }),
  }).toString();
  return `#${page}${topic === undefined ? "" : `/${topic}`}${query && `?${query}`}`;
}

export function placeAt(address: string): Place | undefined {
  const [, name, topic, query] = /^#([a-z]+)(?:\/([^?]+)|\/)?(?:\?(.*))?$/.exec(address) ?? [];
  const page = PAGES.find((each) => each === name);
  const { example, program } = Object.fromEntries(new URLSearchParams(query));
  return page && { page, topic, example, program };
}

/** The page that shows a program. */
export function pageOf({ language, lesson }: Pick<UserProgram, "language" | "lesson">): Place {
  if (lesson !== undefined) return { page: "lessons", topic: lesson };
  if (language === WEFT) return { page: "compare" };
  return language === DESIGN ? { page: "design" } : { page: "debug", topic: language };
}

/** Where this tab last was, which comes before where any tab last was. */
const visited = new Map<string, string>();

function keysOf(place: Place | undefined): string[] {
  if (!place) return ["last"];
  const page = `last/${place.page}`;
  return ["last", page, ...(place.topic === undefined ? [] : [`${page}/${place.topic}`])];
}

/** A link is remembered only by the tab that opened it. */
export function remember(place: Place, link?: string): void {
  for (const key of keysOf(place)) {
    visited.set(key, link ?? addressOf(place));
    if (link === undefined) save(key, addressOf(place));
  }
}

/** The address that was last open on a topic, on a page, or anywhere. */
export function lastAddress(place?: Place): string | undefined {
  const key = keysOf(place).at(-1)!;
  return visited.get(key) ?? read(key, z.string());
}

export function go(address: string): void {
  location.hash = address;
}
