/** Cobertura's XML, by its coverage-04.dtd. A folder is a package, and a file is a class. */
import { posix } from "node:path";
import { append } from "../base/lists.js";
import type { FileCoverage } from "../coverage/model.js";
import { type Tally, totalsOf } from "../coverage/totals.js";
import type { Demangle } from "../io/demangle.js";
import { packageVersion } from "../io/version.js";
import type { FileFormat, Report } from "./format.js";
import { functionNames } from "./function-names.js";
import {
  branchTally,
  type CountedLine,
  isCounted,
  lineFacts,
  linesByFunction,
  lineTally,
} from "./line-facts.js";
import { type Attributes, attributes, escapeMarkup, XML_DECLARATION } from "./markup.js";

export const cobertura: FileFormat = {
  fileName: "cobertura.xml",
  render: async (report) => document(report, await functionNames(report.coverage)),
};

function* document({ coverage, time }: Report, demangle: Demangle): Generator<string> {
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
    for (const file of files) yield classOf(file, demangle);
    yield "</classes>\n</package>\n";
  }
  yield "</packages>\n</coverage>\n";
}

function byFolder(files: FileCoverage[]): Map<string, FileCoverage[]> {
  const folders = new Map<string, FileCoverage[]>();
  for (const file of files) append(folders, posix.dirname(file.path), file);
  return folders;
}

/** With nothing to cover, nothing is missed: Cobertura itself writes 1. */
function rates({ lines, branches }: { lines: Tally; branches: Tally }): Attributes {
  const rate = ({ covered, total }: Tally): number => (total === 0 ? 1 : covered / total);
  return { "line-rate": rate(lines), "branch-rate": rate(branches) };
}

function classOf(file: FileCoverage, demangle: Demangle): string {
  const lines = lineFacts(file).filter(isCounted);
  // Readers take the last dot in a class's name for the end of its package.
  const name = posix.basename(file.path).replaceAll(".", "_");
  return `<class${attributes({ name, filename: file.path, ...rates(totalsOf([file])), complexity: 0 })}>
<methods>\n${methodsOf(file, lines, demangle)}</methods>
${linesElement(lines)}</class>\n`;
}

function methodsOf(file: FileCoverage, allLines: CountedLine[], demangle: Demangle): string {
  const seen = new Map<string, number>();
  const methods = linesByFunction(file, allLines).map((lines, i) => {
    // Readers know a method by name and signature, which the two arms of an #ifdef can share.
    const readable = demangle(file.functions[i].name);
    const repeats = seen.get(readable) ?? 0;
    seen.set(readable, repeats + 1);
    const name = repeats === 0 ? readable : `${readable} #${repeats + 1}`;
    const figures = rates({ lines: lineTally(lines), branches: branchTally(lines) });
    return `<method${attributes({ name, signature: "", ...figures })}>\n${linesElement(lines)}</method>\n`;
  });
  return methods.join("");
}

function linesElement(lines: CountedLine[]): string {
  const elements = lines.map((facts) => {
    const { covered, total } = branchTally([facts]);
    const share = `${Math.floor((100 * covered) / total)}% (${covered}/${total})`;
    const branches = total > 0 ? ` branch="true" condition-coverage="${share}"` : "";
    return `<line number="${facts.line}" hits="${facts.count}"${branches}/>\n`;
  });
  return `<lines>\n${elements.join("")}</lines>\n`;
}
