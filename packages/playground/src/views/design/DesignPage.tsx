import type { VNode } from "preact";
import { usePlayer } from "../../state/player.ts";
import { CopyLink } from "../../widgets/CopyLink.tsx";
import { Settings } from "../debug/Settings.tsx";
import type { PageProps } from "../page.ts";
import { ProgramPicker } from "../programs/ProgramPicker.tsx";
import { DesignWorkspace } from "./DesignWorkspace.tsx";

/** An ISA of the user's own, and a program for it. */
export function DesignPage(props: PageProps): VNode {
  const { catalogue, open } = props;
  const player = usePlayer(open);
  return (
    <main>
      <div class="toolbar">
        <ProgramPicker {...props} />
        <Settings open={open} player={player} />
        <CopyLink program={open.program} />
      </div>
      <DesignWorkspace key={open.serial} catalogue={catalogue} open={open} player={player} />
    </main>
  );
}
