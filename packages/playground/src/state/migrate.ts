/** Version 0.1.0 kept one program for each language and lesson, and the last five that it replaced. */
import * as z from "zod/mini";
import { LESSONS } from "../lessons/lessons.ts";
import type { Work } from "../protocol.ts";
import { lastAddress, pageOf, PAGES, placeAt, remember } from "./address.ts";
import { addProgram, answerId, hasUnsavedProgram, readProgram, workSchema } from "./programs.ts";
import { keysIn, read, save } from "./storage.ts";

/** Gives each of them a name. An old key is removed only once its programs are stored again. */
export function adoptOlderWork(): void {
  const language = read("language", z.string());
  for (const place of keysIn("earlier/")) {
    const works = read(`earlier/${place}`, z.array(workSchema));
    for (const work of works ?? []) addProgram({ ...work, name: nameOf(work), language: place });
    if (works && !hasUnsavedProgram()) save(`earlier/${place}`, undefined);
  }
  // The language that was open goes last, so that Debug opens on it.
  const places = keysIn("work/").sort((a, b) => Number(a === language) - Number(b === language));
  for (const place of places) {
    const work = read(`work/${place}`, workSchema);
    if (!work) continue;
    adopt(place, work);
    if (!hasUnsavedProgram()) save(`work/${place}`, undefined);
  }
  const lesson = read("lesson", z.string());
  if (lesson !== undefined) remember({ page: "lessons", topic: lesson });
  if (language !== undefined && !places.includes(language))
    remember({ page: "debug", topic: language });
  const page = read("page", z.enum(PAGES)) ?? (places.length > 0 ? "debug" : undefined);
  if (page) remember(placeAt(lastAddress({ page }) ?? "") ?? { page });
  for (const key of ["language", "lesson", "page"]) {
    if (read(key, z.string()) !== undefined) save(key, undefined);
  }
}

function adopt(place: string, work: Work): void {
  const lesson = LESSONS.find(({ id }) => place === `lesson/${id}`);
  if (lesson) {
    const id = answerId(lesson.id);
    const program = { ...work, name: lesson.title, language: lesson.language, lesson: lesson.id };
    addProgram(program, readProgram(id) ? undefined : id);
  } else {
    const program = { ...work, name: nameOf(work), language: place };
    remember({ ...pageOf(program), program: addProgram(program) });
  }
}

/** The words of its first comment, since most programs start with the same instruction. */
function nameOf({ source }: Work): string {
  const comment = /^[ \t]*(?:;|\/\/|# )[ \t]*(\S.{0,39})/m.exec(source)?.[1];
  return comment?.trim() ?? "Earlier program";
}
