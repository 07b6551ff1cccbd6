/** Each of gcovr's outputs, as one of tsgcov's formats or as one of gcovr's own layouts. */
import { TsgcovError } from "../../base/error.js";
import { nameFrom } from "../../build/filter.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { dirname, join, relative } from "../../io/paths.js";
import type { Content } from "../../io/pieces.js";
import { realPath } from "../../io/resolved.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { type FileFormat, type Report, reportTime } from "../../report/format.js";
import { loadFormat } from "../../report/formats.js";
import { type Build, describeBuild } from "../../upload/build.js";
import { sourceFiles } from "../../upload/coveralls-files.js";
import { coveralls, coverallsJob } from "../../upload/coveralls.js";
import type { Host } from "../common/host.js";
import { demanglerFor, withDemangledNames } from "../common/names.js";
import { underOneRoot } from "../common/report.js";
import type { Settings } from "../common/settings.js";
import { type MetricName, sorted } from "./figures.js";
import type { GcovrSetting } from "./flags.js";
import { gcovrJson, gcovrJsonSummary, pythonJson } from "./json.js";
import type { OutputLayout } from "./layout.js";
import { table } from "./text.js";

/** What the formats are made from. The paths are absolute. */
interface Result {
  root: string;
  files: FileCoverage[];
  settings: Settings<GcovrSetting>;
  layout: OutputLayout;
  host: Host;
}

export interface GcovrFormat {
  /** The settings that ask for it. Each may name its file. */
  settings: GcovrSetting[];
  /** Its name in a folder that was given as the output. */
  fileName: string | ((settings: Settings<GcovrSetting>) => string);
  /** Whether it says which condition each branch belongs to, which takes a closer reading of the sources. */
  showsSource?: true;
  /** Gives the content for `path`, or nothing if it has written its files itself. */
  render(result: Result, path: string): Content | undefined | Promise<Content | undefined>;
}

export const TEXT: GcovrFormat = {
  settings: ["txt"],
  fileName: "coverage.txt",
  render: (result) =>
    table(sortedFiles(result, result.layout.metrics[0]), {
      folder: relative(".", result.root) || ".",
      metrics: result.layout.metrics,
      listsCovered: result.settings.isOn("listCovered"),
    }),
};

/** In gcovr's order, which decides who gets `--output` when several formats name no file. */
export const FORMATS: GcovrFormat[] = [
  {
    settings: ["cobertura", "coberturaPretty"],
    fileName: "cobertura.xml",
    render: (result) => renderOwn("cobertura", result, fromRoot(result)),
  },
  {
    settings: ["coveralls", "coverallsPretty"],
    fileName: "coveralls.json",
    render: (result, path) => {
      const job = coverallsFile(fromRoot(result), path !== STANDARD_OUTPUT, result.host);
      return pythonJson(job, result.settings.isOn("coverallsPretty"));
    },
  },
  {
    settings: ["csv"],
    fileName: "coverage.csv",
    render: (result) => renderOwn("csv", result, { root: result.root, files: sortedFiles(result) }),
  },
  {
    settings: ["html", "htmlDetails", "htmlNested"],
    fileName: (settings) =>
      `coverage${settings.isOn("htmlDetails") ? "_details" : settings.isOn("htmlNested") ? "_nested" : ""}.html`,
    showsSource: true,
    render: pages,
  },
  {
    settings: ["json", "jsonPretty"],
    fileName: "coverage.json",
    render: async (result) =>
      gcovrJson(
        withJsonBase(result, fromRoot(result).files),
        await demanglerFor(result.files),
        result.settings.isOn("jsonPretty"),
      ),
  },
  {
    settings: ["jsonSummary", "jsonSummaryPretty"],
    fileName: "summary_coverage.json",
    render: (result, path) => {
      const root = relative(realPath(dirname(path)), result.root) || ".";
      const summary = gcovrJsonSummary(withJsonBase(result, sortedFiles(result)), root);
      return pythonJson(summary, result.settings.isOn("jsonSummaryPretty"));
    },
  },
  {
    settings: ["lcov"],
    fileName: "coverage.lcov",
    render: async (result) =>
      renderOwn("lcov", result, { root: "/", files: await withDemangledNames(result.files) }),
  },
  { settings: ["markdown"], fileName: "coverage.md", render: markdown },
  { settings: ["markdownSummary"], fileName: "coverage.md", render: markdown },
  {
    settings: ["sonarqube", "sonarqubePretty"],
    fileName: "sonarqube.xml",
    render: (result) => {
      const { root, files } = fromRoot(result);
      const shown = result.layout.sonarqubeBranches
        ? files
        : files.map((file) => ({ ...file, branches: [] }));
      return renderOwn("sonarqube", result, { root, files: shown });
    },
  },
  TEXT,
];

