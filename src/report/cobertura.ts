/** Cobertura's XML, by its coverage-04.dtd. A folder is a package, and a file is a class. */
import { append } from "../base/lists.js";
import type { FileCoverage } from "../coverage/model.js";
import { type Tally, totalsOf } from "../coverage/totals.js";
import type { Demangle } from "../io/demangle.js";
import { packageVersion } from "../io/installed.js";
import { basename, dirname } from "../io/paths.js";
import { asOthersSeeIt, type FileFormat, type Report } from "./format.js";
import {
  branchTally,
  type CountedLine,
  isCounted,
  lineFacts,
  linesByFunction,
  lineTally,
} from "./line-facts.js";
import { type Attributes, attributes, escapeMarkup, XML_DECLARATION } from "./markup.js";
import { functionNames } from "./words.js";

export const cobertura: FileFormat = {
  fileName: "cobertura.xml",
  countsOnly: true,
  render: async (report) =>
    withinLimit(
      { ...report, coverage: asOthersSeeIt(report.coverage) },
      await functionNames(report.coverage),
    ),
};

/** GitLab ignores a larger file. */
const GITLAB_LIMIT_BYTES = 10 * 2 ** 20;
/** Jenkins reads hits as a Java int, and takes a larger number for 0. */
const MOST_HITS = 2 ** 31 - 1;
/** The shortest that a line's element can be. */
const LINE_BYTES = '<line number="1" hits="0"/>\n'.length;

/** Gives the elements of a method's lines. */
type MethodLines = (lines: CountedLine[]) => string;

/** A class lists all its lines, and its methods list them again. Where that is too large, the methods list few. */
function* withinLimit(report: Report, demangle: Demangle): Generator<string> {
  const mayFit = totalsOf(report.coverage.files).lines.total * LINE_BYTES <= GITLAB_LIMIT_BYTES;
  const full = mayFit ? upToLimit(document(report, demangle, linesElement)) : undefined;
  if (full) return yield* full;
  let size = 0;
  for (const piece of document(report, demangle, sampleLinesElement)) {
    size += Buffer.byteLength(piece);
    yield piece;
  }
  if (size > GITLAB_LIMIT_BYTES)
    report.onWarning?.(
      `cobertura: the file has ${(Math.ceil((10 * size) / 2 ** 20) / 10).toFixed(1)} MiB, and GitLab ignores one over 10 MiB. For GitLab, write one for each part of the project with --include.`,
    );
}

function upToLimit(pieces: Iterable<string>): string[] | undefined {
  const kept: string[] = [];
  let size = 0;
  for (const piece of pieces) {
    size += Buffer.byteLength(piece);
    if (size > GITLAB_LIMIT_BYTES) return undefined;
    kept.push(piece);
  }
  return kept;
}

function* document(
  { coverage, time }: Report,
  demangle: Demangle,
  methodLines: MethodLines,
): Generator<string> {
  const totals = totalsOf(coverage.files);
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
  yield `${XML_DECLARATION}<!DOCTYPE coverage SYSTEM "http://cobertura.sourceforge.net/xml/coverage-04.dtd">
<coverage${summary}>
<sources><source>${escapeMarkup(coverage.root)}</source></sources>
<packages>\n`;
  for (const [folder, files] of byFolder(coverage.files)) {
    const name = folder.split("/").filter(Boolean).join(".") || ".";
    yield `<package${attributes({ name, ...rates(totalsOf(files)), complexity: 0 })}>\n<classes>\n`;
    for (const file of files) yield classOf(file, demangle, methodLines);
    yield "</classes>\n</package>\n";
  }
  yield "</packages>\n</coverage>\n";
}

function byFolder(files: FileCoverage[]): Map<string, FileCoverage[]> {
  const folders = new Map<string, FileCoverage[]>();
  for (const file of files) append(folders, dirname(file.path), file);
  return folders;
}

/** With nothing to cover, nothing is missed: Cobertura itself writes 1. */
function rates({ lines, branches }: { lines: Tally; branches: Tally }): Attributes {
  const rate = ({ covered, total }: Tally): number => (total === 0 ? 1 : covered / total);
  return { "line-rate": rate(lines), "branch-rate": rate(branches) };
}

function classOf(file: FileCoverage, demangle: Demangle, methodLines: MethodLines): string {
  const lines = lineFacts(file).filter(isCounted);
  // Readers take the last dot in a class's name for the end of its package.
  const name = basename(file.path).replaceAll(".", "_");
  return `<class${attributes({ name, filename: file.path, ...rates(totalsOf([file])), complexity: 0 })}>
<methods>\n${methodsOf(file, lines, demangle, methodLines)}</methods>
${linesElement(lines)}</class>\n`;
}

function methodsOf(
  file: FileCoverage,
  allLines: CountedLine[],
  demangle: Demangle,
  methodLines: MethodLines,
): string {
  const seen = new Map<string, number>();
  const methods = linesByFunction(file, allLines).map((lines, i) => {
    // Readers know a method by name and signature, which the two arms of an #ifdef can share.
    const readable = demangle(file.functions[i].name);
    const repeats = seen.get(readable) ?? 0;
    seen.set(readable, repeats + 1);
    const name = repeats === 0 ? readable : `${readable} #${repeats + 1}`;
    const figures = rates({ lines: lineTally(lines), branches: branchTally(lines) });
    return `<method${attributes({ name, signature: "", ...figures })}>\n${methodLines(lines)}</method>\n`;
  });
  return methods.join("");
}

/** One line that ran and one that did not. From these Jenkins tells whether a method ran, and whether all of it did. */
function sampleLinesElement(lines: CountedLine[]): string {
  const samples = [lines.find(({ count }) => count > 0), lines.find(({ count }) => count === 0)];
  return linesElement(lines.filter((line) => samples.includes(line)));
}

function linesElement(lines: CountedLine[]): string {
  const elements = lines.map((facts) => {
    const { covered, total } = branchTally([facts]);
    const share = `${Math.floor((100 * covered) / total)}% (${covered}/${total})`;
    const branches = total > 0 ? ` branch="true" condition-coverage="${share}"` : "";
    return `<line number="${facts.line}" hits="${Math.min(facts.count, MOST_HITS)}"${branches}/>\n`;
  });
  return `<lines>\n${elements.join("")}</lines>\n`;
}
