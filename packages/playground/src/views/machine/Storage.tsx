/** Each kind of storage that has cells, drawn from its view alone. */
import type { ComponentChildren, VNode } from "preact";
import type { CellView, PanelView, StorageView, ValueView } from "#core";
import { classes, formatNumber } from "../../format.ts";
import { includes, type Stops } from "../debug/breakpoints.ts";
import { useValueText } from "./numbers.ts";

/** A row that is longer than this takes the pane's whole width. */
const NARROW = 22;
const LANE = 4;
/** More registers than this are set in columns, and so are this many short ones. */
const [MANY, SEVERAL] = [12, 3];
const SHORT = 8;

interface StorageProps extends Stops {
  readonly storage: StorageView;
  /** It changes with each move, which replays the belt's slide. */
  readonly position: number;
}

export function Storage({ storage, position, stops, onToggle }: StorageProps): VNode {
  const { name, kind, size, cells, dropped = [] } = storage;
  const hidden = size - cells.length;
  const caption =
    kind === "stack" ? `${formatNumber(size)} deep` : kind === "belt" ? "newest first" : "";
  // A belt cuts its lanes short, so that all its positions stay in sight.
  const width = useWidth(cells, kind === "belt" ? 0 : LANE);
  const isCrowded =
    kind === "registers" && width <= NARROW && cells.length > (width <= SHORT ? SEVERAL : MANY);
  const canWatch = kind !== "stack" && kind !== "belt";
  return (
    <Box
      title={name}
      kind={classes({ [kind]: true, crowded: isCrowded })}
      caption={size > 0 ? caption : ""}
      isWide={width > NARROW || (cells.length > MANY && isCrowded)}
      isEmpty={cells.length === 0}
    >
      <ol key={kind === "belt" && position} style={{ "--slide": dropped.length, "--width": width }}>
        {cells.map((cell) => {
          const point = { storage: name, label: cell.label };
          const toggle = (): void => {
            onToggle(point);
          };
          return (
            <Cell
              key={cell.place}
              cell={cell}
              watch={canWatch ? { isOn: includes(stops, point), toggle } : undefined}
            />
          );
        })}
        {dropped.map((value, i) => (
          <Cell key={`dropped ${i}`} cell={{ ...value, label: "off" }} isDropped />
        ))}
      </ol>
      {hidden > 0 && <p class="more">and {formatNumber(hidden)} more</p>}
    </Box>
  );
}

export function Table({ title, rows }: PanelView): VNode {
  return (
    <Box
      title={title}
      kind="table"
      isWide={useWidth(rows, LANE) > NARROW}
      isEmpty={rows.length === 0}
    >
      <ol>
        {rows.map((row, i) => (
          <Cell key={i} cell={row} />
        ))}
      </ol>
    </Box>
  );
}

/** A key of 160 or 256 bits is mostly zeros in an example. */
function labelOf({ label }: { readonly label: string }): string {
  return label.replace(/0x0{9,}(?=[\da-f]{2})/gi, "0x0…");
}

/** Of the widest row, in characters. */
function useWidth(
  cells: readonly (ValueView & { readonly label: string })[],
  lane: number,
): number {
  const textOf = useValueText();
  const widest = (lengthOf: (cell: (typeof cells)[number]) => number): number =>
    Math.max(0, ...cells.map(lengthOf));
  const values = widest(
    (cell) =>
      Math.max(textOf(cell).length, lane * (cell.lanes?.length ?? 0)) + (cell.type?.length ?? 0),
  );
  return widest(({ label }) => labelOf({ label }).length) + values;
}

interface BoxProps {
  readonly title: string;
  readonly kind: string;
  readonly caption?: string;
  readonly isWide: boolean;
  readonly isEmpty?: boolean;
  readonly children: ComponentChildren;
}

export function Box({ title, kind, caption, isWide, isEmpty, children }: BoxProps): VNode {
  // A stack keeps its place when it is empty, since it soon fills again.
  const isUnused = isEmpty && kind !== "stack";
  return (
    <section
      class={classes({ storage: true, [kind]: true, wide: isWide, unused: isUnused })}
      aria-label={title}
    >
      <h4>
        {title} <span>{isUnused ? "empty" : caption}</span>
      </h4>
      {isEmpty ? !isUnused && <p class="vacant">empty</p> : children}
    </section>
  );
}

interface CellProps {
  readonly cell: Omit<CellView, "place">;
  readonly isDropped?: boolean;
  readonly watch?: { readonly isOn: boolean; readonly toggle: () => void };
}

function Cell({ cell, isDropped, watch }: CellProps): VNode {
  const label = labelOf(cell);
  const { type, lanes = [], faulty, read, written, bits } = cell;
  const text = useValueText()(cell);
  // A text in brackets only spells the lanes out.
  const isList = lanes.length > 0 && text.startsWith("[");
  const notes = [
    written && "just written",
    read && "read next",
    isDropped && "fell off",
    bits && `${bits.hex}, signed ${bits.signed}, unsigned ${bits.unsigned}`,
  ];
  return (
    <li
      class={classes({ cell: true, read, written, faulty, dropped: isDropped })}
      title={notes.filter(Boolean).join("; ")}
    >
      {watch ? (
        <button
          class="label"
          tabIndex={-1}
          title={`Watch ${label}`}
          aria-pressed={watch.isOn}
          onClick={watch.toggle}
        >
          {label}
        </button>
      ) : (
        <span class="label">{label}</span>
      )}
      <span class="value">
        {!isList && <span class="text">{text}</span>}
        {lanes.map((lane, i) => (
          <span key={i} class="lane">
            {lane}
          </span>
        ))}
        {isList && text.endsWith("…]") && <span>…</span>}
      </span>
      <span class="type">{type}</span>
    </li>
  );
}
