import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Editor } from "../../editor/Editor.tsx";
import { NO_WORDS } from "../../editor/vocabularies.ts";
import type { Stop } from "../../protocol.ts";
import type { Open } from "../../state/navigation.ts";
import type { Player } from "../../state/player.ts";
import { InputPane } from "../../widgets/InputPane.tsx";
import { Pane, Tabs } from "../../widgets/Pane.tsx";
import { Problems } from "../../widgets/Problems.tsx";
import { MachinePane } from "../machine/MachinePane.tsx";
import { InMemoryContext } from "../machine/numbers.ts";
import { useShortcuts } from "../shortcuts.ts";
import { BinaryPane } from "./BinaryPane.tsx";
import { linesOf, settled, toggled } from "./breakpoints.ts";
import { CodePane } from "./CodePane.tsx";
import { OutputPane } from "./OutputPane.tsx";
import { gasUnitOf } from "./Settings.tsx";
import { Transport } from "./Transport.tsx";

/** Beside a description on a small screen, there is room for only one of these at a time. */
const SIDES = ["Machine", "Code", "Input"] as const;
export type Side = (typeof SIDES)[number];

interface WorkspaceProps {
  readonly open: Open;
  readonly player: Player;
  readonly firstSide?: Side;
  /** In the heading of the source. */
  readonly action?: ComponentChildren;
  /** The Design page's panes. */
  readonly children?: ComponentChildren;
}

/** A program, its bytecode and its machine, with the controls that move through its run. */
export function Workspace({ open, player, firstSide, action, children }: WorkspaceProps): VNode {
  const { program, work, change } = open;
  const { loaded, language, moment, isStale } = player.state;
  /** The source line that the user has pointed out since the last move, in either pane. */
  const [picked, pick] = useState<number>();
  const cursor = useRef<number | undefined>(undefined);
  const [revealed, reveal] = useState<number>();
  const [sought, seek] = useState<number>();
  const [side, setSide] = useState(firstSide ?? "Machine");

  const rows = isStale ? undefined : loaded?.program?.rows;
  const settle = (points: readonly Stop[]): readonly Stop[] =>
    rows ? settled(points, rows) : points;
  const stops = useMemo(() => settle(program.stops ?? []), [program.stops, rows]);
  player.stops = stops;
  const toggle = (wanted: Stop): void => {
    const [point] = settle([wanted]);
    if (point) change({ stops: toggled(stops, point) });
  };

  const view = moment?.view;
  const main = view?.frames.find(({ depth }) => depth === 0)?.next;
  const line = isStale ? undefined : main?.line;
  useShortcuts({
    breakpoint: () => {
      const at = cursor.current ?? line;
      toggle(at === undefined ? { address: sought ?? main?.address ?? 0 } : { line: at });
    },
  });
  // The source follows a move, but not the return to the start that each edit brings.
  useLayoutEffect(() => {
    reveal(player.hasMoved ? line : undefined);
    if (!player.hasMoved) return;
    pick(undefined);
    seek(undefined);
  }, [view]);
  const point = (at: number): void => {
    pick((cursor.current = at));
  };
  const gasUnit = gasUnitOf(language, work);
  const source = (
    <Pane title="Source" class="source" extra={action ?? language?.extension}>
      <Editor
        label="Source editor"
        placeholder="Write a program. Ctrl+Space lists the instructions."
        text={work.source}
        vocabulary={language?.vocabulary ?? NO_WORDS}
        diagnostics={loaded?.problems.source}
        {...(view?.trap ? { fault: line } : { next: line })}
        linked={picked === undefined ? [] : [picked]}
        reveal={revealed}
        breakpoints={linesOf(stops)}
        onBreakpoint={(at) => {
          toggle({ line: at });
        }}
        onCursor={point}
        onChange={(text, lines) => {
          const others = stops.filter((each) => !("line" in each));
          change({ source: text, stops: [...others, ...lines.map((at) => ({ line: at }))] });
        }}
      />
      <Problems list={loaded?.problems.source} />
    </Pane>
  );

  return (
    <InMemoryContext.Provider value={loaded?.program?.isInMemory ?? false}>
      <div class="stage">
        <div
          class={children ? "workspace designing" : "workspace"}
          data-side={side}
          aria-busy={isStale}
        >
          <Transport player={player} gasUnit={gasUnit} />
          {children}
          {work.file === undefined ? (
            source
          ) : (
            <BinaryPane
              file={work.file}
              loaded={loaded}
              stops={stops}
              onToggle={toggle}
              onPick={seek}
            />
          )}
          {children && (
            <Tabs
              label="Pane to show"
              class="sides"
              options={SIDES}
              value={side}
              onChange={setSide}
            />
          )}
          <InputPane
            text={work.input}
            form={language?.inputForm}
            problems={loaded?.problems.input}
            onChange={(input) => {
              change({ input });
            }}
          />
          <CodePane
            id={program.language}
            language={language}
            work={work}
            program={loaded?.program}
            next={main}
            isFault={view?.trap !== undefined}
            linked={picked}
            sought={sought}
            stops={stops}
            onPick={(at) => {
              point(at);
              reveal(at);
            }}
            onToggle={toggle}
          />
          <div class="running-side">
            <MachinePane player={player} gasUnit={gasUnit} stops={stops} onToggle={toggle} />
            <OutputPane view={view} />
          </div>
        </div>
      </div>
    </InMemoryContext.Provider>
  );
}