function fromRoot({ root, files }: Pick<Result, "root" | "files">): Coverage {
  return { root, files: files.map((file) => ({ ...file, path: nameFrom(root, file.path) })) };
}

/** In the order of the table's rows, and named from the root. */
function sortedFiles({ root, files, settings, layout }: Result, metric?: MetricName): FileCoverage[] {
  metric ??= settings.isOn("sortByBranches") ? "branch" : "line";
  return fromRoot({ root, files: sorted(files, { ...layout, metric }) }).files;
}

function withJsonBase({ settings }: Result, files: FileCoverage[]): FileCoverage[] {
  const base = settings.value("jsonBase");
  return base ? files.map((file) => ({ ...file, path: join(base, file.path) })) : files;
}

function reportOf({ layout, host }: Result, coverage: Coverage, title?: string): Report {
  const { colorLimits, sourceEncoding } = layout;
  return {
    coverage,
    time: reportTime(),
    title,
    colorLimits,
    sourceEncoding,
    raw: host.raw,
    onWarning: host.warn,
  };
}

/** Renders one of tsgcov's own formats. */
async function renderOwn(name: string, result: Result, coverage: Coverage, title?: string): Promise<Content> {
  return ((await loadFormat(name)) as FileFormat).render(reportOf(result, coverage, title));
}

function markdown(result: Result): Promise<Content> {
  return renderOwn("markdown", result, fromRoot(result), result.settings.value("markdownTitle"));
}

/** One file, as `--html` writes; for `--html-details`, a top page with the others beside it. */
async function pages(result: Result, path: string): Promise<Content | undefined> {
  const { settings } = result;
  const coverage = underOneRoot(result.files, result.root);
  const title = settings.value("htmlTitle");
  const hasDetails = settings.isOn("htmlDetails") || settings.isOn("htmlNested");
  if (!hasDetails || settings.isOn("htmlSingle") || path === STANDARD_OUTPUT)
    return renderOwn("html-single", result, coverage, title);
  const { writePagesAt } = await import("../../report/html/index.js");
  await writePagesAt(reportOf(result, coverage, title), path);
  return undefined;
}

/** The job that `upload` would send. A script posts this file as it is, so it holds the token, unless it is printed. */
function coverallsFile(coverage: Coverage, holdsToken: boolean, host: Host): object {
  const token = (holdsToken && process.env[coveralls.tokenVariable]?.trim()) || undefined;
  const build = buildIfKnown(coverage.root);
  if (!build) host.warn("the Coveralls file names no commit, as neither git nor a CI service gives one");
  const { json, warnings } = build
    ? coverallsJob({ token, build, flags: [], parallel: false }, coverage)
    : sourcesAlone(coverage, token);
  warnings.forEach((warning) => host.warn(warning));
  return json;
}

/** `upload` cannot do without a commit, but gcovr writes this file outside a repository too. */
function buildIfKnown(root: string): Build | undefined {
  try {
    return describeBuild(root, process.env, {});
  } catch (error) {
    if (error instanceof TsgcovError) return undefined;
    throw error;
  }
}

function sourcesAlone(coverage: Coverage, token: string | undefined): { json: object; warnings: string[] } {
  const { files, warnings } = sourceFiles(coverage);
  return { json: { repo_token: token, source_files: files }, warnings };
}
