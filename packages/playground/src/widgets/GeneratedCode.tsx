import type { VNode } from "preact";
import { Editor } from "../editor/Editor.tsx";
import { GENERATED_WORDS } from "../editor/vocabularies.ts";
import type { Work } from "../protocol.ts";
import { useAnswer } from "../state/answer.ts";

interface GeneratedCodeProps {
  readonly language: string;
  readonly work: Work;
  readonly backend: string;
  /** Source lines whose code is to be marked. */
  readonly lines: readonly number[];
}

/** What a backend generates for a program. */
export function GeneratedCode({ language, work, backend, lines }: GeneratedCodeProps): VNode {
  const { value, error, isDue } = useAnswer(
    work,
    (remote) => remote.call("generate", language, work, backend),
    [language, work, backend],
  );
  const origins = value?.origins ?? [];
  const wanted = new Set(lines);
  const linked = origins.flatMap((line, i) => (wanted.has(line) ? [i + 1] : []));
  // A long table of constants may come before the first instruction.
  const first = linked[0] ?? Math.max(1, origins.findIndex((line) => line > 0) + 1);
  if (error !== undefined)
    return <p class="empty">No code is generated until the program loads.</p>;
  if (!value) return <p class="empty">Compiling…</p>;
  return (
    <>
      {value.notes.map((note) => (
        <p key={note} class="note">
          {note}.
        </p>
      ))}
      {value.code === undefined ? (
        <p class="empty">
          {isDue ? "Compiling…" : "The program is interpreted, with no generated code."}
        </p>
      ) : (
        <Editor
          label={`Code generated for ${language}`}
          text={value.code}
          vocabulary={GENERATED_WORDS}
          isIndented
          linked={linked}
          reveal={first}
        />
      )}
    </>
  );
}
