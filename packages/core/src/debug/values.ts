/** Values as the views hold them. A view stays small, whatever a hook returns. */
import type { Panel } from "../interfaces/description.ts";
import type { Shown } from "../state/options.ts";
import type { ValueType } from "../values/type.ts";
import type { PanelView, ValueView } from "./view.ts";

const MAX_TEXT = 1000;
const MAX_LANES = 64;
export const MAX_ROWS = 256;

export function bounded(shown: string | Shown): Shown {
  if (typeof shown === "string") return { text: shortened(shown) };
  const { text, type, lanes, faulty } = shown;
  return {
    text: shortened(text),
    ...(type !== undefined && { type }),
    ...(lanes && { lanes: lanes.slice(0, MAX_LANES).map(shortened) }),
    ...(faulty && { faulty }),
  };
}

export function shortened(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
}

export function bitsOf(value: bigint, width: number): NonNullable<ValueView["bits"]> {
  const unsigned = BigInt.asUintN(width, value);
  const hex = `0x${unsigned.toString(16).padStart(width <= 64 ? Math.ceil(width / 4) : 0, "0")}`;
  return { width, hex, signed: `${BigInt.asIntN(width, value)}`, unsigned: `${unsigned}` };
}

/** The other forms of a plain value, if its type is a bit vector of more than one bit. */
export function formsOf(
  value: unknown,
  { fields: [field, second], mapping }: ValueType,
): Pick<ValueView, "bits"> {
  const isVector = !second && !mapping && typeof field?.sort === "number" && field.sort > 1;
  const isInteger = typeof value === "bigint" || Number.isInteger(value);
  return isVector && isInteger ? { bits: bitsOf(BigInt(value as number), field.sort) } : {};
}

export function panelViews(panels: readonly Panel[] = []): PanelView[] {
  return panels.map(({ title, rows }) => {
    const shown = rows
      .slice(0, MAX_ROWS)
      .map(({ value, ...row }) => ({ ...row, ...bounded(value) }));
    const more = { label: "…", text: `${rows.length - MAX_ROWS} more` };
    return { title, rows: rows.length > MAX_ROWS ? [...shown, more] : shown };
  });
}
