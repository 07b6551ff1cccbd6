/** SonarQube's generic coverage format, which knows lines and their branches. */
import type { FileFormat, Report } from "./format.js";
import { branchTally, type CountedLine, isCounted, lineFacts } from "./line-facts.js";
import { attributes, XML_DECLARATION } from "./markup.js";

export const sonarqube: FileFormat = { fileName: "sonarqube.xml", render };

function* render({ coverage }: Report): Generator<string> {
  yield `${XML_DECLARATION}<coverage version="1">\n`;
  for (const file of coverage.files) {
    // SonarQube refuses the whole report for a line 0, which `#line 0` can produce.
    const lines = lineFacts(file)
      .filter(isCounted)
      .filter(({ line }) => line > 0);
    yield `<file${attributes({ path: file.path })}>\n${lines.map(lineToCover).join("")}</file>\n`;
  }
  yield "</coverage>\n";
}

function lineToCover(facts: CountedLine): string {
  const { covered, total } = branchTally([facts]);
  const branches = total > 0 ? ` branchesToCover="${total}" coveredBranches="${covered}"` : "";
  return `<lineToCover lineNumber="${facts.line}" covered="${facts.count > 0}"${branches}/>\n`;
}
