import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { MemoryRange, StorageView } from "#core";
import { classes, formatSize } from "../../format.ts";
import type { Player } from "../../state/player.ts";
import { Select } from "../../widgets/Select.tsx";
import { watchesByte, type Stops } from "../debug/breakpoints.ts";
import { hexAddress } from "./numbers.ts";
import { Box } from "./Storage.tsx";

const [ROWS, COLUMNS] = [6, 8];
const WINDOW = ROWS * COLUMNS;
const WATCHES = { write: "writes", read: "reads", access: "both" } as const;
type Watch = keyof typeof WATCHES;

interface MemoryProps extends Stops {
  readonly storage: StorageView;
  readonly player: Player;
}

/** Some bytes, with the view of the step that they belong to. */
interface Drawn {
  readonly start: number;
  readonly bytes: readonly number[];
  readonly memory: StorageView["memory"];
}

/** A hex view that moves to each read and write. A click on a byte watches it. */
export function Memory({ storage, player, stops, onToggle }: MemoryProps): VNode {
  const { name, size, memory } = storage;
  const [wanted, setStart] = useState<number>();
  const [follows, setFollows] = useState(true);
  const [on, setOn] = useState<Watch>("write");
  const [drawn, setDrawn] = useState<Drawn>();
  const field = useRef<HTMLInputElement>(null);
  const lastStart = Math.max(0, Math.ceil(size / COLUMNS) * COLUMNS - WINDOW);
  const rowOf = (address: number): number =>
    Math.max(0, Math.min(address - (address % COLUMNS), lastStart));
  const start = rowOf(wanted ?? memory?.used[0]?.address ?? 0);
  const touched = memory?.written[0] ?? memory?.read[0];

  useLayoutEffect(() => {
    if (!follows || !touched) return;
    const isInSight =
      touched.address >= start && touched.address + touched.length <= start + WINDOW;
    if (!isInSight) setStart(touched.address - 2 * COLUMNS);
  }, [storage, follows]);
  useEffect(() => {
    let isCurrent = true;
    void player.readMemory(name, start, Math.min(WINDOW, size - start)).then((bytes) => {
      if (isCurrent && bytes) setDrawn({ start, bytes, memory });
    });
    return () => (isCurrent = false);
  }, [storage, start]);

  const goTo = (text: string): void => {
    const symbol = player.state.loaded?.program?.symbols.find((each) => each.name === text.trim());
    const address = symbol?.address ?? Number(`0x${text.trim().replace(/^(0x|\$)/i, "")}`);
    field.current!.setCustomValidity(
      address < size ? "" : "Give a symbol, or an address in this memory, in hex.",
    );
    if (field.current!.reportValidity()) setStart(address);
  };
  const page = (label: string, text: string, by: number): VNode => (
    <button
      aria-label={label}
      onClick={() => {
        setStart(start + by);
      }}
    >
      {text}
    </button>
  );
  const byte = (value: number, address: number): VNode => {
    const isIn = (ranges: readonly MemoryRange[] = []): boolean =>
      ranges.some((range) => address >= range.address && address < range.address + range.length);
    const watch = stops.find((stop) => watchesByte(stop, name, address));
    return (
      <button
        key={address}
        tabIndex={-1}
        class={classes({
          byte: true,
          zero: value === 0,
          read: isIn(drawn?.memory?.read),
          written: isIn(drawn?.memory?.written),
        })}
        aria-label={`Byte at ${hexAddress(address)}`}
        aria-pressed={watch !== undefined}
        onClick={() => {
          onToggle(watch ?? { storage: name, address, on });
        }}
      >
        {value.toString(16).padStart(2, "0")}
      </button>
    );
  };

  return (
    <Box
      title={name}
      kind={classes({ memory: true, touched: touched !== undefined })}
      caption={size > 0 ? formatSize(size) : ""}
      isWide
      isEmpty={size === 0}
    >
      <div class="hex">
        {Array.from({ length: Math.ceil((drawn?.bytes.length ?? 0) / COLUMNS) }, (_, row) => {
          const address = drawn!.start + row * COLUMNS;
          const bytes = drawn!.bytes.slice(row * COLUMNS, (row + 1) * COLUMNS);
          return (
            <div key={row}>
              <span class="address">{hexAddress(address)}</span>
              {bytes.map((value, i) => byte(value, address + i))}
              <span class="ascii">{String.fromCharCode(...bytes).replace(/[^ -~]/g, "·")}</span>
            </div>
          );
        })}
      </div>
      <div class="actions">
        {page("Lower addresses", "↑", -WINDOW)}
        {page("Higher addresses", "↓", WINDOW)}
        <input
          ref={field}
          aria-label={`Address in ${name}`}
          placeholder="Go to"
          onChange={({ currentTarget: { value } }) => {
            if (value !== "") goTo(value);
          }}
        />
        <label>
          <input
            type="checkbox"
            checked={follows}
            onChange={() => {
              setFollows(!follows);
            }}
          />
          Follow
        </label>
        <Select
          label="A click watches"
          value={on}
          onChange={(value) => {
            setOn(value as Watch);
          }}
        >
          {Object.entries(WATCHES).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </Select>
      </div>
    </Box>
  );
}
