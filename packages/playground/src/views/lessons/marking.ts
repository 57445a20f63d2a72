import { useEffect, useState } from "preact/hooks";
import * as z from "zod/mini";
import type { Verdict, Work } from "../../protocol.ts";
import { useAnswer } from "../../state/answer.ts";
import type { Open } from "../../state/navigation.ts";
import { read, save } from "../../state/storage.ts";

const solvedSchema = z.array(z.string());

export function solvedLessons(): readonly string[] {
  return read("solved", solvedSchema) ?? [];
}

export interface Marking {
  readonly check: () => void;
  readonly isChecking: boolean;
  /** Only for as long as the texts are those that were checked. */
  readonly verdict: Verdict | undefined;
}

export function useMarking(lesson: string, { work, program }: Open): Marking {
  const [handedIn, handIn] = useState<Work>();
  const isCurrent = handedIn?.source === work.source && handedIn.description === work.description;
  useEffect(() => {
    if (!isCurrent) handIn(undefined);
  }, [isCurrent]);
  const { value, error, isDue } = useAnswer(
    work,
    (remote) => handedIn && remote.call("mark", lesson, handedIn),
    [handedIn],
  );
  useEffect(() => {
    if (value?.passed) save("solved", [...new Set([...solvedLessons(), lesson])]);
  }, [value]);
  return {
    check() {
      if (!program.isUntrusted) handIn({ ...work });
    },
    isChecking: isCurrent && isDue,
    verdict: isCurrent && !isDue ? (value ?? { passed: false, message: error ?? "" }) : undefined,
  };
}
