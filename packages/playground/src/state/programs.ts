/** The user's programs. One is removed only when the user deletes it. */
import * as z from "zod/mini";
import { STEP_LIMITS } from "../protocol.ts";
import { hasUnsaved, keysIn, read, save } from "./storage.ts";

const FOLDER = "program/";
export const MAX_NAME = 80;

export const workSchema = z.object({
  source: z.string(),
  input: z.string(),
  gasModel: z.optional(z.string()),
  gasLimit: z.optional(z.union([z.int().check(z.nonnegative()), z.string()])),
  stepLimit: z.optional(z.literal(STEP_LIMITS)),
  description: z.optional(z.string()),
  file: z.optional(z.string()),
  binary: z.optional(z.base64()),
});

const unit = z.optional(z.string());
const watched = { storage: z.string(), on: z.optional(z.enum(["write", "read", "access"])) };
const stopSchema = z.union([
  z.object({ ...watched, address: z.number() }),
  z.object({ ...watched, label: z.string() }),
  z.object({ line: z.int(), unit }),
  z.object({ address: z.number(), unit }),
]);

export const programSchema = z.extend(workSchema, {
  name: z.string(),
  language: z.string(),
  /** The lesson that it is an answer to. */
  lesson: z.optional(z.string()),
  /** Its breakpoints and watchpoints. */
  stops: z.optional(z.readonly(z.array(stopSchema))),
  /** Its description came from a link or a file, and the user has not yet agreed to run it. */
  isUntrusted: z.optional(z.boolean()),
});

export type UserProgram = Omit<z.infer<typeof programSchema>, "stepLimit"> & { stepLimit?: number };

export function readProgram(id: string): UserProgram | undefined {
  return read(FOLDER + id, programSchema);
}

/** All of them, by name. */
export function listPrograms(): { id: string; program: UserProgram }[] {
  return keysIn(FOLDER)
    .flatMap((id) => {
      const program = readProgram(id);
      return program ? [{ id, program }] : [];
    })
    .sort((a, b) => a.program.name.localeCompare(b.program.name, "en", { numeric: true }));
}

/** Saves a new program, under a name that no other of its language has, and gives its id. */
export function addProgram(program: UserProgram, id = newId()): string {
  const taken = new Set(
    listPrograms().flatMap(({ program: other }) =>
      other.language === program.language ? [other.name] : [],
    ),
  );
  const stem = program.name.slice(0, MAX_NAME);
  let name = stem;
  for (let n = 2; taken.has(name); n++) name = `${stem} ${n}`;
  save(FOLDER + id, { ...program, name });
  return id;
}

function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (n) => n.toString(36)).join("");
}

const TEXTS = ["source", "input", "description"] as const;

/**
 * Changes only the given fields. `seen` is the program as this tab showed it: if another tab has
 * since written a text that is now being replaced, that version is kept as a program of its own.
 */
export function changeProgram(id: string, seen: UserProgram, changes: Partial<UserProgram>): void {
  const stored = readProgram(id) ?? seen;
  if (TEXTS.some((text) => text in changes && stored[text] !== seen[text])) {
    addProgram({ ...stored, name: `${stored.name} (from another tab)` });
  }
  save(FOLDER + id, { ...stored, ...changes });
}

export function deleteProgram(id: string): void {
  save(FOLDER + id, undefined);
}

/** Whether closing this tab would lose a program. */
export function hasUnsavedProgram(): boolean {
  return hasUnsaved(FOLDER);
}

/** The id under which the user's own answer to a lesson is kept. */
export function answerId(lesson: string): string {
  return `lesson-${lesson}`;
}
