const ids = new WeakMap<object, number>();
let nextId = 0;

/** A number for an object, so that a key made of text can name it. */
export function idOf(thing: object | undefined): number {
  if (!thing) return -1;
  let id = ids.get(thing);
  if (id === undefined) ids.set(thing, (id = nextId++));
  return id;
}
