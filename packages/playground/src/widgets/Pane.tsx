import type { ComponentChildren, VNode } from "preact";

interface PaneProps {
  readonly title: string;
  readonly class?: string;
  /** Stands in the title's place. */
  readonly heading?: ComponentChildren;
  /** At the far end of the heading. */
  readonly extra?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Pane({ title, class: name = "", heading, extra, children }: PaneProps): VNode {
  return (
    <section class={`pane ${name}`} aria-label={title}>
      <header>
        {heading ?? <h2>{title}</h2>}
        <div class="extra">{extra}</div>
      </header>
      {children}
    </section>
  );
}

interface TabsProps<T> {
  readonly label: string;
  readonly class?: string;
  readonly options: readonly T[];
  readonly value: T;
  readonly onChange: (value: T) => void;
}

export function Tabs<T extends string>({
  label,
  class: name = "",
  options,
  value,
  onChange,
}: TabsProps<T>): VNode {
  return (
    <div class={`tabs ${name}`} role="group" aria-label={label}>
      {options.map((option) => (
        <button
          key={option}
          aria-pressed={option === value}
          onClick={() => {
            onChange(option);
          }}
        >
          {option}
        </button>
      ))}
    </div>
  );
}
