/** SonarQube's generic coverage format, which knows lines and their branches. */
import { someOf } from "../base/words.js";
import { lineCount, readSource } from "../io/text.js";
import type { FileFormat, Report } from "./format.js";
import { branchTally, type CountedLine, isCounted, lineFacts } from "./line-facts.js";
import { attributes, XML_DECLARATION } from "./markup.js";

export const sonarqube: FileFormat = { fileName: "sonarqube.xml", countsOnly: true, render };

function* render({ coverage, onWarning }: Report): Generator<string> {
  yield `${XML_DECLARATION}<coverage version="1">\n`;
  const cut: string[] = [];
  for (const file of coverage.files) {
    // SonarQube refuses the whole report for one line that a file does not have, which `#line` can produce.
    const source = readSource(coverage.root, file.path);
    const last = source === undefined ? Infinity : lineCount(source);
    const counted = lineFacts(file).filter(isCounted);
    const lines = counted.filter(({ line }) => line > 0 && line <= last);
    if (lines.length < counted.length) cut.push(file.path);
    yield `<file${attributes({ path: file.path })}>\n${lines.map(lineToCover).join("")}</file>\n`;
  }
  yield "</coverage>\n";
  if (cut.length > 0)
    onWarning?.(
      `sonarqube: lines that their source does not have are left out, as SonarQube would refuse the report: ${someOf(cut)}`,
    );
}

function lineToCover(facts: CountedLine): string {
  const { covered, total } = branchTally([facts]);
  const branches = total > 0 ? ` branchesToCover="${total}" coveredBranches="${covered}"` : "";
  return `<lineToCover lineNumber="${facts.line}" covered="${facts.count > 0}"${branches}/>\n`;
}
