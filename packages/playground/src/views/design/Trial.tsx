import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Work } from "../../protocol.ts";
import { useAnswer } from "../../state/answer.ts";
import type { Open } from "../../state/navigation.ts";
import type { Player } from "../../state/player.ts";
import type { Remote } from "../../state/remote.ts";
import { Prose } from "../../widgets/Prose.tsx";

export interface ToolProps {
  readonly open: Open;
  readonly player: Player;
}

interface TrialProps<T> {
  readonly work: Work;
  readonly ask: (remote: Remote, work: Work) => Promise<T>;
  /** What is said while it runs. */
  readonly doing: string;
  readonly children: (result: T) => ComponentChildren;
}

/** A job of some seconds in a sandbox of its own. It starts at once, and can be stopped. */
export function Trial<T>({ work, ask, doing, children }: TrialProps<T>): VNode {
  const [asked, setAsked] = useState<{ work: Work } | undefined>({ work });
  const { value, error, isDue } = useAnswer(work, (remote) => asked && ask(remote, asked.work), [
    asked,
  ]);
  const isRunning = asked !== undefined && isDue;
  const state = !asked
    ? "Stopped."
    : isDue
      ? doing
      : asked.work === work
        ? ""
        : "This is from before your last edit.";
  return (
    <div class="sheet" tabIndex={0} aria-busy={isRunning}>
      <p class="actions">
        <button
          onClick={() => {
            setAsked(isRunning ? undefined : { work });
          }}
        >
          {isRunning ? "Stop" : "Run again"}
        </button>
        <span role="status">{state}</span>
      </p>
      {asked &&
        !isDue &&
        (value ? (
          children(value)
        ) : (
          <p class="trap" role="alert">
            <Prose text={error ?? ""} />
          </p>
        ))}
    </div>
  );
}
