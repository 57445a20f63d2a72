import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { counted } from "../../format.ts";
import type { LanguageInfo, ProgramInfo, Work } from "../../protocol.ts";
import { GeneratedCode } from "../../widgets/GeneratedCode.tsx";
import { Pane, Tabs } from "../../widgets/Pane.tsx";
import { Select } from "../../widgets/Select.tsx";
import { Bytecode, type BytecodeProps } from "./Bytecode.tsx";
import { FirstPass } from "./FirstPass.tsx";

const TABS = ["Bytecode", "Generated"] as const;

interface CodePaneProps extends Omit<BytecodeProps, "rows" | "wordSize" | "scanned"> {
  /** Of the language. */
  readonly id: string;
  readonly language: LanguageInfo | undefined;
  readonly work: Work;
  readonly program: ProgramInfo | undefined;
}

/** What the source becomes: its bytecode, or the code that a backend generates from that. */
export function CodePane({ id, language, work, program, ...marks }: CodePaneProps): VNode {
  const [tab, setTab] = useState<(typeof TABS)[number]>("Bytecode");
  const [chosen, choose] = useState("jit");
  const [scanned, scan] = useState<number>();
  useEffect(() => {
    scan(undefined);
  }, [program, marks.next?.address]);
  const backend = language?.backends.includes(chosen) ? chosen : "jit";
  const picker = (
    <Select label="Backend" class="unlabelled" value={backend} onChange={choose}>
      {language?.backends.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </Select>
  );
  return (
    <Pane
      title="Code"
      class="code"
      heading={<Tabs label="Code to show" options={TABS} value={tab} onChange={setTab} />}
      extra={tab === "Generated" ? picker : program && counted(program.bytes, "byte")}
    >
      {!program || !language ? (
        <p class="empty">The code appears here once the program loads.</p>
      ) : tab === "Generated" ? (
        <GeneratedCode
          language={id}
          work={work}
          backend={backend}
          lines={marks.linked === undefined ? [] : [marks.linked]}
        />
      ) : (
        <>
          <Bytecode rows={program.rows} wordSize={language.wordSize} scanned={scanned} {...marks} />
          <FirstPass program={program} scanned={scanned} onScan={scan} />
        </>
      )}
    </Pane>
  );
}
