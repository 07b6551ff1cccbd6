import { exclude } from "../coverage/exclude.js";
import type { FileCoverage } from "../coverage/model.js";
import { FileBuffer } from "../io/buffer.js";
import { FileError } from "../io/errors.js";
import { decodeText, lineCount } from "../io/text.js";
import { findMarkers, type LineRange, type MarkerOptions, mayHoldMarkers } from "../source/markers.js";
import type { Problem } from "../build/problem.js";
import { applyMarkers } from "./markers.js";

const COMPILER_INPUT = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|f|f\d\d)$/i;

export interface SourceRules extends MarkerOptions {
  markers: boolean;
  excludeLines: readonly RegExp[];
  excludeBranches: readonly RegExp[];
}

/** Applies what only the text of a source can say: markers, and patterns for lines and branches. */
export class SourcePass {
  private readonly buffer = new FileBuffer();

  constructor(
    private readonly rules: SourceRules,
    private readonly problems: Problem[],
  ) {}

  /** `path` is the source on disk. It is `expected` there unless the file only came from an earlier report. */
  apply(file: FileCoverage, path: string, expected: boolean): FileCoverage {
    const bytes = this.read(file, path, expected);
    if (!bytes) return file;
    const { markers, excludeLines, excludeBranches } = this.rules;
    if (markers && mayHoldMarkers(bytes, this.rules))
      file = applyMarkers(file, findMarkers(decodeText(bytes), file.path, this.rules), this.problems);
    if (excludeLines.length + excludeBranches.length === 0) return file;
    const lines = decodeText(bytes).split("\n");
    const matching = (patterns: readonly RegExp[]): LineRange[] =>
      file.lines.numbers
        .filter((line) => patterns.some((pattern) => pattern.test(lines[line - 1] ?? "")))
        .map((line) => [line, line]);
    return exclude(file, { lines: matching(excludeLines), branches: matching(excludeBranches) });
  }

  private read(file: FileCoverage, path: string, expected: boolean): Buffer | undefined {
    const mismatch = (detail: string): void =>
      void (expected && this.problems.push({ kind: "source-mismatch", file: file.path, detail }));
    try {
      const bytes = this.buffer.read(path);
      const last = file.lines.numbers.at(-1) ?? 0;
      if (expected && !hasLine(path, bytes, last)) mismatch(`has counts for line ${last}, past its end`);
      return bytes;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      if (!path.endsWith(">")) mismatch(error.reason);
      return undefined;
    }
  }
}

/** Lines are counted only in what `#line` points to, such as a grammar. For the compiler's own input, the size must do. */
function hasLine(path: string, bytes: Buffer, line: number): boolean {
  if (line <= bytes.length && COMPILER_INPUT.test(path)) return true;
  return lineCount(decodeText(bytes)) >= line;
}
