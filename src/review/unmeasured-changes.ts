// Warns of changed code that a report has no counts for, which the gate on changed lines cannot judge.
import { someOf } from "../base/words.js";
import { type Filter, nameFrom } from "../build/filter.js";
import { isProbe } from "../build/find.js";
import type { Coverage } from "../coverage/model.js";
import { addedLines, type FileChange } from "../git/change.js";
import { isFile, readBytes } from "../io/read.js";
import { outlineOfC } from "../source/definitions/c.js";
import { hasCompiledSuffix, isAdaBody, isCFamilyHeader } from "../source/languages.js";
import { Vocabulary } from "../source/vocabulary.js";
import type { Reported } from "./diff-placement.js";
import type { Warn } from "./diff-warnings.js";
import { type Changes, patchCoverage } from "./patch.js";

/** A diff beside the report that it is applied to. Paths are absolute, but for those in `lines`. */
export interface AppliedDiff {
  changes: readonly FileChange[];
  lines: Changes;
  coverage: Coverage;
  reported: Reported;
  filter: Filter;
  /** Gives the reported sources whose changes the diff cannot show, as git ignores them. */
  ignored: () => string[];
}

/**
 * A changed source that the report lacks is always named. Code that the user left out, such as tests, changes with
 * most diffs, so it is named only where the diff holds nothing else to judge.
 */
export function warnOfUnmeasured(diff: AppliedDiff, warn: Warn): void {
  const { changes, lines, coverage, reported, filter } = diff;
  const { root, files } = coverage;
  const warnOf = (paths: readonly string[], subject: string, advice = ""): void => {
    const shown = [...new Set(paths)].map((path) => nameFrom(root, path));
    if (shown.length > 0) warn(`${subject}: ${someOf(shown)}${advice}`);
  };
  const unreported = changes
    .filter((change) => change.path !== undefined && !reported.has(change.path) && mayAddCode(change))
    .map(({ path }) => path!);
  warnOf(
    unreported.filter((path) => !filter(path)),
    "changed sources that the report has no counts for do not enter the coverage of changed lines",
    ". Build them with --coverage, or --exclude them.",
  );
  if (patchCoverage(coverage, lines).files.length > 0) return;
  const marked = files.filter(({ path, excludedLines }) => {
    const changed = new Set(lines.get(path));
    return excludedLines.some((line) => changed.has(line));
  });
  warnOf(
    [...unreported.filter(filter), ...marked.map(({ path }) => path)],
    "no changed line is measured, as the root, a filter or a marker leaves out the changed code",
  );
  warnOf(
    diff.ignored(),
    "no changed line is measured, but git ignores some sources and cannot show their changes",
  );
}

/** Many headers only declare, so one counts only where a new line lies within a function. */
function mayAddCode({ path, edits, whole }: FileChange): boolean {
  const added = addedLines(edits);
  if (path === undefined || isProbe(path) || (!whole && added.length === 0)) return false;
  if (hasCompiledSuffix(path) || isAdaBody(path)) return true;
  if (!isCFamilyHeader(path) || !isFile(path)) return false;
  const definitions = outlineOfC(readBytes(path), new Vocabulary())?.definitions ?? [];
  return definitions.some(
    ({ firstLine, endLine }) => whole || added.some((line) => firstLine <= line && line <= endLine),
  );
}
