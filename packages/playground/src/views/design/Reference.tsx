import type { ComponentChildren, VNode } from "preact";
import { useAnswer } from "../../state/answer.ts";
import type { ToolProps } from "./Trial.tsx";

/** The page that `vmloom docs` writes, kept up with the description. */
export function Reference({ open: { work } }: ToolProps): VNode {
  const { value, error } = useAnswer(work, (remote) => remote.call("reference", work), [
    work.description,
    work.gasModel,
  ]);
  if (error !== undefined)
    return <p class="empty">The reference appears here once the description loads.</p>;
  if (value === undefined) return <p class="empty">Writing…</p>;
  return (
    <div class="sheet reference" tabIndex={0}>
      {value.trim().split("\n\n").map(blockOf)}
    </div>
  );
}

/** A reference has only headings, tables and paragraphs. Nothing in it is taken as HTML. */
function blockOf(block: string): VNode {
  if (block.startsWith("#")) return <h3>{inline(block.replace(/^#+ /, ""))}</h3>;
  if (!block.startsWith("|")) return <p>{inline(block)}</p>;
  const [heads = [], , ...rows] = block.split("\n").map((line) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => inline(cell.trim().replaceAll("\\|", "|"))),
  );
  return (
    <table>
      <thead>
        <tr>
          {heads.map((cell, i) => (
            <th key={i}>{cell}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells, row) => (
          <tr key={row}>
            {cells.map((cell, i) => (
              <td key={i}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function inline(text: string): ComponentChildren {
  return text
    .split(/(?<!\\)`([^`]*)`/)
    .map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part.replace(/\\(\W|_)/g, "$1")));
}
