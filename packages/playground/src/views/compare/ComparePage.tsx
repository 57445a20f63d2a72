import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Editor } from "../../editor/Editor.tsx";
import { useAnswer } from "../../state/answer.ts";
import { CopyLink } from "../../widgets/CopyLink.tsx";
import { InputPane } from "../../widgets/InputPane.tsx";
import { Pane, Tabs } from "../../widgets/Pane.tsx";
import { Problems } from "../../widgets/Problems.tsx";
import type { PageProps } from "../page.ts";
import { ProgramPicker } from "../programs/ProgramPicker.tsx";
import { Charts } from "./Charts.tsx";
import { Column, type Picked } from "./Column.tsx";

const TABS = ["Assembly", "JIT output"] as const;

/** One Weft program, and what each machine makes of it. */
export function ComparePage(props: PageProps): VNode {
  const { catalogue, open } = props;
  const { program, work, change } = open;
  const [tab, setTab] = useState<(typeof TABS)[number]>("Assembly");
  const [picked, pick] = useState<Picked>();
  const { value, error, isDue } = useAnswer(work, (remote) => remote.call("compare", work), [work]);
  const { problems, results = [], machines = [] } = value ?? {};
  const failure = error === undefined ? [] : [{ message: error }];
  return (
    <main>
      <div class="toolbar">
        <ProgramPicker {...props} />
        <Tabs label="Code to show" options={TABS} value={tab} onChange={setTab} />
        <span class="advice">Click any line to see its counterparts.</span>
        <CopyLink program={program} />
      </div>
      <div key={open.serial} class="comparison" aria-busy={isDue}>
        <Pane title="Weft program" class="source">
          <Editor
            label="Weft editor"
            text={work.source}
            vocabulary={catalogue.weft}
            diagnostics={problems?.source}
            linked={picked ? [picked.line] : []}
            reveal={picked?.from === undefined ? undefined : picked.line}
            onCursor={(line) => {
              pick({ line });
            }}
            onChange={(source) => {
              change({ source });
            }}
          />
          <Problems list={[...failure, ...(problems?.source ?? [])]} />
        </Pane>
        <InputPane
          text={work.input}
          problems={problems?.input}
          onChange={(input) => {
            change({ input });
          }}
        />
        <Pane title="Results" class="results" extra={isDue && "running…"}>
          <pre tabIndex={0}>{results.map(([name, text]) => `${name} = ${text}\n`)}</pre>
        </Pane>
        <Charts machines={machines} />
        <div class="columns" style={{ "--across": Math.max(1, Math.ceil(machines.length / 2)) }}>
          {machines.map((machine) => (
            <Column
              key={machine.isa}
              machine={machine}
              name={program.name}
              showsJit={tab === "JIT output"}
              picked={picked}
              onPick={pick}
            />
          ))}
          {machines.length === 0 && (
            <p class="empty">
              {isDue ? "Compiling…" : "The assemblies appear here once the program compiles."}
            </p>
          )}
        </div>
      </div>
    </main>
  );
}
