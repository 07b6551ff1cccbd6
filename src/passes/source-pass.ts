import { exclude } from "../coverage/exclude.js";
import type { FileCoverage, FunctionCoverage } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { FileBuffer } from "../io/buffer.js";
import { FileError } from "../io/errors.js";
import { decodeText, lineCount } from "../io/text.js";
import { languageOf } from "../source/comments.js";
import { findMarkers, type LineRange, mayHoldMarkers } from "../source/markers.js";
import type { Problem } from "../build/problem.js";

const COMPILER_INPUT = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|f|f\d\d)$/i;

export interface SourceRules {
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
    if (markers && mayHoldMarkers(bytes)) file = this.applyMarkers(file, decodeText(bytes));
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

  private applyMarkers(file: FileCoverage, text: string): FileCoverage {
    const { functions, unmatched, ...ranges } = findMarkers(text, languageOf(file.path));
    for (const { line, marker } of unmatched) {
      const detail = `${marker} has no ${marker.endsWith("START") ? "STOP" : "START"}`;
      this.problems.push({ kind: "marker", file: `${file.path}:${line}`, detail });
    }
    const marked = markedFunctions(file, functions);
    return exclude(file, { ...ranges, functions: (fn) => marked.has(fn) });
  }
}

/** For each marker's line, the innermost functions around it; failing that, those that start on the next. */
function markedFunctions(file: FileCoverage, lines: readonly number[]): Set<FunctionCoverage> {
  const ranges = functionRanges(file);
  return new Set(
    lines.flatMap((line) => {
      const around = file.functions.filter((fn) => fn.line <= line && line <= ranges.get(fn)![1]);
      const start = around.at(-1)?.line ?? line + 1;
      return (around.length > 0 ? around : file.functions).filter((fn) => fn.line === start);
    }),
  );
}

/** Lines are counted only in what `#line` points to, such as a grammar. For the compiler's own input, the size must do. */
function hasLine(path: string, bytes: Buffer, line: number): boolean {
  if (line <= bytes.length && COMPILER_INPUT.test(path)) return true;
  return lineCount(decodeText(bytes)) >= line;
}
