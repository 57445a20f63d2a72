import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Lesson } from "../../lessons/lesson.ts";
import { addressOf } from "../../state/address.ts";
import { Icon } from "../../widgets/Icon.tsx";
import { Prose } from "../../widgets/Prose.tsx";
import type { Marking } from "./marking.ts";

interface ExerciseProps {
  readonly lesson: Lesson;
  readonly following: Lesson | undefined;
  readonly marking: Marking;
  readonly onReset: () => void;
}

export function Exercise({ lesson, following, marking, onReset }: ExerciseProps): VNode {
  const { check, isChecking, verdict } = marking;
  const result = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (verdict) result.current!.scrollIntoView({ block: "nearest" });
  }, [verdict?.message]);
  return (
    <section class="exercise" aria-label="Exercise">
      <h3>Your turn</h3>
      <p>
        <Prose text={lesson.task} />
      </p>
      <div class="actions">
        <button class="primary" onClick={check}>
          <Icon name="tick" /> {isChecking ? "Checking…" : "Check"}
        </button>
        <button onClick={onReset} title="What you wrote is kept under Files">
          Reset the program
        </button>
      </div>
      <div role="status" aria-label="Verdict" ref={result}>
        {verdict && (
          <p class={`verdict ${verdict.passed ? "passed" : "missed"}`}>
            <b>{verdict.passed ? "Solved." : "Not yet."}</b> <Prose text={verdict.message} />
            {verdict.passed && following && (
              <a href={addressOf({ page: "lessons", topic: following.id })}>Next lesson</a>
            )}
          </p>
        )}
      </div>
      <details>
        <summary>Hint</summary>
        <Prose text={lesson.hint} />
      </details>
      <details>
        <summary>A solution</summary>
        <pre>{lesson.solution}</pre>
      </details>
    </section>
  );
}
