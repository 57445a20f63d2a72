import type { Catalogue } from "../protocol.ts";
import type { Open } from "../state/navigation.ts";

export interface PageProps {
  readonly catalogue: Catalogue;
  readonly open: Open;
  /** Saves the program in a file as a new one, and goes to it. */
  readonly openFile: (file: File) => void;
}
