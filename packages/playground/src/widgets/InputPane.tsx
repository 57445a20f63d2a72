import type { VNode } from "preact";
import { useId } from "preact/hooks";
import type { Diagnostic } from "#core";
import { Editor } from "../editor/Editor.tsx";
import { JSON_WORDS } from "../editor/vocabularies.ts";
import { classes } from "../format.ts";
import { Pane } from "./Pane.tsx";
import { Problems } from "./Problems.tsx";

interface InputPaneProps {
  readonly text: string;
  /** The shape that the JSON must have, if that is known. */
  readonly form?: string;
  readonly problems: readonly Diagnostic[] | undefined;
  readonly onChange: (text: string) => void;
}

export function InputPane({ text, form, problems, onChange }: InputPaneProps): VNode {
  const id = useId();
  const extra = form === undefined ? "JSON" : <button popoverTarget={id}>Its form</button>;
  return (
    <Pane
      title="Input"
      class={classes({ input: true, unasked: form === undefined && text === "" })}
      extra={extra}
    >
      <Editor
        label="Input editor"
        placeholder={
          form
            ?.replace(/^ *\/\/.*/gm, "")
            .replace(/\s+/g, " ")
            .replaceAll(", }", " }") ?? "None"
        }
        text={text}
        vocabulary={JSON_WORDS}
        diagnostics={problems}
        onChange={onChange}
      />
      <Problems list={problems} />
      <div id={id} popover="auto" role="note" aria-label="Form of the input">
        <p>The input is JSON of this form. A key with ? may be left out.</p>
        <pre>{form}</pre>
      </div>
    </Pane>
  );
}
