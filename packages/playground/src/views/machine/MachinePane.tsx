import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import * as z from "zod/mini";
import type { View, Watchpoint } from "#core";
import { counted } from "../../format.ts";
import type { GasUnit } from "../../protocol.ts";
import type { Player } from "../../state/player.ts";
import { useSaved } from "../../state/storage.ts";
import { Pane } from "../../widgets/Pane.tsx";
import { Problems } from "../../widgets/Problems.tsx";
import { Prose } from "../../widgets/Prose.tsx";
import { Select } from "../../widgets/Select.tsx";
import type { Stops } from "../debug/breakpoints.ts";
import { Calls } from "./Calls.tsx";
import { Frame } from "./Frame.tsx";
import { hexAddress, RADIXES, RadixContext, type Radix } from "./numbers.ts";
import { Steps } from "./Steps.tsx";
import { Table } from "./Storage.tsx";

interface MachinePaneProps extends Stops {
  readonly player: Player;
  readonly gasUnit: GasUnit;
}

export function MachinePane({ player, gasUnit, ...stops }: MachinePaneProps): VNode {
  const { moment, loaded, failure } = player.state;
  const view = moment?.view;
  const [radix = "auto", setRadix] = useSaved("radix", z.enum(RADIXES));
  const hasBits = useRef(false);
  hasBits.current ||=
    view?.frames[0]?.storage.some(({ cells }) => cells.some(({ bits }) => bits)) ?? false;
  const extra = (
    <>
      <span class="key written">written</span> <span class="key read">read</span>
      {hasBits.current && (
        <Select
          label="Numbers"
          class="unlabelled"
          value={radix}
          onChange={(value) => {
            setRadix(value as Radix);
          }}
        >
          {RADIXES.map((each) => (
            <option key={each}>{each}</option>
          ))}
        </Select>
      )}
    </>
  );
  return (
    <Pane title="Machine" class="machine" extra={extra}>
      {failure && (
        <p class="trap" role="alert">
          <b>The ISA failed:</b> <Prose text={failure.message} />
        </p>
      )}
      {!view && <Problems list={loaded?.problems.settings} />}
      {view ? (
        <RadixContext.Provider value={radix}>
          <Steps view={view} gasUnit={gasUnit} />
          <Watchpoints {...stops} />
          <Drawing view={view} player={player} {...stops} />
        </RadixContext.Provider>
      ) : (
        <p class="empty">The machine appears here once the program loads.</p>
      )}
    </Pane>
  );
}

function Drawing({
  view,
  ...rest
}: Stops & { readonly view: View; readonly player: Player }): VNode {
  const drawing = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // The first that was written comes last, so it is the one that stays in sight.
    const written = [...drawing.current!.querySelectorAll(".cell.written")];
    const memories = drawing.current!.querySelectorAll(".memory.touched .hex");
    for (const element of [...memories, ...written.reverse()])
      bringIntoSight(element, drawing.current!);
  }, [view]);
  const hidden = view.frames.at(-1)?.depth ?? 0;
  return (
    <div ref={drawing} class="drawing" tabIndex={0}>
      {view.frames.map((frame) => (
        <Frame key={frame.depth} frame={frame} view={view} {...rest} />
      ))}
      {hidden > 0 && <p class="more">and {counted(hidden, "outer frame")}</p>}
      <div class="boxes">
        <Calls view={view} />
        {view.panels.map((panel) => (
          <Table key={panel.title} {...panel} />
        ))}
      </div>
    </div>
  );
}

/** Unlike `scrollIntoView`, it scrolls nothing outside `pane`. */
function bringIntoSight(element: Element, pane: Element): void {
  for (let box = element.parentElement; box && pane.contains(box); box = box.parentElement) {
    const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
    const below = Math.max(0, inner.bottom + 4 - outer.bottom);
    box.scrollTop += Math.min(below, inner.top - 4 - outer.top);
  }
}

function Watchpoints({ stops, onToggle }: Stops): VNode | null {
  const watched = stops.filter((stop): stop is Watchpoint => "storage" in stop);
  if (watched.length === 0) return null;
  const nameOf = (point: Watchpoint): string =>
    "label" in point ? point.label : `${point.storage}[0x${hexAddress(point.address)}]`;
  return (
    <p class="watches" role="group" aria-label="Watchpoints">
      Run stops at
      {watched.map((point, i) => (
        <button
          key={i}
          title="Stop watching"
          onClick={() => {
            onToggle(point);
          }}
        >
          {point.on ?? "write"} of {nameOf(point)} ×
        </button>
      ))}
    </p>
  );
}
