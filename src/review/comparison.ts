// Follows a baseline's files and functions to where they are today, and gathers what they lost and gained.
import { append, cached, compareText, countBelow } from "../base/lists.js";
import { type Coverage, emptyFile, type FileCoverage, type FunctionCoverage } from "../coverage/model.js";
import { functionRanges, onLines } from "../coverage/parts.js";
import type { FileChange } from "../git/change.js";
import { resolve } from "../io/paths.js";
import type { LineRange } from "../source/markers.js";
import { SourceStore } from "../source/store.js";
import { align, type Alignment, DenseText, UNCHANGED } from "./alignment.js";
import { projectFolder } from "./changes.js";
import { earlierTexts } from "./earlier-texts.js";
import { findRenames } from "./renames.js";
import { type IsBuilt, LOST_TEXT, naming, type Review, type Shift } from "./review.js";
import { addShifts, nameKey, noShifts, type Shifts, tidied } from "./shifts.js";
import { staleCounts } from "./stale.js";

/** Compares a report with its baseline. `changes` are those of `--diff`, if any, with absolute paths. */
export function compare(
  coverage: Coverage,
  { name, coverage: baseline }: { name: string; coverage: Coverage },
  changes: readonly FileChange[],
  isBuilt: IsBuilt,
): Required<Pick<Review, "baseline" | "comparison">> {
  const { root } = coverage;
  const store = new SourceStore();
  const textOf = (path: string): Buffer | undefined => store.get(resolve(root, path))?.bytes;
  const present = new Map(coverage.files.map((file) => [file.path, file]));
  const moves = findRenames(coverage, baseline, changes);
  const pathOf = ({ path }: FileCoverage): string => moves.get(path) ?? path;
  const isSame = (file: FileCoverage): boolean =>
    file.digest !== undefined &&
    file.digest !== LOST_TEXT &&
    file.digest === present.get(pathOf(file))?.digest;
  const follower = new Follower();
  for (const file of baseline.files.filter(isSame)) follower.add(file, present.get(pathOf(file))!, UNCHANGED);

  const others = baseline.files.filter((file) => !isSame(file));
  const sought = others.map((file) => ({ file, path: resolve(root, file.path) }));
  const oldTexts = earlierTexts(sought, changes, projectFolder(coverage), store);
  // Without the sources, a file that was deleted looks the same as one whose tests are gone.
  const seesDeletions = others.length > 0 && coverage.files.some(({ path }) => textOf(path));
  const unmatched: string[] = [];
  for (const file of others) {
    const path = pathOf(file);
    const before = new FileVersion(file, oldTexts.get(file));
    const after = new FileVersion(present.get(path) ?? emptyFile(path), textOf(path));
    const isDeleted = !present.has(path) && !after.bytes;
    if (isDeleted) follower.addStrays("before", before);
    if (isDeleted ? !seesDeletions : !follower.followFile(before, after)) unmatched.push(path);
  }
  const claimed = new Set(baseline.files.map(pathOf));
  for (const file of others.length > 0 ? coverage.files : [])
    if (!claimed.has(file.path)) follower.addStrays("after", new FileVersion(file, textOf(file.path)));
  follower.followStrays();

  const doubts = [
    ...naming(
      coverage.files.some(({ path }) => claimed.has(path)) ? [] : [name],
      (subject) => `the baseline ${subject} has none of this report's files. Make both with the same --root.`,
    ),
    ...naming(
      unmatched,
      (list) =>
        `the text that the baseline had of ${list} cannot be matched, so what was lost there is not known. Give a baseline in JSON, and fetch the commit that it was made from or give --diff against that.`,
    ),
    ...staleCounts(coverage, new Set(others.map(pathOf)), isBuilt, store),
  ];
  const files = baseline.files
    .map((file) => ({ ...file, path: pathOf(file) }))
    .sort((a, b) => compareText(a.path, b.path));
  const renamed = new Map(Array.from(moves, ([from, to]) => [to, from]));
  return {
    baseline: { ...baseline, files },
    comparison: {
      subject: name,
      lost: follower.listed("lost"),
      gained: follower.listed("gained"),
      renamed,
      doubts,
    },
  };
}

/** A file's counts at one time, and its text if that was found. */
class FileVersion {
  private dense: DenseText | undefined;

  constructor(
    readonly file: FileCoverage,
    readonly bytes: Buffer | undefined,
  ) {}

  get text(): DenseText {
    return (this.dense ??= new DenseText(this.bytes!));
  }
}

/** A function that the alignment of its file has not followed. It may have moved, within that file or to another. */
interface Stray {
  version: FileVersion;
  range: LineRange;
}

/** Gathers what was lost and gained, file by file, and then for the functions that have moved. */
class Follower {
  /** What was lost and gained, by today's path of each file. */
  private readonly shifts = new Map<string, Shifts>();
  /** By the name of the function. */
  private readonly strays = { before: new Map<string, Stray[]>(), after: new Map<string, Stray[]>() };

  add(before: FileCoverage, after: FileCoverage, alignment: Alignment): void {
    addShifts(cached(this.shifts, after.path, noShifts), before, after, alignment);
  }

