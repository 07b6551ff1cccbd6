// Warns of the sources of a build that are gone, or were edited since.
import { isPseudoFile } from "../build/recorded.js";
import type { Coverage } from "../coverage/model.js";
import { FileError } from "../io/errors.js";
import { resolve } from "../io/paths.js";
import type { PassContext } from "./context.js";

export function warnOfChangedSources(
  coverage: Coverage,
  { root, measurement, sources, verdicts, problems }: PassContext,
): Coverage {
  // A file that only came from an earlier report is not expected on this disk, and an ambiguous one has its warning.
  const builtAt = new Map(measurement.sources.map((source) => [source.path, source.builtAt]));
  for (const { kind, file } of problems) if (kind === "ambiguous-source") builtAt.delete(resolve(file));
  for (const { path: file } of coverage.files) {
    const path = resolve(root, file);
    if (!builtAt.has(path) || isPseudoFile(path)) continue;
    const verdict = verdicts.of(path);
    if (verdict && verdict.state !== "edited") continue;
    const source = sources.read(path);
    if (source instanceof FileError) problems.push({ kind: "source-mismatch", file, detail: source.reason });
    else if (verdict) {
      // One that is older than the build, and too short, is more likely another file of that name.
      const kind = source.modifiedAt > builtAt.get(path)! ? "source-edited" : "source-mismatch";
      problems.push({ kind, file, detail: verdict.reason });
    }
  }
  return coverage;
}
