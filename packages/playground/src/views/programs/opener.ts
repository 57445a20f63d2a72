import { useEffect, useRef, useState } from "preact/hooks";
import { quoted } from "../../format.ts";
import type { Catalogue } from "../../protocol.ts";
import { programIn } from "../../state/files.ts";
import { languagesOf, openAsNew, type Open } from "../../state/navigation.ts";

interface FileOpener {
  readonly openFile: (file: File) => void;
  /** Why the last file did not open. */
  readonly problem: { readonly text: string } | undefined;
}

/** Also opens a file that is dropped anywhere on the page. */
export function useFileOpener(catalogue: Catalogue, { program }: Open): FileOpener {
  const [problem, setProblem] = useState<FileOpener["problem"]>();
  const openFile = (file: File): void => {
    const all = languagesOf(catalogue);
    const languages = [...all.filter(({ id }) => id === program.language), ...all];
    setProblem(undefined);
    programIn(file, languages).then(openAsNew, (error: unknown) => {
      setProblem({ text: `${quoted(file.name)} cannot be opened: ${(error as Error).message}.` });
    });
  };
  const latest = useRef(openFile);
  latest.current = openFile;
  useEffect(() => {
    // Left to itself, an editor would paste the file into the program that is open.
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") for (const file of event.dataTransfer.files) latest.current(file);
    };
    addEventListener("dragover", take, true);
    addEventListener("drop", take, true);
  }, []);
  return { openFile, problem };
}
