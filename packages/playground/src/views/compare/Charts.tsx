import type { VNode } from "preact";
import { formatNumber } from "../../format.ts";
import type { ComparedMachine } from "../../protocol.ts";
import { Pane } from "../../widgets/Pane.tsx";

const MEASURES = [
  ["bytes", "Size", "bytes of code"],
  ["steps", "Steps", "instructions run"],
  ["gas", "Gas", "at each one's prices"],
] as const;

export function Charts({ machines }: { readonly machines: readonly ComparedMachine[] }): VNode {
  return (
    <div class="charts">
      {MEASURES.map(([measure, title, caption]) => {
        const most = Math.max(1, ...machines.map((machine) => machine[measure] ?? 0));
        return (
          <Pane key={measure} title={title} extra={caption}>
            <table class="chart">
              <tbody>
                {machines.map(({ isa, [measure]: value }) => (
                  <tr key={isa}>
                    <th scope="row">{isa}</th>
                    <td class="track">
                      {value !== undefined && <div style={{ width: `${(100 * value) / most}%` }} />}
                    </td>
                    <td>{value === undefined ? "–" : formatNumber(value)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          </Pane>
        );
      })}
    </div>
  );
}
