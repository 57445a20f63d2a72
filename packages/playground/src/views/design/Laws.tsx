import type { VNode } from "preact";
import { counted } from "../../format.ts";
import type { Work } from "../../protocol.ts";
import { openAsNew } from "../../state/navigation.ts";
import { programSchema } from "../../state/programs.ts";
import { Prose } from "../../widgets/Prose.tsx";
import { Trial, type ToolProps } from "./Trial.tsx";

export function Laws({ open: { program, work } }: ToolProps): VNode {
  const debug = (law: string, { source, input, gasModel, gasLimit }: Partial<Work>): void => {
    const { language, description } = program;
    const name = `${program.name}: ${law} fails`;
    const { data } = programSchema.safeParse({
      name,
      language,
      description,
      source,
      input,
      gasModel,
      gasLimit,
    });
    if (data) openAsNew(data);
  };
  return (
    <Trial
      work={work}
      ask={(remote, asked) => remote.call("laws", asked)}
      doing="Trying the laws on random programs… If this takes a minute, some instruction never returns."
    >
      {({ programs, isCutShort, laws }) => (
        <>
          <ul class="laws">
            {laws
              .toSorted((a, b) => Number(!a.failure) - Number(!b.failure))
              .map(({ name, doc, failure }) => (
                <li key={name} aria-label={name}>
                  <span class={`status ${failure ? "failed" : isCutShort ? "" : "agrees"}`}>
                    {failure ? "fails" : isCutShort ? "not tried" : "holds"}
                  </span>{" "}
                  <b>{name}</b> <Prose text={doc} />
                  {failure && <pre>{failure.text}</pre>}
                  {failure?.work && (
                    <button
                      onClick={() => {
                        debug(name, failure.work!);
                      }}
                    >
                      Debug it in a copy
                    </button>
                  )}
                </li>
              ))}
          </ul>
          <p class="advice">
            Tried on {counted(programs, "random program")}. A failure is shrunk to the smallest
            program that still shows it.
          </p>
        </>
      )}
    </Trial>
  );
}
