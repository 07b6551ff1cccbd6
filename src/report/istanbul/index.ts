/** `istanbul:NAME`: the reporters of istanbul-reports, run on our model. */
import istanbulReport from "istanbul-lib-report";
import istanbulReports, { type ReportType } from "istanbul-reports";
import { TsgcovError } from "../../base/error.js";
import { printable, unknownName } from "../../base/words.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { DEFAULT_COLOR_LIMITS } from "../../coverage/totals.js";
import { join } from "../../io/paths.js";
import { writeWhole } from "../../io/write.js";
import { refuseForeignPage } from "../foreign-page.js";
import type { FileFormat, FolderFormat, Format, Report } from "../format.js";
import { readShownSource } from "../shown-source.js";
import { functionNames } from "../words.js";
import { coverageMapOf, filesByPath, pagePath } from "./coverage-map.js";
import { captureFiles, guardXml, type Sink } from "./writers.js";

/** Only these: istanbul would load any other name as a module. File names are istanbul's, where ours do not clash. */
const REPORTERS: Record<string, Format> = {
  clover: oneFile("clover", "clover.xml"),
  cobertura: oneFile("cobertura", "cobertura-coverage.xml"),
  html: pages("html"),
  "html-spa": pages("html-spa"),
  json: oneFile("json", "coverage-final.json"),
  "json-summary": oneFile("json-summary", "coverage-summary.json"),
  lcov: { folderName: "istanbul-lcov", write: writeLcovAndPages },
  lcovonly: oneFile("lcovonly", "istanbul-lcov.info"),
  none: oneFile("none"),
  teamcity: { ...oneFile("teamcity"), commandsRunner: true },
  text: oneFile("text"),
  "text-lcov": oneFile("text-lcov"),
  "text-summary": oneFile("text-summary"),
};

export function istanbulFormat(name: string): Format {
  if (Object.hasOwn(REPORTERS, name)) return REPORTERS[name];
  throw new TsgcovError(unknownName("istanbul reporter", name, Object.keys(REPORTERS)));
}

function oneFile(name: ReportType, fileName?: string): FileFormat {
  return {
    fileName,
    countsOnly: true,
    async render(report) {
      const pieces: (string | Buffer)[] = [];
      await run(name, report, (_, content) => pieces.push(content));
      return pieces;
    },
  };
}

function pages(name: ReportType): FolderFormat {
  return {
    folderName: `istanbul-${name}`,
    async write(report, folder) {
      refuseForeignPage(join(folder, "index.html"));
      // html-spa reads the clock as it writes its top page.
      const dated = (page: string): string =>
        page.replace(/(?<=^ *window\.generatedDatetime = )".*"/m, `"${report.time.toISOString()}"`);
      await run(name, report, (path, content) => {
        writeWhole(join(folder, path), path === "index.html" ? dated(content.toString()) : content);
      });
      return join(folder, "index.html");
    },
  };
}

/** istanbul's `lcov` is these two, which are run apart here because only pages need their paths changed. */
async function writeLcovAndPages(report: Report, folder: string): Promise<string> {
  writeWhole(join(folder, "lcov.info"), await oneFile("lcovonly").render(report));
  return pages("html").write(report, join(folder, "lcov-report"));
}

async function run(name: ReportType, report: Report, sink: Sink): Promise<void> {
  const { coverage, time, terminal, sourceEncoding, colorLimits: limits = DEFAULT_COLOR_LIMITS } = report;
  // These reporters write names as they are: a control character would reach the terminal, or end a record.
  const plain = ["text", "text-lcov", "lcovonly"].includes(name) ? printable : (text: string): string => text;
  const files = filesByPath(coverage, name.startsWith("html") ? pagePath : plain);
  // In an lcov file, a comma would end a demangled name.
  const showsNames = name === "json" || name === "cobertura";
  const context = istanbulReport.createContext({
    coverageMap: coverageMapOf(files, showsNames ? await functionNames(coverage.files) : plain),
    watermarks: { statements: limits, lines: limits, functions: limits, branches: limits },
    sourceFinder: (path) => sourceFor(coverage, files.get(path)!, sourceEncoding),
  });
  captureFiles(context, sink);
  guardXml(context, time, name === "cobertura");

  const options = { projectRoot: coverage.root, maxCols: terminal?.columns ?? 120 };
  const reporter = istanbulReports.create(name, options);
  // The page writers have no option for the time, only this field.
  const pageWriter = (reporter as { htmlReport?: object }).htmlReport ?? reporter;
  Object.assign(pageWriter, { date: time.toISOString() });
  reporter.execute(context);
}

/** A damaged input can name any line, and istanbul makes a row for each line before it. */
const MAX_BLANK_LINES = 100_000;

/** For a missing source, istanbul would show a stack trace. Blank lines let it show the counts. */
function sourceFor(coverage: Coverage, { path, lines }: FileCoverage, encoding?: string): string {
  const blankLines = Math.min(lines.numbers.at(-1) ?? 0, MAX_BLANK_LINES);
  const source =
    readShownSource(coverage, path, encoding)?.bytes.toString() ??
    `/* The source file was not found, or is not the project's. */${"\n".repeat(blankLines)}`;
  // istanbul turns these two characters into the brackets of its own tags.
  return source.replaceAll("\x01", "\ufffd").replaceAll("\x02", "\ufffd");
}
