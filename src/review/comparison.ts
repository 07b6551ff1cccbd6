// Follows a baseline's files and functions to where they are today, and gathers what they lost and gained.
import { append, cached, compareText, countBelow } from "../base/lists.js";
import { nameFrom } from "../build/filter.js";
import { digestOf } from "../coverage/digest.js";
import { type Coverage, emptyFile, type FileCoverage, type FunctionCoverage } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import type { FileChange } from "../git/change.js";
import { resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import type { LineRange } from "../source/markers.js";
import { SourceStore } from "../source/store.js";
import { align, type Alignment, DenseText, UNCHANGED } from "./alignment.js";
import { projectFolder } from "./changes.js";
import { naming } from "./diff-doubts.js";
import { earlierTexts } from "./earlier-texts.js";
import type { Renames, Review, Shift } from "./review.js";
import { addShifts, nameKey, noShifts, type Shifts, tidied } from "./shifts.js";
import { type Built, staleBuild } from "./stale.js";

/** One version of a file, whose text is known. */
interface Version {
  file: FileCoverage;
  text: () => DenseText;
}

/** A function that no alignment of whole files has followed. */
interface Stray extends Version {
  range: LineRange;
}

/** `changes` are those of `--diff`, if any, with absolute paths. */
export function compare(
  coverage: Coverage,
  { name, coverage: baseline }: { name: string; coverage: Coverage },
  changes: readonly FileChange[],
  built: Built,
): Pick<Review, "baseline" | "comparison"> {
  const { root } = coverage;
  const store = new SourceStore();
  const present = new Map(coverage.files.map((file) => [file.path, file]));
  const isSame = ({ path, digest }: FileCoverage): boolean =>
    digest !== undefined && digest === present.get(path)?.digest;
  const others = baseline.files.filter((file) => !isSame(file));
  const sought = others.map((file) => ({ file, path: resolve(root, file.path) }));
  const oldTexts = earlierTexts(sought, changes, projectFolder(coverage), store);
  const moves = findRenames(coverage, baseline, changes);
  const shifts = new Map<string, Shifts>();
  const shiftsIn = ({ path }: FileCoverage): Shifts => cached(shifts, path, noShifts);
  for (const file of baseline.files.filter(isSame))
    addShifts(shiftsIn(file), file, present.get(file.path)!, UNCHANGED);

  const strays = { before: new Map<string, Stray[]>(), after: new Map<string, Stray[]>() };
  const unmatched: string[] = [];
  const edited = new Set<string>();
  const unclaimed = new Map(present);
  for (const { path } of baseline.files) unclaimed.delete(moves.get(path) ?? path);
  for (const before of others) {
    const path = moves.get(before.path) ?? before.path;
    const after = present.get(path) ?? emptyFile(path);
    const [oldBytes, newBytes] = [oldTexts.get(before), store.get(resolve(root, path))?.bytes];
    const [older, newer] = [oldBytes && versionOf(before, oldBytes), newBytes && versionOf(after, newBytes)];
    if (!newer && !present.has(path)) {
      // The file was deleted, though its functions may have gone to others.
      if (older) addStrays(strays.before, older, () => false);
      continue;
    }
    const isEdited = oldBytes && newBytes && digestOf(oldBytes) !== digestOf(newBytes);
    const alignment = isEdited
      ? withinFunctions(align(older!.text(), newer!.text()), before, after)
      : UNCHANGED;
    const isKnown = before.digest !== undefined && (after.digest === before.digest || (older && newer));
    if (!isKnown && ((before.digest && after.digest) || !fits(before, after, alignment))) {
      unmatched.push(path);
      continue;
    }
    addShifts(shiftsIn(after), before, after, alignment);
    if (!isEdited) continue;
    edited.add(path);
    const starts = new Set(before.functions.map(({ line }) => alignment.line(line)?.first));
    addStrays(strays.before, older!, (line) => alignment.line(line) !== undefined);
    addStrays(strays.after, newer!, (line) => starts.has(line));
  }
  for (const file of strays.before.size > 0 ? unclaimed.values() : []) {
    const bytes = store.get(resolve(root, file.path))?.bytes;
    if (bytes) addStrays(strays.after, versionOf(file, bytes), () => false);
  }
  for (const [key, [from, ...rivals]] of strays.before) {
    const [to, ...more] = strays.after.get(key) ?? [];
    // Of a name that several files have, such as `main`, it is not known which went where.
    if (to && rivals.length + more.length === 0 && (key !== "main" || to.file.path === from.file.path))
      addShifts(shiftsIn(to.file), from.file, to.file, align(from.text(), to.text(), from.range, to.range));
  }

  const renamed: Renames = new Map(Array.from(moves, ([from, to]) => [to, from]));
  const files = baseline.files
    .map((file) => ({ ...file, path: moves.get(file.path) ?? file.path }))
    .sort((a, b) => compareText(a.path, b.path));
  const doubts = [
    ...(files.some(({ path }) => present.has(path))
      ? []
      : [`the baseline ${name} has none of this report's files. Make both with the same --root.`]),
    ...naming(
      unmatched,
      (list) =>
        `the text that the baseline had of ${list} cannot be matched, so what was lost there is not known. Give a baseline in JSON, and fetch the commit that it was made from or give --diff against that.`,
    ),
    ...staleBuild(coverage, edited, built),
  ];
  const listed = (direction: keyof Shifts): Map<string, Shift> =>
    new Map(
      [...shifts.keys()].sort().flatMap((path) => {
        const shift = tidied(shifts.get(path)![direction]);
        return shift ? [[path, shift]] : [];
      }),
    );
  return {
    baseline: { ...baseline, files },
    comparison: { subject: name, lost: listed("lost"), gained: listed("gained"), renamed, doubts },
  };
}

function versionOf(file: FileCoverage, bytes: Buffer): Version {
  let text: DenseText | undefined;
  return { file, text: () => (text ??= new DenseText(bytes)) };
}

function addStrays(
  strays: Map<string, Stray[]>,
  version: Version,
  isFollowed: (line: number) => boolean,
): void {
  for (const [fn, range] of functionRanges(version.file))
    if (!isFollowed(fn.line)) append(strays, nameKey(fn), { ...version, range });
}

/**
 * The present path of each renamed file, by its earlier one. Where no diff says so, a file that is gone has become
 * the new one with the same text, or with most of the same functions.
 */
function findRenames(
  { root, files }: Coverage,
  baseline: Coverage,
  changes: readonly FileChange[],
): Map<string, string> {
  const [present, earlier] = [files, baseline.files].map((list) => new Set(list.map(({ path }) => path)));
  const gone = new Map(
    baseline.files
      .filter(({ path }) => !present.has(path) && !isFile(resolve(root, path)))
      .map((file) => [file.path, file]),
  );
  const moves = new Map<string, string>();
  const move = (from: string, to: string): void => {
    if (earlier.has(to) || !gone.delete(from)) return;
    moves.set(from, to);
    earlier.add(to);
  };
  for (const { oldPath, path } of changes)
    if (oldPath && path) move(nameFrom(root, oldPath), nameFrom(root, path));
  const marksOf = ({ digest, functions }: FileCoverage): string[] => [
    ...new Set([digest ?? [], functions.map(nameKey).filter((key) => key !== "main")].flat()),
  ];
  const holders = new Map<string, FileCoverage[]>();
  for (const file of gone.size > 0 ? files : [])
    if (!earlier.has(file.path)) for (const mark of marksOf(file)) append(holders, mark, file);
  for (const file of [...gone.values()]) {
    const shared = new Map<FileCoverage, number>();
    for (const mark of marksOf(file))
      for (const other of holders.get(mark) ?? [])
        shared.set(other, (shared.get(other) ?? 0) + (mark === file.digest ? Infinity : 1));
    const [best, count] =
      [...shared].filter(([{ path }]) => !earlier.has(path)).sort((a, b) => b[1] - a[1])[0] ?? [];
    if (best && 2 * count >= Math.max(file.functions.length, best.functions.length))
      move(file.path, best.path);
  }
  return moves;
}

/**
 * Lines such as `return 0;` are equal by chance. So a line is followed into a function of another name only if that
 * holds most of its own function's lines, or consists mostly of them: it was renamed, or made from a part.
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
 * The evidence that a file without a digest is of the text that it was aligned by: its functions start and end where
 * they do today. Without functions, it must have code on the same lines.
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
    const isAll =
      alignment !== UNCHANGED ||
      present.every(
        (line) => after.excludedLines.includes(line) || followed[countBelow(followed, line)] === line,
      );
    return isAll && followed.every((line) => present[countBelow(present, line)] === line);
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
