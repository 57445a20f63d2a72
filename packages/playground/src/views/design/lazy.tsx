/** The Design page's code is fetched only when it, or one of its lessons, is opened. */
import type { ComponentType, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

function lazy<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): ComponentType<Props> {
  let Loaded: ComponentType<Props> | undefined;
  return (props: Props): VNode => {
    const [state, setState] = useState("Loading…");
    useEffect(() => {
      load().then(
        (component) => {
          Loaded = component;
          setState("");
        },
        () => {
          setState("This page did not load. Reload to try again.");
        },
      );
    }, []);
    return Loaded ? <Loaded {...props} /> : <p class="empty">{state}</p>;
  };
}

export const LazyDesignPage = lazy(async () => (await import("./DesignPage.tsx")).DesignPage);
export const LazyDesignWorkspace = lazy(
  async () => (await import("./DesignWorkspace.tsx")).DesignWorkspace,
);
