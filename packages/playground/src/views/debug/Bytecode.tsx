import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { CodeRow } from "#core";
import { classes, spaced } from "../../format.ts";
import { useAddressText } from "../machine/numbers.ts";
import { breakpointAt, includes, type Stops } from "./breakpoints.ts";

/** In rem, as the style sheet has it. */
const ROW_HEIGHT = 1.4;
/** Only the rows in and near sight are in the page. */
const [ROWS_ABOVE, ROWS_DRAWN] = [20, 120];
const WIDEST_BYTES = 17;

export interface BytecodeProps extends Stops {
  readonly rows: readonly CodeRow[];
  readonly wordSize: number;
  readonly next: CodeRow | undefined;
  /** The index of the instruction that the first pass is at. */
  readonly scanned: number | undefined;
  readonly isFault: boolean;
  /** A source line. */
  readonly linked: number | undefined;
  /** The address of a symbol that the user has pointed out. */
  readonly sought: number | undefined;
  readonly onPick: (line: number) => void;
}

export function Bytecode(props: BytecodeProps): VNode {
  const { rows, wordSize, scanned, isFault, linked, sought, stops, onPick, onToggle } = props;
  const list = useRef<HTMLDivElement>(null);
  const address = props.next?.address;
  const next = useMemo(() => rows.find((row) => row.address === address)?.index, [rows, address]);
  // A short listing is in the page whole, so its rows may wrap.
  const isShort = rows.length <= ROWS_DRAWN;
  const [top, setTop] = useState(0);
  const rowPixels = (): number =>
    ROW_HEIGHT * parseFloat(getComputedStyle(document.documentElement).fontSize);
  const reveal = (index: number | undefined): void => {
    if (index === undefined) return;
    const [element, height] = [list.current!, rowPixels()];
    const row = isShort ? element.querySelectorAll("li")[index] : undefined;
    const [start, size] = [row?.offsetTop ?? index * height, row?.offsetHeight ?? height];
    const [least, most] = [start + size + 2 * height - element.clientHeight, start - 2 * height];
    element.scrollTop = Math.min(Math.max(element.scrollTop, least), most);
  };
  const picked = useMemo(
    () =>
      rows.find((row) => row.address === sought || (linked !== undefined && row.line === linked)),
    [rows, linked, sought],
  );
  useLayoutEffect(() => {
    reveal(scanned ?? next);
  }, [scanned, next]);
  useLayoutEffect(() => {
    reveal(picked?.index);
  }, [picked]);
  const width = useMemo(() => {
    const longest = rows.reduce((most, { bytes }) => Math.max(most, bytes.length), 0);
    return Math.min(WIDEST_BYTES, spaced("0".repeat(longest), wordSize).length) + 1;
  }, [rows, wordSize]);

  const first = Math.max(0, Math.min(top - ROWS_ABOVE, rows.length - ROWS_DRAWN));
  const detail = picked ?? props.next;
  return (
    <>
      <div
        class={isShort ? "listing short" : "listing"}
        ref={list}
        onScroll={({ currentTarget }) => {
          setTop(Math.floor(currentTarget.scrollTop / rowPixels()));
        }}
      >
        <ol
          aria-label="Bytecode"
          style={{
            height: isShort ? "auto" : `${rows.length * ROW_HEIGHT}rem`,
            paddingTop: `${first * ROW_HEIGHT}rem`,
          }}
        >
          {rows.slice(first, first + ROWS_DRAWN).map((row) => {
            const { index, line } = row;
            const isFirst = line === undefined || rows[index - 1]?.line !== line;
            const isHere = index === next && scanned === undefined;
            return (
              <Instruction
                key={index}
                row={row}
                marks={classes({
                  next: isHere && !isFault,
                  fault: isHere && isFault,
                  linked: row === picked || (line !== undefined && line === linked),
                  scanned: index === scanned,
                })}
                bytes={{ text: spaced(row.bytes, wordSize), width }}
                hasBreakpoint={isFirst && includes(stops, breakpointAt(row))}
                onBreakpoint={() => {
                  onToggle(breakpointAt(row));
                }}
                onPick={() => {
                  if (line !== undefined) onPick(line);
                }}
              />
            );
          })}
        </ol>
      </div>
      {detail && (
        <p class="detail">
          <b>{detail.text}</b> {spaced(detail.bytes, wordSize)} <i>{detail.remark}</i>
        </p>
      )}
    </>
  );
}

interface InstructionProps {
  readonly row: CodeRow;
  readonly marks: string;
  readonly bytes?: { readonly text: string; readonly width: number };
  readonly hasBreakpoint: boolean;
  readonly onBreakpoint: () => void;
  readonly onPick?: () => void;
}

export function Instruction({
  row,
  marks,
  bytes,
  hasBreakpoint,
  onBreakpoint,
  onPick,
}: InstructionProps): VNode {
  const address = useAddressText()(row.address);
  const remark = row.remark ?? (row.line === undefined ? row.symbol : undefined);
  return (
    <li class={`instruction ${marks}`}>
      <button
        class="dot"
        tabIndex={onPick ? -1 : 0}
        aria-label={`Breakpoint at address ${address}`}
        aria-pressed={hasBreakpoint}
        onClick={onBreakpoint}
      />
      <span class="cells" onClick={onPick}>
        <span class="address">{address}</span>
        {bytes && (
          <span
            class={classes({ bytes: true, long: bytes.text.length > WIDEST_BYTES })}
            style={{ width: `${bytes.width}ch` }}
          >
            {bytes.text}
          </span>
        )}
        <span class="text">{row.text}</span>
        {remark !== undefined && (
          <i class="remark" title={remark}>
            {remark}
          </i>
        )}
      </span>
    </li>
  );
}
