// The counts of a source's lines, from the regions of all functions that lie in it. Regions nest, and at each place the
// innermost one counts. So a source is first cut into segments, each of which belongs to one region or to none.
import { APOSTROPHE, BACKSLASH, HASH, QUOTE, SLASH, SPACE, STAR } from "../../base/ascii.js";
import { type FileCoverage, type LineCounts, modelCount, type Span } from "../../coverage/model.js";
import { GAP, isEmpty, type Region, SKIPPED } from "../../llvm/regions.js";
import { WORD_BYTES } from "../../source/c/lexer.js";
import type { CodeText } from "./text.js";

/** A stretch of the source, which runs up to the start of the next segment. */
interface Segment {
  line: number;
  column: number;
  region: Region | undefined;
  /** Whether its region starts here, and does not merely go on after an inner one. */
  isEntry: boolean;
}

function hasCount(region: Region | undefined): region is Region {
  return region !== undefined && region.kind !== SKIPPED;
}

/**
 * This sorts `regions` in place. Regions of one span are summed, as they come from the instances of a template or the
 * calls of a macro.
 */
function segmentsOf(regions: Region[]): Segment[] {
  regions.sort(
    (a, b) =>
      a.line - b.line ||
      a.column - b.column ||
      b.endLine - a.endLine ||
      b.endColumn - a.endColumn ||
      a.kind - b.kind,
  );
  const segments: Segment[] = [];
  const open: Region[] = [];
  const add = (line: number, column: number, region: Region | undefined, isEntry: boolean): void => {
    const last = segments.at(-1);
    if (last && last.line === line && last.column === column) segments.pop();
    segments.push({ line, column, region, isEntry });
  };
  const hasEnded = (region: Region | undefined, line: number, column: number): boolean =>
    region !== undefined && (region.endLine - line || region.endColumn - column) <= 0;
  const closeUpTo = (line: number, column: number): void => {
    while (hasEnded(open.at(-1), line, column)) {
      const { endLine, endColumn } = open.pop()!;
      while (hasEnded(open.at(-1), endLine, endColumn)) open.pop();
      add(endLine, endColumn, open.at(-1), false);
    }
  };
  for (let i = 0; i < regions.length;) {
    let region = regions[i++];
    for (; i < regions.length && haveSameSpan(regions[i], region); i++)
      if (regions[i].kind === region.kind && regions[i].count > 0)
        region = { ...region, count: region.count + regions[i].count };
    closeUpTo(region.line, region.column);
    const { line, column, kind } = region;
    if (!isEmpty(region)) open.push(region);
    // An empty region is an empty line, or a system header's macro, which counts as what is around it. As in
    // llvm-cov, one with nothing around it lasts up to the next region, and the last of a source counts as skipped.
    const isSkipped = kind === SKIPPED || (isEmpty(region) && i === regions.length);
    add(
      line,
      column,
      kind === SKIPPED ? region : isSkipped ? { ...region, kind: SKIPPED } : (open.at(-1) ?? region),
      kind !== GAP,
    );
    if (isEmpty(region) && isSkipped) segments.push({ line, column, region: open.at(-1), isEntry: false });
  }
  closeUpTo(Infinity, 0);
  return segments;
}

export function haveSameSpan(a: Span, b: Span): boolean {
  return a.line === b.line && a.column === b.column && a.endLine === b.endLine && a.endColumn === b.endColumn;
}

/**
 * llvm-cov's rule: a line ran as often as the region that is open at its start, or any that starts on it. Only `raw`
 * keeps its faults around the empty regions of a system header's macros.
 */
