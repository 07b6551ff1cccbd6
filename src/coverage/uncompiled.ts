// Code that was never compiled, in the model: how it joins across inputs, and how it enters the totals.
import { append, compareText, countBelow } from "../base/lists.js";
import { ascending, inOrder, lineCountsOf, mergeFiles } from "./merge.js";
import { emptyFile, type FileCoverage, type FunctionCoverage, type UncompiledFile } from "./model.js";

type UncompiledFunction = UncompiledFile["functions"][number];

/** Tells whether some object has code from a range of a file's lines. */
export function codeFinder(file: FileCoverage | undefined): (first: number, last: number) => boolean {
  if (!file) return () => false;
  const lists = [file.lines.numbers, file.excludedLines, file.functions.map(({ line }) => line)];
  return (first, last) => lists.some((lines) => lines[countBelow(lines, first)] <= last);
}

/**
 * Joins the lists of several inputs. What any of `files` has code for was compiled, whatever another input says.
 * The result is the same for any order and grouping of the inputs.
 */
export function joinUncompiled(
  lists: readonly UncompiledFile[],
  files: readonly FileCoverage[],
): UncompiledFile[] {
  const compiled = new Map(files.map((file) => [file.path, file]));
  const byPath = new Map<string, UncompiledFile[]>();
  for (const entry of lists) append(byPath, entry.path, entry);
  const joined = Array.from(byPath, ([path, entries]) => {
    const hasCode = codeFinder(compiled.get(path));
    const byPlace = new Map<string, UncompiledFunction>();
    for (const fn of entries.flatMap((entry) => entry.functions)) {
      const earlier = byPlace.get(idOf(fn)) ?? fn;
      const lines = ascending(fn.lines.concat(earlier.lines));
      byPlace.set(idOf(fn), { ...fn, endLine: Math.max(fn.endLine, earlier.endLine), lines });
    }
    const functions = [...byPlace.values()].filter(({ line, endLine }) => !hasCode(line, endLine));
    functions.sort((a, b) => a.line - b.line || compareText(a.name, b.name));
    const whole = !compiled.has(path) && entries.every((entry) => entry.whole);
    return { path, whole, ...(entries.some(({ counted }) => counted) && { counted: true }), functions };
  });
  return joined.filter(({ functions }) => functions.length > 0).sort((a, b) => compareText(a.path, b.path));
}

/** No assembler name has this form, so a function that was counted this way can be known again. */
function idOf({ name, line }: UncompiledFunction): string {
  return `${name}@${line}:uncompiled`;
}

/** Whether a file holds functions that `asMissed` made. */
export function countsUncompiled({ functions }: FileCoverage): boolean {
  return functions.some(({ id }) => id.endsWith(":uncompiled"));
}

/** The functions as a file in which nothing ran. */
export function asMissed({ path, functions }: UncompiledFile): FileCoverage {
  const seen = new Set<string>();
  const missed = functions.map((fn): FunctionCoverage => {
    // lcov 1 ends a name at a comma. It knows a function by its name alone, so overloads need names of their own.
    const plain = fn.name.replaceAll(",", ";");
    const name = seen.has(plain) ? `${plain} (line ${fn.line})` : plain;
    seen.add(plain);
    return {
      id: idOf(fn),
      name,
      line: fn.line,
      endLine: fn.endLine,
      count: 0,
      instances: [{ name, count: 0 }],
    };
  });
  const lines = lineCountsOf(functions.flatMap((fn) => fn.lines.map((line) => [line, 0] as const)));
  return inOrder({ ...emptyFile(path), lines, functions: missed });
}

/** Adds to a report's files, as missed, the entries that are to be counted. */
export function withCounted(files: FileCoverage[], uncompiled: readonly UncompiledFile[]): FileCoverage[] {
  const missed = uncompiled.filter(({ counted }) => counted).map(asMissed);
  return missed.length > 0 ? mergeFiles([...files, ...missed]) : files;
}

/** The part of the list that is left in a file made by `asMissed`, after markers and patterns. */
export function stillListed(entry: UncompiledFile, missed: FileCoverage): UncompiledFile {
  const ids = new Set(missed.functions.map(({ id }) => id));
  const kept = new Set(missed.lines.numbers);
  const functions = entry.functions.filter((fn) => ids.has(idOf(fn)));
  return {
    ...entry,
    functions: functions.map((fn) => ({ ...fn, lines: fn.lines.filter((line) => kept.has(line)) })),
  };
}

/**
 * A stored report's files without the uncompiled functions that it counted. They must go before shards are
 * joined, since another shard may have compiled them, with other lines. Gives `files` itself where there are none.
 */
export function withoutCounted(files: FileCoverage[], uncompiled: readonly UncompiledFile[]): FileCoverage[] {
  const listed = new Map(uncompiled.map(({ path, functions }) => [path, functions]));
  const rest = files.flatMap((file) => {
    const ids = new Set(listed.has(file.path) ? file.functions.map(({ id }) => id) : []);
    const counted = listed.get(file.path)?.filter((fn) => ids.has(idOf(fn))) ?? [];
    if (counted.length === 0) return [file];
    for (const fn of counted) ids.delete(idOf(fn));
    const gone = new Set(counted.flatMap((fn) => fn.lines));
    const { numbers, counts } = file.lines;
    const lines = {
      numbers: numbers.filter((line) => !gone.has(line)),
      counts: counts.filter((_, i) => !gone.has(numbers[i])),
    };
    const functions = file.functions.filter(({ id }) => ids.has(id));
    return lines.numbers.length + functions.length + file.excludedLines.length > 0
      ? [{ ...file, lines, functions }]
      : [];
  });
  return rest.length === files.length && rest.every((file, i) => file === files[i]) ? files : rest;
}
