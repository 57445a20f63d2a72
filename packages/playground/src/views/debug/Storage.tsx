/** Each kind of storage, drawn from its view alone. */
import type { ComponentChildren, VNode } from "preact";
import type { CellView, PanelView, Shown, StorageView } from "#core";
import { classes, formatNumber } from "../../format.ts";

/** A value that is longer than this takes the pane's whole width. */
const NARROW = 22;
const LANE = 4;
/** More registers than this are set in columns. */
const MANY = 12;

/** `position` changes with each move, which replays the belt's slide. */
export function Storage({
  storage,
  position,
}: {
  readonly storage: StorageView;
  readonly position: number;
}): VNode {
  const { name, kind, size, cells, dropped = [] } = storage;
  const hidden = size - cells.length;
  const caption = {
    stack: `${formatNumber(size)} deep`,
    belt: "newest first",
    registers: "",
    memory: "",
  }[kind];
  return (
    <Box title={name} kind={kind} caption={size > 0 ? caption : ""} values={cells}>
      <ol key={kind === "belt" && position} style={{ "--slide": dropped.length }}>
        {cells.map((cell) => (
          <Cell key={cell.place} cell={cell} />
        ))}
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
    <Box title={title} kind="table" values={rows}>
      <ol>
        {rows.map((row, i) => (
          <Cell key={i} cell={row} />
        ))}
      </ol>
    </Box>
  );
}

interface BoxProps {
  readonly title: string;
  readonly kind: string;
  readonly caption?: string;
  readonly values: readonly Shown[];
  readonly children: ComponentChildren;
}

function Box({ title, kind, caption, values, children }: BoxProps): VNode {
  // A belt cuts its lanes short, so that all its positions stay in sight.
  const lane = kind === "belt" ? 0 : LANE;
  const wide = values.some(
    ({ text, lanes = [] }) => Math.max(text.length, lane * lanes.length) > NARROW,
  );
  const crowded = kind === "registers" && values.length > MANY;
  return (
    <section class={classes({ storage: true, [kind]: true, wide, crowded })} aria-label={title}>
      <h4>
        {title} <span>{caption}</span>
      </h4>
      {values.length > 0 ? children : <p class="vacant">empty</p>}
    </section>
  );
}

function Cell({
  cell,
  isDropped,
}: {
  readonly cell: Omit<CellView, "place">;
  readonly isDropped?: boolean;
}): VNode {
  const { label, text, type, lanes = [], faulty, read, written } = cell;
  // A text in brackets only spells the lanes out.
  const isList = lanes.length > 0 && text.startsWith("[");
  const marks = [written && "just written", read && "read next", isDropped && "fell off"].filter(
    Boolean,
  );
  return (
    <li
      class={classes({ cell: true, read, written, faulty, dropped: isDropped })}
      title={marks.join(", ")}
    >
      <span class="label">{label}</span>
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
