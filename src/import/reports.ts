import type { FileCoverage } from "../coverage/model.js";
import { readBounded } from "../io/bounded.js";
import { ancestorsOf, dirname, isAbsolute, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { decodeText } from "../io/text.js";
import { realPath } from "../io/walk.js";
import { FormatError } from "../wire/error.js";
import { MAX_REPORT_BYTES } from "../wire/limits.js";
import { magicOf } from "../wire/reader.js";
import { decodeName } from "../wire/text.js";
import { mapped, type Move, withSlashes } from "../build/recorded.js";
import { parseJsonReport } from "./json.js";
import { parseLcov } from "./lcov.js";

/** An lcov file or a JSON report. Its paths are as it gave them, so may be relative. */
export interface ImportedReport {
  /** The folder that the report itself is in. */
  folder: string;
  /** The root that it names, which may be another machine's. */
  root?: string;
  files: FileCoverage[];
}

/** Tells the two formats apart by content. Throws a `FormatError` or a `FileError`. */
export function readReport(path: string): ImportedReport {
  const bytes = readBounded(path, MAX_REPORT_BYTES);
  const magic = magicOf(bytes);
  if (magic) throw new FormatError(path, `a ${magic} file, whose name must end in .${magic}`);
  const text = decodeText(bytes, decodeName);
  // A job that failed leaves such a file, and passing over it would hide the loss.
  if (!/\S/.test(text)) throw new FormatError(path, "it is empty");
  const folder = realPath(dirname(resolve(path)));
  return /^\s*[{[]/.test(text)
    ? { folder, ...parseJsonReport(text, path) }
    : { folder, files: parseLcov(text, path) };
}

const SAMPLE = 20;

/**
 * The folder that a report's relative paths start from: where most of its sources are found, or else
 * `preferred`. Undefined when it has no such paths.
 */
export function baseOf(report: ImportedReport, preferred?: string): string | undefined {
  const relative = report.files.map(({ path }) => withSlashes(path)).filter((path) => !isAbsolute(path));
  if (relative.length === 0) return undefined;
  const sample = relative.slice(0, SAMPLE);
  const named = report.root !== undefined && isAbsolute(report.root) ? resolve(report.root) : undefined;
  const bases = [preferred, named, process.cwd(), ...ancestorsOf(report.folder)].filter(
    (base) => base !== undefined,
  );
  const found = bases.map((base) => sample.filter((path) => isFile(resolve(base, path))).length);
  // Shards from several checkouts are one project, so any sign of the preferred folder settles it.
  return preferred !== undefined && found[0] > 0 ? preferred : bases[found.indexOf(Math.max(...found))];
}

/** The report's files by their absolute paths. */
export function placeFiles(
  report: ImportedReport,
  base: string | undefined,
  pathMap: readonly Move[],
): FileCoverage[] {
  return report.files.map((file) => {
    const written = withSlashes(file.path);
    const plain = resolve(base ?? "/", written);
    const path =
      mapped(written, pathMap) ?? mapped(plain, pathMap) ?? (isAbsolute(written) ? realPath(plain) : plain);
    return { ...file, path };
  });
}
