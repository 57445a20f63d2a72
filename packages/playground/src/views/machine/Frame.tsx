import type { VNode } from "preact";
import type { FrameView, View } from "#core";
import { classes, formatNumber } from "../../format.ts";
import type { Player } from "../../state/player.ts";
import { includes, type Stops } from "../debug/breakpoints.ts";
import { Instruction } from "../debug/Bytecode.tsx";
import { Memory } from "./Memory.tsx";
import { wordsOf } from "./numbers.ts";
import { Storage } from "./Storage.tsx";

const UNIT_ROWS = 5;

interface FrameProps extends Stops {
  readonly frame: FrameView;
  readonly view: View;
  readonly player: Player;
}

/** The storage of one code unit. Only the running one's memory is drawn. */
export function Frame({ frame, view, player, ...stops }: FrameProps): VNode {
  const { unit, next, storage, gasLeft } = frame;
  const isRunning = frame === view.frames[0];
  const isAlone = view.frames.length === 1;
  return (
    <section
      class={classes({ frame: true, framed: !isAlone, waiting: !isRunning })}
      aria-label={`Frame of ${unit ?? "main"}`}
    >
      {!isAlone && (
        <h3>
          {unit ?? "main program"}{" "}
          <span>
            {isRunning ? "running" : `waiting in ${next ? wordsOf(next) : ""}`}
            {gasLeft !== undefined && `, ${formatNumber(gasLeft)} gas left`}
          </span>
        </h3>
      )}
      {unit !== undefined && isRunning && (
        <UnitCode frame={frame} isFault={view.trap !== undefined} {...stops} />
      )}
      <div class="boxes">
        {storage.map((each) =>
          each.memory
            ? isRunning && <Memory key={each.name} storage={each} player={player} {...stops} />
            : (each.size > 0 || each.kind !== "registers") && (
                <Storage key={each.name} storage={each} position={view.position} {...stops} />
              ),
        )}
      </div>
    </section>
  );
}

function UnitCode({
  frame,
  isFault,
  stops,
  onToggle,
}: Stops & { readonly frame: FrameView; readonly isFault: boolean }): VNode {
  const { unit, next, code } = frame;
  const here = code.findIndex(({ address }) => address === next?.address);
  const from = Math.max(0, Math.min(here - 1, code.length - UNIT_ROWS));
  return (
    <ol class="unit-code" aria-label={`Code of ${unit ?? ""}`}>
      {code.slice(from, from + UNIT_ROWS).map((row) => (
        <Instruction
          key={row.address}
          row={row}
          marks={row.address !== next?.address ? "" : isFault ? "fault" : "next"}
          hasBreakpoint={includes(stops, { unit, address: row.address })}
          onBreakpoint={() => {
            onToggle({ unit, address: row.address });
          }}
        />
      ))}
    </ol>
  );
}
