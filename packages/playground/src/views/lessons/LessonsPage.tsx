import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { classes } from "../../format.ts";
import type { Lesson } from "../../lessons/lesson.ts";
import { LESSONS } from "../../lessons/lessons.ts";
import { DESIGN } from "../../protocol.ts";
import { addressOf } from "../../state/address.ts";
import { usePlayer } from "../../state/player.ts";
import { addProgram } from "../../state/programs.ts";
import { CopyLink } from "../../widgets/CopyLink.tsx";
import { Prose } from "../../widgets/Prose.tsx";
import { Settings } from "../debug/Settings.tsx";
import { Workspace } from "../debug/Workspace.tsx";
import { LazyDesignWorkspace } from "../design/lazy.tsx";
import type { PageProps } from "../page.ts";
import { Files } from "../programs/Files.tsx";
import { useShortcuts } from "../shortcuts.ts";
import { Exercise } from "./Exercise.tsx";
import { solvedLessons, useMarking } from "./marking.ts";

export function LessonsPage(props: PageProps): VNode {
  return <LessonView key={props.open.serial} {...props} />;
}

function LessonView(props: PageProps): VNode {
  const { catalogue, open } = props;
  const { program, change } = open;
  const number = LESSONS.findIndex(({ id }) => id === program.lesson) + 1;
  const lesson = LESSONS[number - 1]!;
  const player = usePlayer(open);
  const marking = useMarking(lesson.id, open);
  useShortcuts({ check: marking.check });
  // With the focus, the text scrolls by the arrow keys.
  const article = useRef<HTMLElement>(null);
  useEffect(() => {
    article.current!.focus();
  }, []);

  const reset = (): void => {
    const isEdited =
      program.source !== lesson.work.source || program.description !== lesson.work.description;
    if (isEdited) addProgram({ ...program, name: `${program.name} (before a reset)` });
    const settings = { gasModel: undefined, gasLimit: undefined, stepLimit: undefined };
    change({ ...settings, stops: undefined, ...lesson.work });
  };
  const action = (
    <button title="Check your answer (Ctrl+Shift+Enter)" onClick={marking.check}>
      Check answer
    </button>
  );
  const workspace = { open, player, action, firstSide: lesson.firstSide };
  return (
    <main class="lessons">
      <aside class="pane lesson" aria-label="Lesson">
        <LessonList current={lesson} />
        <article ref={article} tabIndex={0}>
          <p class="kicker">
            Lesson {number} of {LESSONS.length} · {lesson.language}
          </p>
          <h2>{lesson.title}</h2>
          {lesson.paragraphs.map((each, i) => (
            <p key={i}>
              <Prose
                text={
                  typeof each === "string"
                    ? each
                    : catalogue.canGenerateCode
                      ? each.text
                      : each.withoutEval
                }
              />
            </p>
          ))}
          <Exercise lesson={lesson} following={LESSONS[number]} marking={marking} onReset={reset} />
        </article>
      </aside>
      <div class="toolbar">
        <Files {...props} />
        <Settings open={open} player={player} />
        <CopyLink program={program} />
      </div>
      {lesson.language === DESIGN ? (
        <LazyDesignWorkspace catalogue={catalogue} {...workspace} />
      ) : (
        <Workspace {...workspace} />
      )}
    </main>
  );
}

function LessonList({ current }: { readonly current: Lesson }): VNode {
  const solved = solvedLessons();
  return (
    <nav aria-label="Lessons">
      {LESSONS.map(({ id, title }, i) => (
        <a
          key={id}
          href={addressOf({ page: "lessons", topic: id })}
          class={classes({ solved: solved.includes(id) })}
          aria-current={id === current.id && "step"}
          aria-label={`${i + 1}. ${title}${solved.includes(id) ? ", solved" : ""}`}
          title={title}
        >
          {i + 1}
        </a>
      ))}
    </nav>
  );
}
