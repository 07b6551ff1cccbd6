/** What to test next: as a compiler's warnings for an editor, and as JSON for a program. */
import { SPACE } from "../base/ascii.js";
import { cached, countBelow } from "../base/lists.js";
import { printable } from "../base/words.js";
import { rangeText } from "../coverage/missing.js";
import type { FileCoverage } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import type { Demangle } from "../io/demangle.js";
import { currentFolder, relative, resolve } from "../io/paths.js";
import { inLargePieces } from "../io/pieces.js";
import { type Gap, gapsOf, type Status } from "../review/gaps.js";
import type { LineRange } from "../source/markers.js";
import type { FileFormat, Report } from "./format.js";
import { advice, missWords } from "./gap-words.js";
import { quoteOf, type Quoter, quoterFor } from "./outcome-words.js";
import { shiftWords } from "./shift-words.js";
import { locate, readShownSource, type ShownSource } from "./shown-source.js";
import { functionNames, inBackticks } from "./words.js";

export const gaps: FileFormat = {
  render: async (report) => inLargePieces(warnings(await entriesOf(report, false))),
};

export const gapsJson: FileFormat = {
  fileName: "gaps.json",
  namesTests: true,
  render: async (report) => inLargePieces(document(await entriesOf(report, true))),
};

function* warnings(entries: Iterable<GapEntry>): Generator<string> {
  for (const { path, line, column, words } of entries)
    yield `${printable(path)}:${line}:${column}: warning: ${words}\n`;
}

function* document(entries: Iterable<GapEntry>): Generator<string> {
  yield `{"version":${VERSION},"gaps":[`;
  let separator = "\n";
  for (const entry of entries) {
    yield separator + JSON.stringify(entry);
    separator = ",\n";
  }
  yield "\n]}\n";
}

const VERSION = 1;

interface GapEntry {
  /** From the working folder, as editors expect. */
  path: string;
  line: number;
  /** In bytes, from 1. */
  column: number;
  endLine: number;
  kind: Gap["kind"];
  function: string | null;
  words: string;
  status: Status;
  tests: string[];
}

async function entriesOf(report: Report, namesTests: boolean): Promise<Iterable<GapEntry>> {
  // A function that was lost may be in the baseline alone.
  const lost = Array.from(report.comparison?.lost ?? [], ([path, { functions }]) => ({ path, functions }));
  return entriesByFile(report, namesTests, await functionNames([...report.coverage.files, ...lost]));
}

function* entriesByFile(report: Report, namesTests: boolean, demangle: Demangle): Generator<GapEntry> {
  const { coverage, sourceEncoding } = report;
  for (const { file, gaps } of gapsOf(report)) {
    const path = relative(currentFolder(), resolve(coverage.root, file.path));
    const source = readShownSource(coverage, file.path, sourceEncoding);
    const quoter = quoterFor(file, source, inBackticks);
    const testsOf = namesTests && file.tests ? testFinder(file) : () => [];
    const entries = gaps.map((gap): GapEntry => {
      const { line, endLine, kind, owner, status } = gap;
      const name = owner ? demangle(owner.name) : null;
      const span = gap.kind === "function" ? undefined : gap.kind === "line" ? gap.span : gap.outcome.span;
      const column = span?.column ?? indentOf(source, line) + 1;
      return {
        path,
        line,
        column,
        endLine,
        kind,
        function: name,
        words: wordsOf(gap, name, quoter),
        status,
        tests: testsOf(gap),
      };
    });
    entries.sort((a, b) => a.line - b.line || a.column - b.column);
    // Instances of a template that are counted apart have the same gaps.
    yield* new Map(entries.map((entry) => [`${entry.line}:${entry.column} ${entry.words}`, entry])).values();
  }
}

function wordsOf(gap: Gap, name: string | null, quoter: Quoter): string {
  const isLost = gap.status === "lost";
  if (gap.kind === "function") {
    const ifLost = gap.isCompiled ? "no longer runs in any test" : "is no longer compiled";
    const otherwise = gap.isCompiled ? "never ran" : "was never compiled";
    return `${inBackticks(name!)} ${isLost ? ifLost : otherwise}`;
  }
  if (gap.kind !== "line") {
    const { branch, condition } = gap.outcome;
    return isLost
      ? shiftWords(branch ?? condition!, "lost", quoter) + advice(condition, quoter)
      : missWords(gap.outcome, quoter);
  }
  const extent = gap.span && quoter.source && locate(quoter.source, gap.span);
  if (gap.span) return `${extent ? quoteOf(extent, quoter) : "a part of this line"} never ran`;
  const isOne = gap.line === gap.endLine;
  const fact = isLost ? `no longer ${isOne ? "runs" : "run"} in any test` : "never ran";
  return `${isOne ? "line" : "lines"} ${rangeText([gap.line, gap.endLine])} ${fact}`;
}

function indentOf(source: ShownSource | undefined, line: number): number {
  if (!source || line >= source.lineStarts.length) return 0;
  const { bytes, lineStarts } = source;
  for (let at = lineStarts[line - 1]; at < lineStarts[line]; at++)
    if (bytes[at] > SPACE) return at - lineStarts[line - 1];
  return 0;
}

/** Gives the tests that reach a gap's line, or else its function. The nearest test is the one to start from. */
function testFinder(file: FileCoverage): (gap: Gap) => string[] {
  const { names, groups } = file.tests!;
  const groupOf = new Map(groups.flatMap((group) => group.lines.map((line) => [line, group] as const)));
  const lines = [...groupOf.keys()].sort((a, b) => a - b);
  const ranges = functionRanges(file);
  const testsIn = ([first, last]: LineRange): string[] => {
    const within = new Set(
      lines.slice(countBelow(lines, first), countBelow(lines, last + 1)).map((line) => groupOf.get(line)!),
    );
    return [...new Set([...within].flatMap(({ tests }) => tests))]
      .sort((a, b) => a - b)
      .map((test) => names[test]);
  };
  const ofFunctions = new Map<LineRange, string[]>();
  return (gap) => {
    const line = "outcome" in gap ? gap.outcome.line : gap.line;
    const range = gap.owner && ranges.get(gap.owner);
    return groupOf.has(line) || !range
      ? testsIn([line, line])
      : cached(ofFunctions, range, () => testsIn(range));
  };
}
