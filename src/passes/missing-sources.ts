// Warns of the sources of a build that are gone, or are too short for their counts.
import type { Coverage } from "../coverage/model.js";
import { FileError } from "../io/errors.js";
import { resolve } from "../io/paths.js";
import { lineCount } from "../io/text.js";
import type { SourceText } from "../source/store.js";
import type { PassContext } from "./context.js";

const COMPILER_INPUT = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|f|f\d\d)$/i;

export function warnOfMissingSources(
  coverage: Coverage,
  { root, measurement, sources, problems }: PassContext,
): Coverage {
  // A file that only came from an earlier report is not expected on this disk, and an ambiguous one has its warning.
  const expected = new Set(measurement.sources.map(({ path }) => path));
  for (const { kind, file } of problems) if (kind === "ambiguous-source") expected.delete(resolve(file));
  for (const file of coverage.files) {
    const path = resolve(root, file.path);
    if (!expected.has(path) || path.endsWith(">")) continue;
    const source = sources.read(path);
    const last = file.lines.numbers.at(-1) ?? 0;
    if (source instanceof FileError)
      problems.push({ kind: "source-mismatch", file: file.path, detail: source.reason });
    else if (!hasLine(source, last))
      problems.push({
        kind: "source-mismatch",
        file: file.path,
        detail: `has counts for line ${last}, past its end`,
      });
  }
  return coverage;
}

/** Lines are counted only in what `#line` points to, such as a grammar. For the compiler's own input, the size must do. */
function hasLine(source: SourceText, line: number): boolean {
  return (line <= source.bytes.length && COMPILER_INPUT.test(source.path)) || lineCount(source.text) >= line;
}
