import type { VNode } from "preact";
import { counted } from "../../format.ts";
import type { RaceReport } from "../../protocol.ts";
import { Prose } from "../../widgets/Prose.tsx";
import { Trial, type ToolProps } from "./Trial.tsx";

/** In a shorter run, starting the machine takes much of the time. */
const FAIR_STEPS = 10_000;
const figures = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export function Race({ open: { work } }: ToolProps): VNode {
  return (
    <Trial
      work={work}
      ask={(remote, asked) => remote.call("race", asked)}
      doing="Racing the backends…"
    >
      {(report) => <Results {...report} />}
    </Trial>
  );
}

function Results({ steps, runners }: RaceReport): VNode {
  const timeOf = ({ milliseconds = Infinity }: RaceReport["runners"][number]): number =>
    milliseconds;
  const ranked = runners.toSorted((a, b) => timeOf(a) - timeOf(b) || 0);
  const baseline = runners.find(({ backend }) => backend === "reference")?.milliseconds ?? NaN;
  return (
    <>
      <table class="chart" aria-label="Speeds">
        <thead>
          <tr>
            <th>backend</th>
            <th />
            <td>speed</td>
            <td>ns a step</td>
          </tr>
        </thead>
        <tbody>
          {ranked.map(({ backend, milliseconds, note }) => (
            <tr key={backend}>
              <th scope="row">{backend}</th>
              {milliseconds === undefined ? (
                <td colSpan={3} class="remark">
                  <Prose text={note ?? ""} />
                </td>
              ) : (
                <>
                  <td class="track">
                    <div style={{ width: `${(100 * timeOf(ranked[0]!)) / milliseconds}%` }} />
                  </td>
                  <td>{figures.format(baseline / milliseconds)}×</td>
                  <td>{figures.format((1e6 * milliseconds) / Math.max(1, steps))}</td>
                </>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      <p class="advice">
        Your program, of {counted(steps, "step")}, on each backend in turn. Speeds are against{" "}
        <code>reference</code>, and leave compiling out.
        {steps < FAIR_STEPS &&
          " In so short a run, starting the machine takes much of the time: try a longer loop."}
      </p>
    </>
  );
}
