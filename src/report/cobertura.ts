/** Cobertura's XML, by its coverage-04.dtd. A folder is a package, and a file is a class. */
import { countBelow, groupsByKey } from "../base/lists.js";
import type { FileCoverage, LineCounts } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { type Tally, type Totals, totalsOf } from "../coverage/totals.js";
import type { Demangle } from "../io/demangle.js";
import { packageVersion } from "../io/installed.js";
import { basename, dirname } from "../io/paths.js";
import { ByteWriter, snippet } from "./byte-writer.js";
import { asOthersSeeIt, type FileFormat, type Report } from "./format.js";
import { type Attributes, attributes, escapeMarkup, XML_DECLARATION } from "./markup.js";
import { branchesByLine, type LineBranchTallies, sumOfTotals } from "./tallies.js";
import { functionNames } from "./words.js";

export const cobertura: FileFormat = {
  fileName: "cobertura.xml",
  countsOnly: true,
  render: async (report) =>
    withinLimit(
      { ...report, coverage: asOthersSeeIt(report.coverage) },
      await functionNames(report.coverage.files),
    ),
};

/** GitLab ignores a larger file. */
const GITLAB_LIMIT_BYTES = 10 * 2 ** 20;
/** Jenkins reads hits as a Java int, and takes a larger number for 0. */
const MOST_HITS = 2 ** 31 - 1;
/** The shortest that a line's element can be. */
const LINE_BYTES = '<line number="1" hits="0"/>\n'.length;

const LINE_START = snippet('<line number="');
const HITS = snippet('" hits="');
const PERCENT_TAKEN = snippet('" branch="true" condition-coverage="');
const BRANCHES_TAKEN = snippet("% (");
const BRANCHES = snippet("/");
const BRANCHES_END = snippet(')"/>\n');
const LINE_END = snippet('"/>\n');
const LINES_START = snippet("<lines>\n");
const METHOD_END = snippet("</lines>\n</method>\n");

interface FileWithTotals {
  file: FileCoverage;
  totals: Totals;
}

interface MethodStyle {
  demangle: Demangle;
  /** Whether a method lists all its lines, or only samples. */
  listsAll: boolean;
}

/** A class lists all its lines, and its methods list them again. Where that is too large, the methods list few. */
function* withinLimit(report: Report, demangle: Demangle): Generator<Uint8Array> {
  const classes = report.coverage.files.map((file) => ({ file, totals: totalsOf([file]) }));
  const mayFit = totalsOfClasses(classes).lines.total * LINE_BYTES <= GITLAB_LIMIT_BYTES;
  const full = mayFit ? upToLimit(document(report, classes, { demangle, listsAll: true })) : undefined;
  if (full) return yield* full;
  let size = 0;
  for (const piece of document(report, classes, { demangle, listsAll: false })) {
    size += piece.length;
    yield piece;
  }
  if (size > GITLAB_LIMIT_BYTES)
    report.onWarning?.(
      `cobertura: the file has ${(Math.ceil((10 * size) / 2 ** 20) / 10).toFixed(1)} MiB, and GitLab ignores one over 10 MiB. For GitLab, write one for each part of the project with --include.`,
    );
}

function upToLimit(pieces: Iterable<Uint8Array>): Uint8Array[] | undefined {
  const kept: Uint8Array[] = [];
  let size = 0;
  for (const piece of pieces) {
    size += piece.length;
    if (size > GITLAB_LIMIT_BYTES) return undefined;
    kept.push(Buffer.from(piece));
  }
  return kept;
}

function* document(
  { coverage, time }: Report,
  classes: FileWithTotals[],
  style: MethodStyle,
): Generator<Uint8Array> {
  const out = new ByteWriter();
  const totals = totalsOfClasses(classes);
  const summary = attributes({
    ...rates(totals),
    "lines-covered": totals.lines.covered,
    "lines-valid": totals.lines.total,
    "branches-covered": totals.branches.covered,
    "branches-valid": totals.branches.total,
    complexity: 0,
    version: `tsgcov ${packageVersion()}`,
    timestamp: Math.floor(time.getTime() / 1000),
  });
  out.text(`${XML_DECLARATION}<!DOCTYPE coverage SYSTEM "http://cobertura.sourceforge.net/xml/coverage-04.dtd">
<coverage${summary}>
<sources><source>${escapeMarkup(coverage.root)}</source></sources>
<packages>\n`);
  const folders = groupsByKey(classes, ({ file }) => dirname(file.path));
  for (const [folder, members] of folders) {
    const name = folder.split("/").filter(Boolean).join(".") || ".";
    out.text(
      `<package${attributes({ name, ...rates(totalsOfClasses(members)), complexity: 0 })}>\n<classes>\n`,
    );
    for (const member of members) {
      writeClass(out, member, style);
      if (out.isWorthWriting) yield out.take();
    }
    out.text("</classes>\n</package>\n");
  }
  out.text("</packages>\n</coverage>\n");
  yield out.take();
}

