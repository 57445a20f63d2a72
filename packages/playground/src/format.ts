const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });

export function formatNumber(value: number): string {
  return numbers.format(value);
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  if (power < 1) return counted(bytes, "byte");
  return `${formatNumber(Number((bytes / 1024 ** power).toFixed(2)))} ${"KMG"[power - 1]!}iB`;
}

/** Hex with a space after every `wordSize` bytes. */
export function spaced(hex: string, wordSize: number): string {
  return hex.replace(new RegExp(`.{${2 * wordSize}}(?=.)`, "g"), "$& ");
}

export function quoted(text: string): string {
  return `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
}

/** The class names whose conditions hold. */
export function classes(names: Readonly<Record<string, boolean | undefined>>): string {
  return Object.keys(names)
    .filter((name) => names[name])
    .join(" ");
}