  /**
   * Compares two versions of a file. False, with nothing added, where it is not known which text the earlier counts are
   * of.
   */
  followFile(before: FileVersion, after: FileVersion): boolean {
    const hasTexts = before.bytes !== undefined && after.bytes !== undefined;
    const isEdited = hasTexts && !before.bytes.equals(after.bytes);
    const alignment = isEdited
      ? withinFunctions(align(before.text, after.text), before.file, after.file)
      : UNCHANGED;
    // If both have a digest, those differ, and nothing but the earlier text can match the lines.
    const mayBeSame = before.file.digest === undefined || after.file.digest === undefined;
    const isKnownByDigest = hasTexts && before.file.digest !== undefined;
    if (!isKnownByDigest && !(mayBeSame && fits(before.file, after.file, alignment))) return false;
    this.add(before.file, after.file, alignment);
    if (!isEdited) return true;
    const starts = new Set(before.file.functions.map(({ line }) => alignment.line(line)?.first));
    this.addStrays("before", before, (line) => alignment.line(line) !== undefined);
    this.addStrays("after", after, (line) => starts.has(line));
    return true;
  }

  addStrays(side: "before" | "after", version: FileVersion, isFollowed?: (line: number) => boolean): void {
    for (const [fn, range] of version.bytes ? functionRanges(version.file) : [])
      if (!isFollowed?.(fn.line)) append(this.strays[side], nameKey(fn), { version, range });
  }

  followStrays(): void {
    for (const [key, [from, ...rivals]] of this.strays.before) {
      const [to, ...more] = this.strays.after.get(key) ?? [];
      // If several strays have one name, it is not known which went where. A `main` in another file is another
      // program's.
      if (
        !to ||
        rivals.length + more.length > 0 ||
        (key === "main" && to.version.file.path !== from.version.file.path)
      )
        continue;
      const alignment = align(from.version.text, to.version.text, from.range, to.range);
      this.add(within(from), within(to), alignment);
    }
  }

  listed(direction: keyof Shifts): Map<string, Shift> {
    const entries = [...this.shifts].flatMap(([path, shifts]) => {
      const shift = tidied(shifts[direction]);
      return shift ? [[path, shift] as const] : [];
    });
    return new Map(entries.sort(([a], [b]) => compareText(a, b)));
  }
}

function within({ version, range: [first, last] }: Stray): FileCoverage {
  return onLines(version.file, (line) => first <= line && line <= last);
}

/**
 * Lines such as `return 0;` are equal by chance. So a line is followed into a function of another name only if that
 * consists mostly of lines from its own function, which was then renamed or split.
 */
function withinFunctions(alignment: Alignment, before: FileCoverage, after: FileCoverage): Alignment {
  const [oldOwner, newOwner] = [outermostFinder(before), outermostFinder(after)];
  const sizes = new Map<FunctionCoverage | undefined, number>();
  for (const line of after.lines.numbers) sizes.set(newOwner(line), (sizes.get(newOwner(line)) ?? 0) + 1);
  const route = (from: number, to: number): string => `${oldOwner(from)?.line} ${newOwner(to)?.line}`;
  const traffic = new Map<string, number>();
  for (const line of before.lines.numbers) {
    const to = alignment.line(line)?.first;
    if (to !== undefined) traffic.set(route(line, to), (traffic.get(route(line, to)) ?? 0) + 1);
  }
  const belongs = (from: number, to: number): boolean => {
    const [was, is] = [oldOwner(from), newOwner(to)];
    return (
      !was || !is || nameKey(was) === nameKey(is) || 2 * (traffic.get(route(from, to)) ?? 0) > sizes.get(is)!
    );
  };
  return {
    line(line) {
      const place = alignment.line(line);
      return place && belongs(line, place.first) ? place : undefined;
    },
    span(span) {
      const found = alignment.span(span);
      return found && belongs(span.line, found.line) ? found : undefined;
    },
  };
}

/** Gives the function that holds a line, and not a lambda within it. */
function outermostFinder(file: FileCoverage): (line: number) => FunctionCoverage | undefined {
  const outermost: [FunctionCoverage, LineRange][] = [];
  for (const entry of functionRanges(file))
    if (entry[1][1] > (outermost.at(-1)?.[1][1] ?? 0)) outermost.push(entry);
  const ends = outermost.map(([, [, last]]) => last);
  return (line) => {
    const [fn] = outermost[countBelow(ends, line)] ?? [];
    return fn && fn.line <= line ? fn : undefined;
  };
}

/**
 * Whether the earlier counts of a file without a digest fit the text that was taken for theirs: followed to today, its
 * functions start and end where they now do. A file without functions must have code on the same lines.
 */
function fits(before: FileCoverage, after: FileCoverage, alignment: Alignment): boolean {
  const present = [...after.lines.numbers, ...after.excludedLines].sort((a, b) => a - b);
  const followed = before.lines.numbers.flatMap((line) => alignment.line(line)?.first ?? []);
  if (present.length === 0) return true;
  const byName = new Map(
    after.functions.flatMap((fn) => fn.instances.map(({ name }) => [name, fn] as const)),
  );
  const shared = before.functions.filter(({ name }) => byName.has(name));
  if (shared.length === 0) {
    const [had, has] = [new Set(followed), new Set(present)];
    return (
      followed.every((line) => has.has(line)) &&
      (alignment !== UNCHANGED || after.lines.numbers.every((line) => had.has(line)))
    );
  }
  const isAt = (line: number, now: number): boolean => {
    const place = line > 0 && now > 0 ? alignment.line(line) : undefined;
    return !place || (place.first <= now && now <= place.last);
  };
  const last = after.functions.reduce((most, { endLine }) => Math.max(most, endLine), present.at(-1)!);
  const endsAlike =
    alignment !== UNCHANGED ||
    (followed.at(-1)! >= (after.lines.numbers.at(-1) ?? 0) && followed.at(-1)! <= last);
  return (
    endsAlike &&
    shared.every(
      ({ name, line, endLine }) =>
        isAt(line, byName.get(name)!.line) && isAt(endLine, byName.get(name)!.endLine),
    )
  );
}
