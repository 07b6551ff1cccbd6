// Merges what was measured with what other reports hold.
import { changed } from "../coverage/compact.js";
import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import type { PassContext } from "./context.js";

/** Paths are absolute. */
export async function joinInputs(
  measured: FileCoverage[],
  imported: readonly FileCoverage[],
  context: PassContext,
): Promise<FileCoverage[]> {
  const built = mergeFiles(measured);
  if (imported.length === 0) return context.showsSource ? withDigests(built, context) : built;
  const { fitToMerge } = await import("./listings.js");
  return mergeFiles(fitToMerge(withDigests(built, context), imported, context));
}

function withDigests(files: FileCoverage[], { verdicts }: PassContext): FileCoverage[] {
  return files.map((file) => {
    const digest = verdicts.digestOf(file.path);
    return digest === undefined ? file : changed(file, { digest });
  });
}
