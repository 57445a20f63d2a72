import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { linkTo } from "../state/link.ts";
import type { UserProgram } from "../state/programs.ts";
import { Icon } from "./Icon.tsx";

export function CopyLink({ program }: { readonly program: UserProgram }): VNode {
  const [outcome, setOutcome] = useState<{ link: string; isCopied: boolean }>();
  useEffect(() => {
    setOutcome(undefined);
  }, [program]);
  const copy = async (): Promise<void> => {
    const link = new URL(linkTo(program), location.href).href;
    try {
      await navigator.clipboard.writeText(link);
      setOutcome({ link, isCopied: true });
    } catch {
      // A page that is served without HTTPS has no clipboard.
      setOutcome({ link, isCopied: false });
    }
  };
  return (
    <div class="copy-link" aria-live="polite">
      {outcome?.isCopied === false && (
        <input
          readOnly
          aria-label="Link"
          value={outcome.link}
          onFocus={({ currentTarget }) => {
            currentTarget.select();
          }}
        />
      )}
      <button
        onClick={() => void copy()}
        title="A link that holds the program, its input and its settings"
      >
        <Icon name={outcome?.isCopied ? "tick" : "link"} />
        <span>{outcome?.isCopied ? "Link copied" : "Copy link"}</span>
      </button>
    </div>
  );
}