export function linesByRegion(regions: Region[], raw = false): LineCounts {
  const segments = segmentsOf(
    raw ? regions : regions.filter((region) => region.kind === SKIPPED || !isEmpty(region)),
  );
  const lines: LineCounts = { numbers: [], counts: [] };
  let around: Region | undefined;
  for (let i = 0, line = 0; i < segments.length;) {
    line = hasCount(around) ? line + 1 : segments[i].line;
    const first = segments[i];
    let count = hasCount(around) ? around.count : 0;
    let isCode =
      hasCount(around) && !(first.line === line && first.isEntry && first.region?.kind === SKIPPED);
    for (; i < segments.length && segments[i].line === line; i++) {
      around = segments[i].region;
      if (!segments[i].isEntry || !hasCount(around)) continue;
      isCode = true;
      if (around.kind !== GAP) count = Math.max(count, around.count);
    }
    if (!isCode) continue;
    lines.numbers.push(line);
    lines.counts.push(modelCount(count));
  }
  return lines;
}

type WrittenLines = Pick<FileCoverage, "lines" | "missedSpans" | "ranSpans">;

export interface LineOptions {
  /**
   * For C and C++, where a line of nothing but braces, `else` or a comment is no code. Other languages keep such lines.
   */
  isC: boolean;
  /** Whether to list the parts of each line that has several. */
  listsParts: boolean;
}

/** A line ran as often as any of the code that is written on it. */
export function linesByText(
  regions: Region[],
  text: CodeText,
  { isC, listsParts }: LineOptions,
): WrittenLines {
  const segments = segmentsOf(regions);
  const { bytes, lineStarts } = text;
  const lines: LineCounts = { numbers: [], counts: [] };
  const parts = { missedSpans: [] as Span[], ranSpans: [] as Span[] };
  /** The parts of the latest line so far: the start, end and count of each. */
  const pending: number[] = [];
  const endLine = (): void => {
    for (let at = 0; pending.length > 3 && at < pending.length; at += 3) {
      let [start, end] = [pending[at], pending[at + 1]];
      while (bytes[start] <= SPACE) start++;
      while (bytes[end - 1] <= SPACE || bytes[end - 1] === BACKSLASH) end--;
      (pending[at + 2] > 0 ? parts.ranSpans : parts.missedSpans).push(text.spanOf({ start, end }));
    }
    pending.length = 0;
  };
  for (let i = 0; i + 1 < segments.length; i++) {
    const { region, line: first, column } = segments[i];
    if (!hasCount(region) || region.kind === GAP) continue;
    const next = segments[i + 1];
    const count = modelCount(region.count);
    const limit = text.offsetOf(next.line, next.column);
    for (let line = first, start = text.offsetOf(first, column); start < limit; line++) {
      const end = line < next.line && line < lineStarts.length ? lineStarts[line] : limit;
      if (isC ? holdsCode(text, start, end) : holdsText(bytes, start, end)) {
        const last = lines.numbers.length - 1;
        if (last >= 0 && lines.numbers[last] === line)
          lines.counts[last] = Math.max(lines.counts[last], count);
        else {
          if (listsParts) endLine();
          lines.numbers.push(line);
          lines.counts.push(count);
        }
        if (listsParts) pending.push(start, end, count);
      }
      start = end;
    }
  }
  endLine();
  return parts.missedSpans.length + parts.ranSpans.length > 0 ? { lines, ...parts } : { lines };
}

function holdsText(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > SPACE) return true;
  return false;
}

/**
 * Whether a part of one line has a name or a literal. Punctuation does nothing by itself, and nor do `else` and `do`.
 */
function holdsCode(text: CodeText, start: number, end: number): boolean {
  const { bytes } = text;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= SPACE) continue;
    if (byte === QUOTE || byte === APOSTROPHE) return true;
    if (WORD_BYTES[byte]) {
      const idle = text.isWordAt(at, "else") ? 4 : text.isWordAt(at, "do") ? 2 : 0;
      if (idle === 0) return true;
      at += idle - 1;
    } else if (byte === HASH) return false;
    else if (byte === SLASH && bytes[at + 1] === SLASH) return false;
    else if (byte === SLASH && bytes[at + 1] === STAR) {
      for (at += 3; at < end && !(bytes[at] === SLASH && bytes[at - 1] === STAR);) at++;
    }
  }
  return false;
}
