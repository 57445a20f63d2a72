import type { ComponentChildren, VNode } from "preact";
import { useRef } from "preact/hooks";

interface SelectProps {
  readonly label: string;
  readonly class?: string;
  readonly title?: string;
  readonly value: string | number;
  readonly onChange: (value: string) => void;
  readonly children: ComponentChildren;
}

/** After a choice with the pointer it gives up the focus, so that the arrow keys step the machine. */
export function Select({
  label,
  class: name,
  title,
  value,
  onChange,
  children,
}: SelectProps): VNode {
  const isPointing = useRef(false);
  return (
    <label class={name} title={title}>
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onPointerDown={() => (isPointing.current = true)}
        onBlur={() => (isPointing.current = false)}
        onChange={({ currentTarget }) => {
          onChange(currentTarget.value);
          if (isPointing.current) currentTarget.blur();
        }}
      >
        {children}
      </select>
    </label>
  );
}
