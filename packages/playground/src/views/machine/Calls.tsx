import type { VNode } from "preact";
import type { View } from "#core";
import { formatNumber } from "../../format.ts";
import { useAddressText } from "./numbers.ts";
import { Box } from "./Storage.tsx";

/** Where the run stands, and under it each call that is under way. */
export function Calls({
  view: { calls = [], callDepth = 0 },
}: {
  readonly view: View;
}): VNode | null {
  const addressText = useAddressText();
  if (calls.length < 2 && calls[0]?.symbol === undefined) return null;
  const hidden = callDepth + 1 - calls.length;
  return (
    <Box title="Call stack" kind="calls" caption="innermost first" isWide>
      <ol>
        {calls.map(({ symbol, unit, address, text, line, interrupt }, i) => (
          <li key={i} class="cell">
            <span class="label">{symbol ?? unit ?? addressText(address)}</span>
            <span class="value">
              {interrupt === undefined ? text : `${interrupt}, before ${text}`}
            </span>
            <span class="type">{line !== undefined && `line ${line}`}</span>
          </li>
        ))}
      </ol>
      {hidden > 0 && <p class="more">and {formatNumber(hidden)} more</p>}
    </Box>
  );
}
