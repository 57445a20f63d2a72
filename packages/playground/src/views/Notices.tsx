import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { hasUnsavedProgram } from "../state/programs.ts";
import { storageTrouble, useStorage } from "../state/storage.ts";

export function Notice({ text }: { readonly text: string | undefined }): VNode | null {
  const [isDismissed, setDismissed] = useState(false);
  if (text === undefined || isDismissed) return null;
  return (
    <div class="notice" role="alert">
      <span>{text}</span>
      <button
        onClick={() => {
          setDismissed(true);
        }}
      >
        Dismiss
      </button>
    </div>
  );
}

const TROUBLES = {
  forbidden:
    "This browser forbids storage, so your work is not saved. Save it to a file under Files.",
  full: "This browser's storage is full, so your latest changes are not saved. Under Files, save them to a file or delete a program.",
};

/** It stays for as long as the trouble does, and closing the tab then asks first. */
export function StorageNotice(): VNode | null {
  useStorage();
  const [trouble, isAtRisk] = [storageTrouble(), hasUnsavedProgram()];
  useEffect(() => {
    const warn = (event: Event): void => {
      event.preventDefault();
    };
    if (isAtRisk) addEventListener("beforeunload", warn);
    return () => {
      removeEventListener("beforeunload", warn);
    };
  }, [isAtRisk]);
  if (!trouble) return null;
  return (
    <div class="notice" role="alert">
      {TROUBLES[trouble]}
    </div>
  );
}
