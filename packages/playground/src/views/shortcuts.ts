import { useEffect, useRef } from "preact/hooks";

export const SHORTCUTS = {
  step: { doc: "Step, over a call", anywhere: "F10", outside: "→" },
  into: { doc: "Step into a call", anywhere: "F11", outside: "↓" },
  out: { doc: "Step out of a call", anywhere: "Shift+F11", outside: "↑" },
  back: { doc: "Step back", anywhere: "F7", outside: "←" },
  play: { doc: "Play or pause", anywhere: "F8", outside: "p" },
  run: { doc: "Run to a breakpoint or the end", anywhere: "Ctrl+Enter", outside: "r" },
  rewind: { doc: "Go back to a breakpoint", anywhere: "Shift+F7", outside: "b" },
  start: { doc: "Go to the start", anywhere: "", outside: "Home" },
  breakpoint: { doc: "Set or clear a breakpoint at the cursor", anywhere: "F9", outside: "" },
  check: { doc: "Check a lesson's exercise", anywhere: "Ctrl+Shift+Enter", outside: "" },
  help: { doc: "Show these keys", anywhere: "", outside: "?" },
};

export type Action = keyof typeof SHORTCUTS;

const ARROWS: Readonly<Record<string, string>> = {
  ArrowRight: "→",
  ArrowDown: "↓",
  ArrowUp: "↑",
  ArrowLeft: "←",
};

function nameOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // A character's own shape already says whether Shift was down.
  const modifiers = [
    (ctrlKey || metaKey) && "Ctrl",
    altKey && "Alt",
    shiftKey && key.length > 1 && "Shift",
  ];
  return [...modifiers.filter(Boolean), ARROWS[key] ?? key].join("+");
}

/** Whether the element with the focus has its own use for a key. */
function needsKey(element: Element, name: string): boolean {
  if (element.closest(".editor, input, dialog")) return true;
  const isSideways = name === "←" || name === "→";
  if (element.closest("select")) return !isSideways;
  const scrolls = element.matches("[tabindex]") && element.scrollHeight > element.clientHeight;
  return ["↑", "↓", "Home"].includes(name) && (scrolls || element.closest("article") !== null);
}

export function useShortcuts(actions: Partial<Record<Action, () => void>>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      const name = nameOf(event);
      const isTaken = event.target instanceof Element && needsKey(event.target, name);
      for (const [action, act] of Object.entries(latest.current)) {
        const { anywhere, outside } = SHORTCUTS[action as Action];
        if (name !== anywhere && (isTaken || name !== outside)) continue;
        event.preventDefault();
        act();
      }
    };
    addEventListener("keydown", listen);
    return () => {
      removeEventListener("keydown", listen);
    };
  }, []);
}
