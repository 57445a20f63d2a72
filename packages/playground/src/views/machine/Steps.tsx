import type { VNode } from "preact";
import type { Touched, TrapReport, View } from "#core";
import { formatGas } from "#core/gas/units";
import type { GasUnit } from "../../protocol.ts";
import { Prose } from "../../widgets/Prose.tsx";
import { useValueText, wordsOf } from "./numbers.ts";

/** The last instruction with all that it read and wrote, and the next; or the one that trapped. */
export function Steps({
  view,
  gasUnit,
}: {
  readonly view: View;
  readonly gasUnit: GasUnit;
}): VNode {
  const { last, trap, frames } = view;
  const { next, meaning } = frames[0] ?? {};
  if (trap) return <Trap trap={trap} at={next && wordsOf(next)} />;
  return (
    <dl class="steps" aria-label="Last and next step">
      <dt>Last</dt>
      <dd class="headline">
        {last && <code>{wordsOf(last.instruction)}</code>}
        <span>{last ? formatGas(last.cost, gasUnit) : "nothing has run yet"}</span>
      </dd>
      {last?.meaning && <dd class="meaning">{last.meaning}</dd>}
      <dd class="touches">
        {last?.reads.map((each, i) => (
          <Touch key={i} touched={each} kind="read" />
        ))}
        {last?.writes.map((each, i) => (
          <Touch key={i} touched={each} kind="written" />
        ))}
      </dd>
      {last?.caught && (
        <dd>
          <Trap trap={last.caught} at="a call, whose caller goes on" />
        </dd>
      )}
      {last?.interrupt !== undefined && <dd>Then the interrupt {last.interrupt} was taken.</dd>}
      <dt>Next</dt>
      <dd class="headline">
        {next ? <code>{wordsOf(next)}</code> : <span>the program has ended</span>}
        {next && meaning && (
          <span class="meaning" title={meaning}>
            {meaning}
          </span>
        )}
      </dd>
    </dl>
  );
}

function Touch({
  touched,
  kind,
}: {
  readonly touched: Touched;
  readonly kind: "read" | "written";
}): VNode {
  const { where, label } = touched;
  const text = useValueText()(touched);
  const place = /^[\p{L}_]/u.test(label) ? label : `${where}[${label}]`;
  return (
    <code class={`touch ${kind}`} title={`${kind}: ${where} ${label}: ${text}`}>
      {place} {kind === "read" ? "=" : "←"} {text}
    </code>
  );
}

function Trap({ trap, at }: { readonly trap: TrapReport; readonly at: string | undefined }): VNode {
  return (
    <p class="trap" role="alert">
      <b>{trap.code}</b>
      {at && (
        <>
          {" "}
          at <code>{at}</code>
        </>
      )}
      {trap.unit !== undefined && ` in ${trap.unit}`}
      {trap.message !== trap.code && <Prose text={`: ${trap.message}`} />}
    </p>
  );
}
