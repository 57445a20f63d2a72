import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { ProgramInfo } from "../../protocol.ts";
import { Icon } from "../../widgets/Icon.tsx";
import { Table } from "../machine/Storage.tsx";

const TICK_MS = 180;
const MAX_TICKS = 80;

interface FirstPassProps {
  readonly program: ProgramInfo;
  /** The instruction that the pass has come to, while it is being shown. */
  readonly scanned: number | undefined;
  readonly onScan: (index: number | undefined) => void;
}

/** The ISA's tables about the program. Rows that come from instructions can be watched filling in. */
export function FirstPass({
  program: { explanation, rows },
  scanned,
  onScan,
}: FirstPassProps): VNode | null {
  useEffect(() => {
    if (scanned === undefined) return undefined;
    const next = scanned + Math.ceil(rows.length / MAX_TICKS);
    const found = explanation.some((table) =>
      table.rows.some(({ instruction }) => instruction === scanned),
    );
    const timer = setTimeout(
      () => {
        onScan(next < rows.length ? next : undefined);
      },
      found ? 4 * TICK_MS : TICK_MS,
    );
    return () => {
      clearTimeout(timer);
    };
  }, [scanned]);
  if (explanation.every((table) => table.rows.length === 0)) return null;

  const canWatch = explanation.some((table) =>
    table.rows.some(({ instruction }) => instruction !== undefined),
  );
  const tables = explanation.map(({ title, rows: all }) => ({
    title,
    rows: all
      .filter(({ instruction = 0 }) => instruction <= (scanned ?? Infinity))
      .map((row) => ({ ...row, written: scanned !== undefined && row.instruction === scanned })),
  }));
  return (
    <div class="first-pass">
      {canWatch && (
        <button
          onClick={() => {
            onScan(scanned === undefined ? 0 : undefined);
          }}
        >
          <Icon name={scanned === undefined ? "play" : "run"} />
          {scanned === undefined ? "Watch the first pass" : "Skip to its end"}
        </button>
      )}
      {tables.map((table) => (
        <Table key={table.title} {...table} />
      ))}
    </div>
  );
}
