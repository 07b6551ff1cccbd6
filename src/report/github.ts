/** Workflow commands, which GitHub Actions reads from standard output and shows beside a pull request's lines. */
import { withoutInlineCommands } from "../base/ci-commands.js";
import { withCommas, printable } from "../base/words.js";
import { rangeText } from "../coverage/missing.js";
import { checkoutsAround } from "../git/checkout.js";
import { dirname, isWithin, relative, resolve } from "../io/paths.js";
import { resolvedPath } from "../io/resolved.js";
import { shiftTotal } from "../review/review.js";
import type { LineRange } from "../source/markers.js";
import { type Misses, missesOf } from "./changed-misses.js";
import type { FileFormat, Report } from "./format.js";
import { shiftsOf } from "./shift-words.js";
import { inBackticks } from "./words.js";

export const github: FileFormat = { render, commandsRunner: true };

/** The runner keeps this many annotations of each level from a step, and drops the rest in silence. */
const MAX_PER_LEVEL = 10;
/** The runner cuts a longer message. */
const MAX_MESSAGE_LENGTH = 4096;

interface Annotation {
  path: string;
  run: LineRange;
  title: string;
  sentences: string[];
}

interface Wording {
  title: string;
  /** For a line that ran, where that differs. */
  partlyTitle?: string;
  ofLine: string;
  ofLines: string;
}

const MISSED: Wording = {
  title: "Not covered",
  partlyTitle: "Not fully covered",
  ofLine: "never ran",
  ofLines: "never ran",
};
const LOST: Wording = {
  title: "No longer covered",
  ofLine: "no longer runs in any test",
  ofLines: "no longer run in any test",
};
const GAINED: Wording = { title: "Now covered", ofLine: "now runs", ofLines: "now run" };

/**
 * What was lost comes first. The first ten are warnings, and notices take those after them. One notice then lists any
 * that remain, and one the gains.
 */
function render(report: Report): string {
  const { coverage, comparison } = report;
  const all = [
    ...annotationsOf(shiftsOf(report, "lost", inBackticks), LOST),
    ...annotationsOf(missesOf(report, inBackticks), MISSED),
  ];
  const gains = annotationsOf(shiftsOf(report, "gained", inBackticks), GAINED);
  const room = 2 * MAX_PER_LEVEL - Number(gains.length > 0);
  const shown = all.length > room ? all.slice(0, room - 1) : all;
  const commands = shown.map(({ path, run: [line, endLine], title, sentences }, i) => {
    const file = printable(pathInRepository(coverage.root, path));
    return command(i < MAX_PER_LEVEL ? "warning" : "notice", { file, line, endLine, title }, sentences);
  });
  const rest = all.slice(shown.length);
  if (rest.length > 0)
    commands.push(
      command(
        "notice",
        { title: `${withCommas(rest.length)} more places are not covered` },
        rest.map(asLine),
      ),
    );
  if (gains.length > 0)
    commands.push(
      command("notice", { title: `Gained ${shiftTotal(comparison!.gained)}` }, gains.map(asLine)),
    );
  return commands.join("");
}

function asLine({ path, run, sentences }: Annotation): string {
  return `${printable(path)}:${rangeText(run)}: ${sentences.join("; ")}`;
}

/**
 * The longest runs of missed lines come first, as they may not all be shown. The remarks on a line share an annotation.
 */
function annotationsOf({ runs, remarks }: Misses, wording: Wording): Annotation[] {
  const annotations = [...runs]
    .flatMap(([path, ofFile]) => ofFile.map((run) => ({ path, run })))
    .sort((a, b) => b.run[1] - b.run[0] - (a.run[1] - a.run[0]))
    .map(({ path, run }): Annotation => {
      const sentence =
        run[0] === run[1] ? `Line ${run[0]} ${wording.ofLine}` : `Lines ${rangeText(run)} ${wording.ofLines}`;
      return { path, run, title: wording.title, sentences: [sentence] };
    });
  let last: Annotation | undefined;
  for (const { path, line, words } of remarks) {
    if (last?.path !== path || last.run[0] !== line)
      annotations.push(
        (last = { path, run: [line, line], title: wording.partlyTitle ?? wording.title, sentences: [] }),
      );
    last.sentences.push(words);
  }
  return annotations;
}

/**
 * GitHub places an annotation by its path from the top of the repository, whatever the report's root is. The
 * outermost one in the job's workspace is the one that was checked out; those within it are its submodules.
 */
function pathInRepository(root: string, path: string): string {
  const file = resolve(root, path);
  const repositories = checkoutsAround(dirname(file));
  const { GITHUB_WORKSPACE } = process.env;
  const workspace = GITHUB_WORKSPACE ? resolvedPath(GITHUB_WORKSPACE) : undefined;
  const top =
    workspace && isWithin(file, workspace)
      ? (repositories.findLast((folder) => isWithin(folder, workspace)) ?? workspace)
      : (repositories.find((folder) => isWithin(root, folder)) ?? repositories.at(0));
  return top === undefined ? path : relative(top, file);
}

function command(level: string, properties: Record<string, string | number>, lines: string[]): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${`${value}`.replace(/[%:,]/g, encodeURIComponent)}`,
  );
  const text = message(lines.map(withoutInlineCommands)).replace(/[%\n]/g, encodeURIComponent);
  return `::${level} ${withoutInlineCommands(pairs.join(","))}::${text}\n`;
}

/** As many whole lines as fit. */
function message(lines: string[]): string {
  const whole = lines.join("\n");
  if (whole.length <= MAX_MESSAGE_LENGTH) return whole;
  const cut = whole.slice(0, MAX_MESSAGE_LENGTH - 1);
  return `${cut.slice(0, cut.lastIndexOf("\n") + 1 || undefined).toWellFormed()}…`;
}
