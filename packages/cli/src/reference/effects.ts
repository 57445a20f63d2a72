import type { Definition, Index, Isa, Operand, Place } from "#core";

/** What an instruction reads, writes and does to the flow, in a line: `stack.pop → x[rd]; jumps`. */
export function effectOf(isa: Isa, { reads, writes, flow }: Definition): string {
  const list = (effects: readonly { place: Place }[]): string =>
    effects.flatMap((effect) => placeText(isa, effect) ?? []).join(", ");
  const [from, to] = [list(reads), list(writes)];
  const target = flow.target ? ` to ${flow.target.name}` : "";
  const goes = {
    next: "",
    jump: `jumps${target}`,
    branch: flow.toEnd ? "may halt" : `may jump${target}`,
    indirect: "jumps to a computed address",
    halt: "halts",
    call: "calls a code unit",
  }[flow.kind];
  return [to ? `${from} → ${to}`.trim() : from, goes].filter(Boolean).join("; ");
}

function placeText(isa: Isa, effect: { place: Place }): string | undefined {
  const { place } = effect;
  if (place.kind === "operand") return (place.operand ?? (effect as Operand)).name;
  if (place.kind === "constant") return undefined;
  if (place.kind === "keyed")
    return Object.entries(isa.keyed ?? {}).find(([, each]) => each === place.keyed)?.[0];
  if (!("storage" in place)) return place.kind;
  const name = Object.keys(isa.storage).find((key) => isa.storage[key] === place.storage)!;
  const names = place.storage.kind === "registers" ? place.storage.names : undefined;
  const named = (index: Index): string | undefined =>
    typeof index === "number" ? names?.[index] : undefined;
  if (place.kind === "each") {
    return `${name}[${"name" in place.keys ? `${place.keys.name}…` : place.keys.map((key) => named(key) ?? indexText(key)).join(", ")}]`;
  }
  if (place.kind === "at") return named(place.index) ?? `${name}[${indexText(place.index)}]`;
  if (place.kind === "take") return `${name}.take(${indexText(place.index)})`;
  return place.kind === "whole" || place.kind === "memory" ? name : `${name}.${place.kind}`;
}

function indexText(index: Index): string {
  return typeof index === "object" ? index.name : String(index);
}
