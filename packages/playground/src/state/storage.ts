/**
 * What survives a reload. Each thing has a key of its own, and is read from the browser each time
 * that it is needed, so a tab never writes back an old copy of what another tab has changed.
 */
import { useLayoutEffect, useState } from "preact/hooks";
import type * as z from "zod/mini";

/** With the version of the format. */
const PREFIX = "vmloom/1/";

/** What the browser would not store, as JSON; null for a removal. It lasts as long as this tab. */
const unsaved = new Map<string, string | null>();
/** A value stays the same object until its JSON changes. */
const parsed = new Map<string, { json: string; value: unknown }>();
const listeners = new Set<() => void>();

function jsonAt(key: string): string | null {
  try {
    return unsaved.has(key) ? unsaved.get(key)! : localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

export function read<T>(key: string, schema: z.ZodMiniType<T>): T | undefined {
  const json = jsonAt(key);
  if (json === null) return undefined;
  if (parsed.get(key)?.json !== json) {
    try {
      parsed.set(key, { json, value: schema.safeParse(JSON.parse(json)).data });
    } catch {
      parsed.set(key, { json, value: undefined });
    }
  }
  return parsed.get(key)!.value as T | undefined;
}

/** The rest of each key that starts with `folder`. */
export function keysIn(folder: string): string[] {
  const keys = new Set(unsaved.keys());
  if (!isForbidden()) {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(PREFIX)) keys.add(key.slice(PREFIX.length));
    }
  }
  return [...keys].filter((key) => key.startsWith(folder)).map((key) => key.slice(folder.length));
}

/** Undefined removes the key. Says whether the browser stored it. */
export function save(key: string, value: unknown): boolean {
  const earlier = [...unsaved].filter(([other]) => other !== key);
  store(key, value === undefined ? null : JSON.stringify(value));
  // A removal, or a shorter text, may have made room.
  for (const [other, json] of earlier) store(other, json);
  for (const listener of listeners) listener();
  return !unsaved.has(key);
}

function store(key: string, json: string | null): void {
  try {
    if (json === null) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, json);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, json);
  }
}

function isForbidden(): boolean {
  try {
    localStorage.getItem(PREFIX);
    return false;
  } catch {
    return true;
  }
}

/** Why work is not being saved, if it is not. */
export function storageTrouble(): "forbidden" | "full" | undefined {
  if (isForbidden()) return "forbidden";
  return unsaved.size > 0 ? "full" : undefined;
}

export function hasUnsaved(folder: string): boolean {
  return [...unsaved].some(([key, json]) => key.startsWith(folder) && json !== null);
}

/** Draws the component again whenever this tab or another saves something. */
export function useStorage(): void {
  const [, refresh] = useState({});
  useLayoutEffect(() => {
    const listener = (): void => {
      refresh({});
    };
    listeners.add(listener);
    addEventListener("storage", listener);
    addEventListener("pageshow", listener);
    return () => {
      listeners.delete(listener);
      removeEventListener("storage", listener);
      removeEventListener("pageshow", listener);
    };
  }, []);
}

export function useSaved<T>(
  key: string,
  schema: z.ZodMiniType<T>,
): [value: T | undefined, set: (value: T | undefined) => void] {
  useStorage();
  return [
    read(key, schema),
    (value) => {
      save(key, value);
    },
  ];
}
