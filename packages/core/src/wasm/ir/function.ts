import { Body } from "./body.ts";
import type { Place, Type } from "./expression.ts";
import type { TypeName } from "./opcodes.ts";

type Types = readonly TypeName[];
type Declared = readonly { readonly type: TypeName }[];
type NamesOf<Ts extends Declared> = { -readonly [K in keyof Ts]: Ts[K]["type"] };
export type Places<Ts extends Types> = { -readonly [K in keyof Ts]: Place<Ts[K]> };

/** A function belongs to no module: a module holds its exports and whatever they call. */
export interface Func<Params extends Types = Types, Results extends Types = Types> {
  readonly name: string;
  readonly params: Params;
  readonly results: Results;
  /** Builds the body on first use. A function that the host supplies has none. */
  readonly body?: () => Body;
}

/** A parameter with a name for listings. */
export function param<T extends TypeName>(name: string, { type }: Type<T>): Parameter<T> {
  return { type, label: name };
}

export interface Parameter<T extends TypeName = TypeName> {
  readonly type: T;
  readonly label?: string;
}

/** Defines a function. `build` runs once, when a module first needs the code. */
export function func<const P extends readonly Parameter[], const R extends Declared>(
  name: string,
  params: P,
  results: R,
  build: (f: Body, ...params: Places<NamesOf<P>>) => void,
): Func<NamesOf<P>, NamesOf<R>> {
  const signature = hostFunc(name, params, results);
  let built: Body | undefined;
  const body = (): Body => {
    if (built) return built;
    const f = new Body(name, params, signature.results);
    build(f, ...(f.params as Places<NamesOf<P>>));
    f.finish();
    return (built = f);
  };
  return { ...signature, body };
}

/** Declares a JavaScript function, which is supplied by name when a module is instantiated. */
export function hostFunc<const P extends Declared, const R extends Declared>(
  name: string,
  params: P,
  results: R,
): Func<NamesOf<P>, NamesOf<R>> {
  return {
    name,
    params: params.map(({ type }) => type) as NamesOf<P>,
    results: results.map(({ type }) => type) as NamesOf<R>,
  };
}
