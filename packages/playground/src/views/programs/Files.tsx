import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { quoted } from "../../format.ts";
import { addressOf, go, pageOf } from "../../state/address.ts";
import { saveToFile } from "../../state/files.ts";
import { openAsNew } from "../../state/navigation.ts";
import { changeProgram, deleteProgram, listPrograms, MAX_NAME } from "../../state/programs.ts";
import type { UserProgram } from "../../state/programs.ts";
import { Icon } from "../../widgets/Icon.tsx";
import type { PageProps } from "../page.ts";

/** A button, and the dialog in which programs are made, named, saved to files and deleted. */
export function Files({ open, openFile }: PageProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const chooser = useRef<HTMLInputElement>(null);
  const [isShown, setShown] = useState(false);
  const { program } = open;
  const { language, description, isUntrusted } = program;
  const close = (): void => dialog.current?.close();
  const add = (added: UserProgram) => (): void => {
    close();
    openAsNew(added);
  };
  const saved = isShown ? listPrograms() : [];
  return (
    <>
      <button
        title="Make, name, save, open and delete programs"
        onClick={() => {
          setShown(true);
          dialog.current!.showModal();
        }}
      >
        <Icon name="folder" /> Files
      </button>
      <dialog
        ref={dialog}
        class="files"
        aria-label="Files"
        onClose={() => {
          setShown(false);
        }}
      >
        <h2>Your programs</h2>
        <div class="actions">
          <button
            onClick={add({
              name: "Untitled",
              language,
              description,
              isUntrusted,
              source: "",
              input: "",
            })}
          >
            New
          </button>
          <button onClick={add({ ...program, name: `Copy of ${program.name}` })}>
            Make a copy
          </button>
          <button
            onClick={() => {
              saveToFile(program);
            }}
          >
            Save to a file
          </button>
          <button
            onClick={() => {
              chooser.current!.click();
            }}
          >
            Open a file…
          </button>
          <input
            ref={chooser}
            type="file"
            hidden
            onChange={({ currentTarget }) => {
              for (const file of currentTarget.files ?? []) openFile(file);
              currentTarget.value = "";
              close();
            }}
          />
        </div>
        <ul aria-label="Saved programs">
          {saved.map((each) => (
            <Row key={each.id} {...each} isOpen={each.id === open.id} onLeave={close} />
          ))}
        </ul>
        <form method="dialog">
          <p>
            An example or a link joins this list when you change it. You can also drop a file on the
            page.
          </p>
          <button class="primary">Close</button>
        </form>
      </dialog>
    </>
  );
}

interface RowProps {
  readonly id: string;
  readonly program: UserProgram;
  readonly isOpen: boolean;
  readonly onLeave: () => void;
}

function Row({ id, program, isOpen, onLeave }: RowProps): VNode {
  const { name, language, lesson } = program;
  const remove = (): void => {
    if (!confirm(`Delete ${quoted(name)} for good?`)) return;
    deleteProgram(id);
    if (isOpen) go(addressOf({ page: pageOf(program).page }));
  };
  return (
    <li aria-current={isOpen}>
      <input
        key={name}
        aria-label={`Name of ${name}`}
        defaultValue={name}
        maxLength={MAX_NAME}
        onChange={({ currentTarget }) => {
          changeProgram(id, program, { name: currentTarget.value.trim() || name });
        }}
      />
      <span>{lesson === undefined ? language.replace("/", " · ") : "lesson"}</span>
      <button
        aria-label={`Open ${name}`}
        onClick={() => {
          onLeave();
          go(addressOf({ ...pageOf(program), program: id }));
        }}
      >
        Open
      </button>
      <button aria-label={`Delete ${name}`} onClick={remove}>
        Delete
      </button>
    </li>
  );
}
