import type { VNode } from "preact";

const PATHS = {
  start: "M4 3v10M13 3.5 7 8l6 4.5z",
  rewind: "M8 4 2.5 8 8 12zM14 4 8.5 8l5.5 4z",
  back: "M6 3 3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6",
  step: "m10 3 3 3-3 3m3-3H6.5a3.5 3.5 0 0 0 0 7H10",
  into: "M8 2v8M5 7l3 3 3-3M4 13.5h8",
  out: "M8 10V2M5 5l3-3 3 3M4 13.5h8",
  play: "M5 3v10l8-5z",
  run: "m8 4 5.5 4L8 12zM2 4l5.5 4L2 12z",
  pause: "M5.5 3v10m5-10v10",
  link: "m6.5 9.5 3-3M7.5 4.5l1-1a2.8 2.8 0 0 1 4 4l-1 1M8.5 11.5l-1 1a2.8 2.8 0 0 1-4-4l1-1",
  theme: "M13.5 9.5A5.7 5.7 0 0 1 6.5 2.5a5.7 5.7 0 1 0 7 7z",
  projector: "M2 3h12v8H2zM8 11v3m-3 0h6",
  keys: "M1.5 4h13v8h-13zM4 6.5h.01M6.7 6.5h.01M9.3 6.5h.01M12 6.5h.01M5 9.5h6",
  folder: "M2 3.5h4l1.5 2H14v7H2z",
  tick: "m3 8.5 3.5 3.5L13 4.5",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { readonly name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
