/** gcovr's JSON and its JSON summary. gcovr reads only the version of the format that it writes; these are 8.7's. */
import { countWhile } from "../../base/lists.js";
import { isDemangled } from "../../coverage/foreign-names.js";
import type { BranchSet, Condition, FileCoverage } from "../../coverage/model.js";
import { functionRanges } from "../../coverage/parts.js";
import type { Demangle } from "../../io/demangle.js";
import { percentOf, talliesOf } from "./figures.js";
import { linesOf } from "./lines.js";

/** One source at a time, as the whole text of a large build is more than a string can hold. */
export function* gcovrJson(
  files: readonly FileCoverage[],
  demangle: Demangle,
  isPretty: boolean,
): Generator<string> {
  // The text around the list of files is that of a document with a single `null` in the list.
  const outline = pythonJson(
    { "gcovr/format_version": "0.15", files: files.length > 0 ? [null] : [] },
    isPretty,
  );
  const [before, after = ""] = outline.split("null");
  const newLine = `\n${" ".repeat(8)}`;
  yield before;
  for (const [i, file] of files.entries()) {
    if (i > 0) yield isPretty ? `,${newLine}` : ", ";
    yield pythonJson(fileJson(file, demangle), isPretty).replaceAll("\n", newLine);
  }
  yield after;
}

/** `root` is the root's path from the folder of the output. */
export function gcovrJsonSummary(files: readonly FileCoverage[], root: string): object {
  return {
    root,
    "gcovr/summary_format_version": "0.6",
    files: files.map((file) => ({ filename: file.path, ...figuresJson([file], null) })),
    ...figuresJson(files, 0),
  };
}

/** As Python writes it, which is what scripts grep: with a space after each comma and colon, and 100 as 100.0. */
export function pythonJson(value: object, isPretty: boolean): string {
  // No string holds a line end, as JSON escapes those, so each line is one member.
  const text = JSON.stringify(value, undefined, isPretty ? 4 : 1).replace(
    /^( *"\w+_percent": \d+)(,?)$/gm,
    "$1.0$2",
  );
  return isPretty ? text : text.replace(/,\n */g, ", ").replace(/\n */g, "");
}

function figuresJson(files: readonly FileCoverage[], percentOfNothing: number | null): object {
  const members = talliesOf(files).flatMap(([name, tally]): [string, number | null][] => [
    [`${name}_total`, tally.total],
    [`${name}_covered`, tally.covered],
    [`${name}_percent`, percentOf(tally) ?? percentOfNothing],
  ]);
  return Object.fromEntries(members);
}

function fileJson(file: FileCoverage, demangle: Demangle): object {
  // gcovr refuses a line 0, which `#line 0` can produce.
  const lines = linesOf(file).filter(({ line }) => line > 0);
  // gcovr sums two reports' counts for a line only if they name the same function. A nested function comes after
  // the one around it, and so takes its own lines.
  const owners = new Array<string | undefined>(lines.length);
  const linesBefore = (limit: number): number => countWhile(lines.length, (at) => lines[at].line < limit);
  for (const [{ name }, [first, last]] of functionRanges(file))
    owners.fill(name, linesBefore(first), linesBefore(last + 1));
  return {
    file: file.path,
    lines: lines.map(({ line, count, branches, conditions }, at) => ({
      line_number: line,
      function_name: owners[at],
      count: count ?? 0,
      branches: branchesJson(branches),
      conditions: conditions.length > 0 ? conditions.map(conditionJson) : undefined,
      "gcovr/excluded": count === undefined || undefined,
    })),
    functions: file.functions.map(({ name, line, count }) => ({
      // gcovr refuses a readable name in both fields.
      name: isDemangled(name) ? undefined : name,
      demangled_name: demangle(name),
      lineno: line,
      execution_count: count,
    })),
  };
}

/** The model does not say which branch falls through, and no figure depends on that. */
function branchesJson(sets: readonly BranchSet[]): object[] {
  let number = 0;
  return sets.flatMap(({ counts, throws }, block) =>
    counts.map((count, i) => ({
      branchno: number++,
      count: count ?? 0,
      fallthrough: false,
      throw: throws.includes(i),
      source_block_id: block,
    })),
  );
}

function conditionJson({ coveredTrue, coveredFalse }: Condition, number: number): object {
  const [missedTrue, missedFalse] = [coveredTrue, coveredFalse].map((covered) =>
    covered.flatMap((isCovered, term) => (isCovered ? [] : term)),
  );
  const count = 2 * coveredTrue.length;
  return {
    conditionno: number,
    count,
    covered: count - missedTrue.length - missedFalse.length,
    not_covered_false: missedFalse,
    not_covered_true: missedTrue,
  };
}