function totalsOfClasses(classes: readonly FileWithTotals[]): Totals {
  return sumOfTotals(classes.map(({ totals }) => totals));
}

/** With nothing to cover, nothing is missed: Cobertura itself writes 1. */
function rate({ covered, total }: Tally): number {
  return total === 0 ? 1 : covered / total;
}

function rates({ lines, branches }: Totals): Attributes {
  return { "line-rate": rate(lines), "branch-rate": rate(branches) };
}

/** A file's lines of code. The functions below know each by its position in these lists. */
type TalliedLines = LineCounts & LineBranchTallies;

function writeClass(
  out: ByteWriter,
  { file, totals }: FileWithTotals,
  { demangle, listsAll }: MethodStyle,
): void {
  const { numbers, counts } = file.lines;
  const lines = { numbers, counts, ...branchesByLine(file) };
  // Readers take the last dot in a class's name for the end of its package.
  const name = basename(file.path).replaceAll(".", "_");
  out.text(
    `<class${attributes({ name, filename: file.path, ...rates(totals), complexity: 0 })}>\n<methods>\n`,
  );
  const seen = new Map<string, number>();
  functionRanges(file).forEach(([first, last], fn) => {
    // Readers know a method by name and signature, which the two arms of an #ifdef can share.
    const readable = demangle(fn.name);
    const uses = (seen.get(readable) ?? 0) + 1;
    seen.set(readable, uses);
    const [start, end] = [countBelow(numbers, first), countBelow(numbers, last + 1)];
    writeMethodStart(out, uses === 1 ? readable : `${readable} #${uses}`, lines, start, end);
    if (listsAll) writeLines(out, lines, start, end);
    else writeSamples(out, lines, start, end);
    out.put(METHOD_END);
  });
  out.text("</methods>\n<lines>\n");
  writeLines(out, lines, 0, numbers.length);
  out.text("</lines>\n</class>\n");
}

function writeMethodStart(
  out: ByteWriter,
  name: string,
  { counts, totals, taken }: TalliedLines,
  start: number,
  end: number,
): void {
  const lines = { covered: 0, total: end - start };
  const branches = { covered: 0, total: 0 };
  for (let at = start; at < end; at++) {
    if (counts[at] > 0) lines.covered++;
    branches.covered += taken[at];
    branches.total += totals[at];
  }
  out.text(
    `<method name="${escapeMarkup(name)}" signature="" line-rate="${rate(lines)}" branch-rate="${rate(branches)}">\n`,
  );
  out.put(LINES_START);
}

/**
 * The first line that ran and the first that did not. From these Jenkins tells whether a method ran, and whether all of
 * it did.
 */
function writeSamples(out: ByteWriter, lines: TalliedLines, start: number, end: number): void {
  if (start === end) return;
  const { counts } = lines;
  writeLines(out, lines, start, start + 1);
  let other = start + 1;
  while (other < end && counts[other] > 0 === counts[start] > 0) other++;
  if (other < end) writeLines(out, lines, other, other + 1);
}

function writeLines(
  out: ByteWriter,
  { numbers, counts, totals, taken }: TalliedLines,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    out.labelled(LINE_START, numbers[at]);
    out.labelled(HITS, Math.min(counts[at], MOST_HITS));
    if (totals[at] > 0) {
      out.labelled(PERCENT_TAKEN, Math.floor((100 * taken[at]) / totals[at]));
      out.labelled(BRANCHES_TAKEN, taken[at]);
      out.labelled(BRANCHES, totals[at]);
    }
    out.put(totals[at] > 0 ? BRANCHES_END : LINE_END);
  }
}
