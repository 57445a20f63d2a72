import type { VNode } from "preact";
import { download } from "../../state/files.ts";
import type { ToolProps } from "./Trial.tsx";

/** The description is already a plugin, so its file is the text as it stands. */
export function Download({ open: { work }, player }: ToolProps): VNode {
  const { isa = "isa", extension = ".txt" } = player.state.language ?? {};
  const [plugin, program] = [`${isa}.ts`, `program${extension}`];
  const files = [
    { name: plugin, text: work.description ?? "" },
    { name: program, text: work.source },
    ...(work.input.trim() === "" ? [] : [{ name: "program.input.json", text: work.input }]),
  ];
  return (
    <div class="sheet">
      <p>The description is a plugin. Put these files in one folder:</p>
      <p class="actions">
        {files.map(({ name, text }) => (
          <button
            key={name}
            onClick={() => {
              download(name, text);
            }}
          >
            {name}
          </button>
        ))}
      </p>
      <p>Then every command of vmloom takes your ISA:</p>
      <pre>
        {[`run ${program}`, `debug ${program}`, `check ${isa}`, `docs ${isa}`]
          .map((command) => `vmloom ${command} --plugin ${plugin}\n`)
          .join("")}
      </pre>
    </div>
  );
}
