import type { VNode } from "preact";
import { addressOf, go } from "../../state/address.ts";
import { usePlayer } from "../../state/player.ts";
import { CopyLink } from "../../widgets/CopyLink.tsx";
import { Select } from "../../widgets/Select.tsx";
import type { PageProps } from "../page.ts";
import { ProgramPicker } from "../programs/ProgramPicker.tsx";
import { Settings } from "./Settings.tsx";
import { Workspace } from "./Workspace.tsx";

export function DebugPage(props: PageProps): VNode {
  const { catalogue, open } = props;
  const player = usePlayer(open);
  return (
    <main>
      <div class="toolbar">
        <Select
          label="ISA"
          class="picker"
          title={player.state.language?.doc}
          value={open.program.language}
          onChange={(topic) => {
            go(addressOf({ page: "debug", topic }));
          }}
        >
          {catalogue.languages.map(({ id }) => (
            <option key={id} value={id}>
              {id.replace("/", " · ")}
            </option>
          ))}
        </Select>
        <ProgramPicker {...props} />
        <Settings open={open} player={player} />
        <CopyLink program={open.program} />
      </div>
      <Workspace key={open.serial} open={open} player={player} />
    </main>
  );
}
