/** From the browser's address to the program that is open. */
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { quoted } from "../format.ts";
import { LESSONS } from "../lessons/lessons.ts";
import { DESIGN, WEFT, type Catalogue, type Language, type Work } from "../protocol.ts";
import { addressOf, go, lastAddress, pageOf, placeAt, remember, type Place } from "./address.ts";
import { examplesFor } from "./examples.ts";
import { readLink } from "./link.ts";
import { addProgram, answerId, changeProgram, readProgram } from "./programs.ts";
import type { UserProgram } from "./programs.ts";
import { useStorage } from "./storage.ts";

/** What an address stands for. An example or a link is saved only once the user changes it. */
interface Visit {
  readonly place: Place;
  readonly program: UserProgram;
  /** Where it is saved, or will be. */
  readonly id?: string;
  readonly link?: string;
  readonly notice?: string;
}

export interface Open extends Visit {
  /** Another number each time that the user goes somewhere, but not when a copy is first saved. */
  readonly serial: number;
  /** The part of the program that decides its run. It is the same object until that changes. */
  readonly work: Work;
  readonly change: (changes: Partial<UserProgram>) => void;
}

export function languagesOf({ languages }: Catalogue): Language[] {
  return [...languages, { id: WEFT, extension: ".weft" }, { id: DESIGN, extension: ".ts" }];
}

/** Saves a program as a new one, and goes to it. */
export function openAsNew(program: UserProgram): void {
  go(addressOf({ ...pageOf(program), program: addProgram(program) }));
}

export function visitAt(address: string, catalogue: Catalogue): Visit {
  const instead = (notice: string, place?: Place): Visit => ({
    ...resume(place, catalogue),
    notice,
  });
  const found = find(address, catalogue);
  if (!found) return resume(placeAt(address), catalogue);
  return typeof found === "string" ? instead(found, placeAt(address)) : found;
}

/** What the address names, or why it cannot be opened. Undefined if it names no one program. */
function find(address: string, catalogue: Catalogue): Visit | string | undefined {
  const place = placeAt(address);
  const linked = place ? undefined : readLink(address);
  if (linked) {
    if ("problem" in linked) return linked.problem;
    const { program, doubt: notice } = linked;
    return lackOf(program, catalogue) ?? { place: pageOf(program), program, link: address, notice };
  }
  if (!place) return address.length > 1 ? `There is no page ${quoted(address)}.` : undefined;
  if (place.program !== undefined) {
    const [id, program] = [place.program, readProgram(place.program)];
    if (!program) return "That program is not saved in this browser. To share one, use Copy link.";
    return (
      lackOf(program, catalogue) ?? { place: { ...pageOf(program), program: id }, program, id }
    );
  }
  if (place.page === "lessons") {
    if (place.topic === undefined) return undefined;
    return lessonVisit(place.topic) ?? `There is no lesson ${quoted(place.topic)}.`;
  }
  const language = languageAt(place, catalogue);
  if (!language) return `This playground has no ISA ${quoted(place.topic!)}.`;
  if (place.example === undefined) return undefined;
  return exampleVisit(language, place.example) ?? `There is no example ${quoted(place.example)}.`;
}

function lackOf(
  { language, lesson, description }: UserProgram,
  catalogue: Catalogue,
): string | undefined {
  if (!languagesOf(catalogue).some(({ id }) => id === language)) {
    return `This program needs the ISA ${quoted(language)}, which this playground lacks.`;
  }
  if ((language === DESIGN) !== (description !== undefined)) return "This program is damaged.";
  const fits = LESSONS.some((each) => each.id === lesson && each.language === language);
  return lesson === undefined || fits ? undefined : `There is no lesson ${quoted(lesson)}.`;
}

/** What was last open in a place, or else the first thing there. */
function resume(place: Place | undefined, catalogue: Catalogue): Visit {
  const address = lastAddress(place) ?? "";
  const last = find(address, catalogue);
  if (typeof last === "object") return last;
  const earlier = placeAt(address);
  if (!place && earlier) return resume(earlier, catalogue);
  if (place?.page === "lessons") return lessonVisit(LESSONS[0]!.id)!;
  const near = place?.topic === undefined ? (earlier ?? place) : place;
  const language = languageAt(near, catalogue) ?? languageAt(undefined, catalogue)!;
  const program = { name: "Untitled", language: language.id, source: "", input: "" };
  return exampleVisit(language) ?? { place: pageOf(program), program };
}

function languageAt(place: Place | undefined, catalogue: Catalogue): Language | undefined {
  const { languages } = catalogue;
  const wanted =
    place?.page === "compare" ? WEFT : place?.page === "design" ? DESIGN : place?.topic;
  if (wanted !== undefined) return languagesOf(catalogue).find(({ id }) => id === wanted);
  return languages.find(({ fromPlugin }) => fromPlugin) ?? languages[0];
}

function exampleVisit(language: Language, name?: string): Visit | undefined {
  const example = examplesFor(language).find((each) => each.name === (name ?? each.name));
  if (!example) return undefined;
  const program = { ...example, language: language.id };
  return { place: { ...pageOf(program), example: example.name }, program };
}

function lessonVisit(wanted: string): Visit | undefined {
  const lesson = LESSONS.find(({ id }) => id === wanted);
  if (!lesson) return undefined;
  const { id, title: name, language, work } = lesson;
  const program = { ...work, name, language, lesson: id };
  return { place: pageOf(program), program, id: answerId(id) };
}

/** Makes the address say what is open, without adding to the browser's history. */
function arrive(visit: Visit): Visit {
  history.replaceState(undefined, "", visit.link ?? addressOf(visit.place));
  remember(visit.place, visit.link);
  return visit;
}

export function useOpenProgram(catalogue: Catalogue): Open {
  const [, refresh] = useState({});
  const first = useMemo(() => ({ ...arrive(visitAt(location.hash, catalogue)), serial: 0 }), []);
  const current = useRef(first);
  useStorage();
  useLayoutEffect(() => {
    addEventListener("hashchange", () => {
      const serial = current.current.serial + 1;
      current.current = { ...arrive(visitAt(location.hash, catalogue)), serial };
      refresh({});
    });
  }, []);

  // If another tab deletes the program, this one keeps showing it, and an edit saves it again.
  const reread = (): void => {
    const { id, program } = current.current;
    current.current = { ...current.current, program: (id && readProgram(id)) || program };
  };
  const change = (changes: Partial<UserProgram>): void => {
    const { id, place, program, serial } = current.current;
    if (id === undefined) {
      const name = place.example === undefined ? program.name : `My ${program.name}`;
      const added = addProgram({ ...program, name, ...changes });
      const saved = { place: { ...pageOf(program), program: added }, program, id: added };
      current.current = { ...arrive(saved), serial };
    } else {
      changeProgram(id, program, changes);
    }
    reread();
  };
  reread();
  const { source, input, gasModel, gasLimit, stepLimit, description, file, binary } =
    current.current.program;
  const fields = { source, input, gasModel, gasLimit, stepLimit, description, file, binary };
  const work = useMemo(() => fields, Object.values(fields));
  return { ...current.current, work, change };
}
