import type { Func, Variable } from "#wasm";
import type { Analysis } from "../analysis/analyse.ts";
import type { Layout } from "../machine/layout.ts";
import type { Form } from "./forms.ts";
import type { Groups } from "./groups.ts";

/** All that is decided about a program before its code is written. */
export interface Unit {
  readonly analysis: Analysis;
  readonly layout: Layout;
  /** By position. */
  readonly forms: readonly Form[];
  readonly groups: Groups;
  /** The views whose moves the host is told of. */
  readonly holders: ReadonlySet<number>;
  /** The loop of each group, which all copies of a function share. */
  readonly loops: Map<number, Func>;
  /** By cell: the value of a register, the address of a pointer, the header of a link. */
  readonly variables: readonly (Variable | undefined)[];
  /** By routine: 0 while a shared function is not active, else 1 more than the site of its call. */
  readonly returnSites: readonly Variable<"i32">[];
  /** By routine: the depth of calls at which a shared function runs. */
  readonly depths: readonly Variable<"i32">[];
}
