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
  return mergeFiles(fitToMerge(await withDigests(built, context), imported, context));
}

/** A source that was edited after the build gets none, as the text that its counts belong to is gone. */
async function withDigests(files: FileCoverage[], { verdicts }: PassContext): Promise<FileCoverage[]> {
  const { digestOf } = await import("../coverage/digest.js");
  return files.map((file) => {
    const source = verdicts.textAsCompiled(file.path);
    return source ? changed(file, { digest: digestOf(source.bytes) }) : file;
  });
}
