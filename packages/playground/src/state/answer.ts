import { useEffect, useMemo, useState } from "preact/hooks";
import type { Work } from "../protocol.ts";
import { Remote } from "./remote.ts";

const TYPING_MS = 200;

export interface Answer<T> {
  /** The latest that has come, which is of an earlier question while `isDue`. */
  readonly value?: T;
  readonly error?: string;
  readonly isDue: boolean;
}

/** Asks a worker of the component's own about some work, again whenever `inputs` change. */
export function useAnswer<T>(
  work: Work,
  ask: (remote: Remote) => Promise<T> | undefined,
  inputs: readonly unknown[],
): Answer<T> {
  const remote = useMemo(() => new Remote(work), []);
  const question = useMemo(() => ({}), [...inputs]);
  const [last, setLast] = useState<{ question?: object; value?: T; error?: string }>({});
  useEffect(
    () => () => {
      remote.stop();
    },
    [],
  );
  useEffect(() => {
    let isCurrent = true;
    const answer = async (): Promise<void> => {
      await remote.takeOver();
      const outcome = await (isCurrent ? ask(remote) : undefined)?.then(
        (value) => ({ value }),
        (error: unknown) => ({ error: (error as Error).message }),
      );
      if (isCurrent) setLast({ question, ...outcome });
    };
    const timer = setTimeout(() => void answer(), last.question ? TYPING_MS : 0);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [question]);
  return { value: last.value, error: last.error, isDue: last.question !== question };
}
