import { compareText } from "../../base/lists.js";
import type { Coverage } from "../../coverage/model.js";
import { metricsIn, type Tally } from "../../coverage/totals.js";
import type { Demangle } from "../../io/demangle.js";
import { packageVersion } from "../../io/installed.js";
import type { Report } from "../format.js";
import { functionNames } from "../words.js";
import { readStyledSource, type StyledSource } from "./code.js";
import { type FigureStyle, tallyCells } from "./figures.js";
import type { Addresses } from "./names.js";
import { buildTree, type FolderEntry } from "./tree.js";

/** Gives a source by its path in the report, or undefined if it does not have it. */
export type SourceReader = (path: string) => StyledSource | undefined;

/** What all pages of a report share. */
export interface Site extends Addresses, FigureStyle {
  report: Report;
  top: FolderEntry;
  /** Each test's position among all names in order. Empty without test records. */
  tests: Map<string, number>;
  tallyCellBytes: (tally: Tally) => Uint8Array;
  readSource: SourceReader;
  demangle: Demangle;
  version: string;
}

/** Sources are taken from `ahead` where it has them. */
export async function siteOf(report: Report, addresses: Addresses, ahead?: SourceReader): Promise<Site> {
  const { coverage, baseline, title, colorLimits } = report;
  const top = buildTree(coverage, baseline);
  if (title) top.name = title;
  const metrics = metricsIn(top.totals).filter(
    (metric) => metric !== "branches" || top.totals.branches.total > 0,
  );
  const demangle = await functionNames(coverage);
  const tests = testNumbers(coverage);
  return {
    ...addresses,
    report,
    top,
    metrics,
    colorLimits,
    tallyCellBytes: tallyCells(colorLimits),
    tests,
    readSource: sourceReader(report, ahead),
    demangle,
    version: packageVersion(),
  };
}

/** Each test's position among all names in order. */
function testNumbers({ files }: Coverage): Map<string, number> {
  const names = new Set<string>();
  for (const { tests } of files) tests?.names.forEach((name) => names.add(name));
  return new Map([...names].sort(compareText).map((name, number) => [name, number]));
}

/** Warns of the first source that does not decode. */
function sourceReader({ coverage, sourceEncoding, onWarning }: Report, ahead?: SourceReader): SourceReader {
  let hasWarned = false;
  return (path) => {
    const source = ahead?.(path) ?? readStyledSource(coverage, path, sourceEncoding);
    if (source?.text.isGarbled && !hasWarned) {
      hasWarned = true;
      onWarning?.(
        `${path} is not valid ${(sourceEncoding ?? "utf-8").toUpperCase()}, so the pages show some of its characters as \ufffd. Name the encoding of the sources, as in --source-encoding windows-1252.`,
      );
    }
    return source;
  };
}
