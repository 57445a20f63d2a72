import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Editor } from "../../editor/Editor.tsx";
import { TYPESCRIPT_WORDS } from "../../editor/vocabularies.ts";
import type { Catalogue } from "../../protocol.ts";
import type { Open } from "../../state/navigation.ts";
import type { Player } from "../../state/player.ts";
import { FORBIDDEN } from "../../state/sandbox.ts";
import { Pane } from "../../widgets/Pane.tsx";
import { Problems } from "../../widgets/Problems.tsx";
import { Prose } from "../../widgets/Prose.tsx";
import { Workspace, type Side } from "../debug/Workspace.tsx";
import { Download } from "./Download.tsx";
import { Laws } from "./Laws.tsx";
import { Race } from "./Race.tsx";
import { Reference } from "./Reference.tsx";

const TOOLS = {
  Reference: { title: "The page that `vmloom docs` writes", View: Reference },
  Laws: { title: "Try the laws on random programs", View: Laws },
  Race: { title: "Time every backend on this program", View: Race },
  Download: { title: "As a plugin for the command line", View: Download },
};
type Tool = keyof typeof TOOLS;

interface DesignWorkspaceProps {
  readonly catalogue: Catalogue;
  readonly open: Open;
  readonly player: Player;
  readonly firstSide?: Side;
  readonly action?: ComponentChildren;
}

/** The debugger's workspace with a description beside it. A tool takes the program's place. */
export function DesignWorkspace({ catalogue, ...props }: DesignWorkspaceProps): VNode {
  const { open, player } = props;
  const { loaded, failure } = player.state;
  const [tool, setTool] = useState<Tool>();
  const isForbidden = !catalogue.canGenerateCode || failure?.message === FORBIDDEN;
  const canRun = !isForbidden && !open.program.isUntrusted;
  const mistakes = useMemo(
    () => [...(loaded?.problems.description ?? []), ...(failure?.line ? [failure] : [])],
    [loaded, failure],
  );
  const close = (): void => {
    setTool(undefined);
  };
  const buttons = (Object.keys(TOOLS) as Tool[]).map((name) => (
    <button
      key={name}
      title={TOOLS[name].title.replaceAll("`", "")}
      aria-pressed={name === tool}
      disabled={!canRun}
      onClick={() => {
        setTool(name === tool ? undefined : name);
      }}
    >
      {name}
    </button>
  ));
  const View = tool && TOOLS[tool].View;
  return (
    <Workspace {...props}>
      <Pane title="Description" class="description" extra={buttons}>
        <Editor
          label="Description editor"
          text={open.work.description ?? ""}
          vocabulary={TYPESCRIPT_WORDS}
          diagnostics={mistakes}
          reveal={player.hasMoved ? failure?.line : undefined}
          isIndented
          onChange={(description) => {
            open.change({ description });
          }}
        />
        <Problems list={mistakes} />
      </Pane>
      {!canRun && <Gate open={open} isForbidden={isForbidden} />}
      {canRun && tool && View && (
        <Pane
          title={tool}
          class="tool"
          extra={<button onClick={close}>Back to the program</button>}
        >
          <View open={open} player={player} />
        </Pane>
      )}
    </Workspace>
  );
}

/** Stands in the program's place for as long as the description may not run. */
function Gate({
  open,
  isForbidden,
}: {
  readonly open: Open;
  readonly isForbidden: boolean;
}): VNode {
  return (
    <Pane title="Not running" class="tool gate">
      <div class="sheet" role="alert">
        {isForbidden ? (
          <p>
            <Prose text={FORBIDDEN} />
          </p>
        ) : (
          <>
            <p>This description came from a link or a file. It is code, and none of it has run.</p>
            <p>
              It would run in a sandbox that cannot reach this page, your saved work or the network,
              and you can stop it.
            </p>
            <button
              class="primary"
              onClick={() => {
                open.change({ isUntrusted: undefined });
              }}
            >
              Run this description
            </button>
          </>
        )}
      </div>
    </Pane>
  );
}
