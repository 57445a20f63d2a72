import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import * as z from "zod/mini";
import { addressOf, PAGES, type Page } from "../state/address.ts";
import { useSaved } from "../state/storage.ts";
import { Icon } from "../widgets/Icon.tsx";
import { SHORTCUTS, useShortcuts } from "./shortcuts.ts";

const SYSTEM_DARK = matchMedia("(prefers-color-scheme: dark)");
const TITLES: Record<Page, string> = {
  debug: "Debug",
  compare: "Compare",
  design: "Design",
  lessons: "Lessons",
};

export function Header({ page }: { readonly page: Page | undefined }): VNode {
  const [chosen, setTheme] = useSaved("theme", z.enum(["light", "dark"]));
  const [isLarge = false, setLarge] = useSaved("large", z.boolean());
  const dialog = useRef<HTMLDialogElement>(null);
  const [prefersDark, setPrefersDark] = useState(SYSTEM_DARK.matches);
  const isDark = chosen ? chosen === "dark" : prefersDark;
  useLayoutEffect(() => {
    SYSTEM_DARK.addEventListener("change", ({ matches }) => {
      setPrefersDark(matches);
    });
  }, []);
  useLayoutEffect(() => {
    document.documentElement.className = [chosen, isLarge ? "large" : ""].join(" ");
  }, [chosen, isLarge]);
  const help = (): void => dialog.current?.showModal();
  useShortcuts({ help });

  return (
    <header class="top">
      <h1>
        <img src="logo.svg" alt="" />
        vmloom <span>playground</span>
      </h1>
      <nav aria-label="Pages">
        {PAGES.map((each) => (
          <a
            key={each}
            href={addressOf({ page: each })}
            aria-current={each === page && "page"}
            onClick={(event) => {
              // It would only add the same address to the history again.
              if (each === page && !event.ctrlKey && !event.metaKey) event.preventDefault();
            }}
          >
            {TITLES[each]}
          </a>
        ))}
      </nav>
      <button
        class="quiet"
        aria-pressed={isLarge}
        onClick={() => {
          setLarge(!isLarge);
        }}
      >
        <Icon name="projector" /> Large text
      </button>
      <button
        class="quiet"
        aria-pressed={isDark}
        onClick={() => {
          setTheme(isDark ? "light" : "dark");
        }}
      >
        <Icon name="theme" /> Dark
      </button>
      <button class="quiet" onClick={help}>
        <Icon name="keys" /> Keys
      </button>
      <dialog ref={dialog} aria-label="Keyboard shortcuts">
        <h2>Keyboard shortcuts</h2>
        <table>
          <thead>
            <tr>
              <td />
              <th>Anywhere</th>
              <th>Outside an editor</th>
            </tr>
          </thead>
          <tbody>
            {Object.values(SHORTCUTS).map(({ doc, anywhere, outside }) => (
              <tr key={doc}>
                <th>{doc}</th>
                <td>{anywhere && <kbd>{anywhere}</kbd>}</td>
                <td>{outside && <kbd>{outside}</kbd>}</td>
              </tr>
            ))}
          </tbody>
        </table>
        <p>
          In an editor, <kbd>Ctrl+Space</kbd> offers completions and <kbd>Tab</kbd> takes one.
        </p>
        <form method="dialog">
          <button class="primary">Close</button>
        </form>
      </dialog>
    </header>
  );
}
