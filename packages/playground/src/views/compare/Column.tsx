import type { VNode } from "preact";
import { Editor } from "../../editor/Editor.tsx";
import type { ComparedMachine } from "../../protocol.ts";
import { go } from "../../state/address.ts";
import { linkTo } from "../../state/link.ts";
import { GeneratedCode } from "../../widgets/GeneratedCode.tsx";
import { Pane } from "../../widgets/Pane.tsx";
import { Prose } from "../../widgets/Prose.tsx";

const VERDICTS = {
  agrees: "agrees",
  differs: "differs",
  failed: "failed",
  refused: "refused",
  "not-run": "not run",
};

/** A line of the Weft program, and the ISA in whose assembly it was pointed out, if any. */
export interface Picked {
  readonly line: number;
  readonly from?: string;
}

interface ColumnProps {
  readonly machine: ComparedMachine;
  /** Of the Weft program. */
  readonly name: string;
  readonly showsJit: boolean;
  readonly picked: Picked | undefined;
  readonly onPick: (picked: Picked | undefined) => void;
}

/** A line may also give declarations far above its code, which is the longer stretch. */
function startOfLongestRun(lines: readonly number[]): number | undefined {
  let [start, best, most] = [0, 0, 0];
  for (const [i, line] of lines.entries()) {
    if (line !== lines[i - 1]! + 1) start = i;
    if (i - start >= most) [best, most] = [start, i - start];
  }
  return lines[best];
}

export function Column({ machine, name, showsJit, picked, onPick }: ColumnProps): VNode {
  const { isa, status, reason, listing, work } = machine;
  const linked =
    (picked && listing?.weftLines.flatMap((line, i) => (line === picked.line ? [i + 1] : []))) ??
    [];
  const heading = (
    <>
      <h2>{isa}</h2>
      <span class={`status ${status}`} title="Whether its results are the Weft evaluator's">
        {VERDICTS[status]}
      </span>
    </>
  );
  const debug = work && (
    <button
      aria-label={`Debug on ${isa}`}
      onClick={() => {
        go(linkTo({ ...work, name: `${name} from Weft`, language: isa }));
      }}
    >
      Debug
    </button>
  );
  return (
    <Pane title={isa} heading={heading} extra={debug}>
      {reason !== undefined && (
        <p class="note">
          <Prose text={reason} />
        </p>
      )}
      {showsJit && work && (
        <GeneratedCode language={isa} work={work} backend="jit" lines={linked} />
      )}
      {!showsJit && listing && (
        <Editor
          label={`Assembly for ${isa}`}
          text={listing.text}
          vocabulary={listing.vocabulary}
          linked={linked}
          reveal={picked?.from === isa ? undefined : startOfLongestRun(linked)}
          onCursor={(at) => {
            const line = listing.weftLines[at - 1];
            onPick(line === undefined ? undefined : { line, from: isa });
          }}
        />
      )}
    </Pane>
  );
}
