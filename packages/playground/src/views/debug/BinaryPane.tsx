import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Loaded } from "../../protocol.ts";
import { Pane } from "../../widgets/Pane.tsx";
import { Problems } from "../../widgets/Problems.tsx";
import { includes, type Stops } from "./breakpoints.ts";
import { Instruction } from "./Bytecode.tsx";

const MAX_LISTED = 300;

interface BinaryPaneProps extends Stops {
  readonly file: string;
  readonly loaded: Loaded | undefined;
  readonly onPick: (address: number) => void;
}

/** Stands in the source's place for a file of machine code, and lists the symbols in its code. */
export function BinaryPane({ file, loaded, stops, onToggle, onPick }: BinaryPaneProps): VNode {
  const [filter, setFilter] = useState("");
  const rows = useMemo(
    () => loaded?.program?.rows.filter(({ symbol }) => symbol !== undefined) ?? [],
    [loaded],
  );
  const found = rows.filter(({ symbol }) => symbol!.toLowerCase().includes(filter.toLowerCase()));
  const search = (
    <input
      aria-label="Find a symbol"
      placeholder="Find a symbol"
      value={filter}
      onInput={({ currentTarget }) => {
        setFilter(currentTarget.value);
      }}
    />
  );
  return (
    <Pane title="File" class="source" heading={<h2>{file}</h2>} extra={rows.length > 0 && search}>
      {rows.length === 0 && (
        <p class="empty">This is machine code, with no source and no symbols.</p>
      )}
      <ol class="symbols" aria-label="Symbols">
        {found.slice(0, MAX_LISTED).map(({ index, address, symbol }) => (
          <Instruction
            key={address}
            row={{ index, address, bytes: "", text: symbol! }}
            marks=""
            hasBreakpoint={includes(stops, { address })}
            onBreakpoint={() => {
              onToggle({ address });
            }}
            onPick={() => {
              onPick(address);
            }}
          />
        ))}
      </ol>
      <Problems list={loaded?.problems.source} />
    </Pane>
  );
}
