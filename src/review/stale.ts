// Finds the sources whose counts are of another text. A report shows such counts, but a review cannot go by them.
import { append } from "../base/lists.js";
import { digestOf } from "../coverage/digest.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { resolve } from "../io/paths.js";
import { isCompilerInput } from "../source/languages.js";
import type { SourceStore, SourceText } from "../source/store.js";
import { definitionsIn } from "./code-lines.js";
import { type IsBuilt, naming } from "./review.js";

/** A doubt, if any of the files at `paths` was edited after it was measured. */
export function staleCounts(
  { root, files }: Coverage,
  paths: ReadonlySet<string>,
  isBuilt: IsBuilt,
  store: SourceStore,
): string[] {
  const isStale = (file: FileCoverage): boolean => {
    const source = store.get(resolve(root, file.path));
    if (!source) return false;
    return file.digest
      ? file.digest !== digestOf(source.bytes)
      : !isBuilt(file) && hasMoved(file, source, store);
  };
  return naming(
    files.filter((file) => paths.has(file.path) && isStale(file)).map(({ path }) => path),
    (list) => `the counts of ${list} are older than the text. Build and run the tests again.`,
  );
}

/** Another tool's report has no digest. It may still put a function where the text has none. */
function hasMoved({ lines, functions }: FileCoverage, source: SourceText, store: SourceStore): boolean {
  const definitions = isCompilerInput(source.path) ? definitionsIn(source, store) : undefined;
  if (!definitions) return false;
  if ((lines.numbers.at(-1) ?? 0) > source.text.split("\n").length) return true;
  const byName = new Map<string, typeof definitions>();
  for (const definition of definitions) append(byName, definition.name, definition);
  return functions.some(({ name, line }) =>
    byName.get(name)?.every(({ firstLine, endLine }) => line < firstLine || line > endLine),
  );
}
