import type { ComponentType, VNode } from "preact";
import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import type { Catalogue } from "./protocol.ts";
import type { Page } from "./state/address.ts";
import { adoptOlderWork } from "./state/migrate.ts";
import { useOpenProgram } from "./state/navigation.ts";
import { Remote } from "./state/remote.ts";
import { ComparePage } from "./views/compare/ComparePage.tsx";
import { DebugPage } from "./views/debug/DebugPage.tsx";
import { LazyDesignPage } from "./views/design/lazy.tsx";
import { Header } from "./views/Header.tsx";
import { LessonsPage } from "./views/lessons/LessonsPage.tsx";
import { Notice, StorageNotice } from "./views/Notices.tsx";
import type { PageProps } from "./views/page.ts";
import { useFileOpener } from "./views/programs/opener.ts";

const VIEWS: Record<Page, ComponentType<PageProps>> = {
  debug: DebugPage,
  compare: ComparePage,
  design: LazyDesignPage,
  lessons: LessonsPage,
};

export function App(): VNode {
  const [catalogue, setCatalogue] = useState<Catalogue>();
  const [failure, setFailure] = useState<string>();
  useEffect(() => {
    const remote = new Remote();
    adoptOlderWork();
    remote.call("catalogue").then(
      (found) => {
        setCatalogue(found);
        remote.stop();
      },
      (error: unknown) => {
        setFailure(`The playground cannot start: ${(error as Error).message}`);
      },
    );
  }, []);
  if (catalogue) return <Site catalogue={catalogue} />;
  return (
    <>
      <Header page={undefined} />
      <Notice text={failure} />
      <p class="empty">Loading the machines…</p>
    </>
  );
}

function Site({ catalogue }: { readonly catalogue: Catalogue }): VNode {
  const open = useOpenProgram(catalogue);
  const { openFile, problem } = useFileOpener(catalogue, open);
  // A description can send the page a view that makes no sense.
  const [error, recover] = useErrorBoundary() as [Error | undefined, () => void];
  useEffect(recover, [open.serial]);
  useEffect(() => {
    document.title = `${open.program.name} · vmloom playground`;
  }, [open.program.name]);
  const View = VIEWS[open.place.page];
  return (
    <>
      <Header page={open.place.page} />
      <Notice text={catalogue.problem && `Your plugin did not load: ${catalogue.problem}`} />
      <Notice key={open.serial} text={open.notice} />
      <Notice key={problem} text={problem?.text} />
      <StorageNotice />
      {error ? (
        <Notice
          text={`This page cannot be drawn: ${error.message}. Your work is as you left it.`}
        />
      ) : (
        <View catalogue={catalogue} open={open} openFile={openFile} />
      )}
    </>
  );
}
