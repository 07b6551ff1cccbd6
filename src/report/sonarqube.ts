/** SonarQube's generic coverage format, which knows lines and their branches. */
import { someOf } from "../base/words.js";
import type { FileCoverage } from "../coverage/model.js";
import { readSourceBytes } from "../io/text.js";
import { ByteWriter, snippet } from "./byte-writer.js";
import type { FileFormat, Report } from "./format.js";
import { attributes, XML_DECLARATION } from "./markup.js";
import { lineCountOf, shownSource } from "./shown-source.js";
import { branchesByLine } from "./tallies.js";

export const sonarqube: FileFormat = { fileName: "sonarqube.xml", countsOnly: true, render };

const LINE_START = snippet('<lineToCover lineNumber="');
const COVERED = snippet('" covered="true');
const NOT_COVERED = snippet('" covered="false');
const BRANCHES = snippet('" branchesToCover="');
const BRANCHES_TAKEN = snippet('" coveredBranches="');
const LINE_END = snippet('"/>\n');

function* render({ coverage, onWarning }: Report): Generator<Uint8Array> {
  const out = new ByteWriter();
  out.text(`${XML_DECLARATION}<coverage version="1">\n`);
  const cut: string[] = [];
  for (const file of coverage.files) {
    // SonarQube refuses the whole report for one line that a file does not have, which `#line` can produce.
    const source = readSourceBytes(coverage.root, file.path);
    const lastLine = source ? Math.max(1, lineCountOf(shownSource(source))) : Infinity;
    out.text(`<file${attributes({ path: file.path })}>\n`);
    if (writeLines(out, file, lastLine) < file.lines.numbers.length) cut.push(file.path);
    out.text("</file>\n");
    if (out.isWorthWriting) yield out.take();
  }
  out.text("</coverage>\n");
  yield out.take();
  if (cut.length > 0)
    onWarning?.(
      `sonarqube: lines that their source does not have are left out, as SonarQube would refuse the report: ${someOf(cut)}`,
    );
}

/** Gives how many lines it wrote. */
function writeLines(out: ByteWriter, file: FileCoverage, lastLine: number): number {
  const { numbers, counts } = file.lines;
  const { totals, taken } = branchesByLine(file);
  let written = 0;
  for (let at = 0; at < numbers.length && numbers[at] <= lastLine; at++) {
    if (numbers[at] < 1) continue;
    out.labelled(LINE_START, numbers[at]);
    out.put(counts[at] > 0 ? COVERED : NOT_COVERED);
    if (totals[at] > 0) {
      out.labelled(BRANCHES, totals[at]);
      out.labelled(BRANCHES_TAKEN, taken[at]);
    }
    out.put(LINE_END);
    written++;
  }
  return written;
}
