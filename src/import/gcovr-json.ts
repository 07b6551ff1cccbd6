// gcovr's JSON, from gcovr 4.2 on. Its versions only add and drop fields, so any is read for the fields that it has.
import * as v from "valibot";
import { MAX_ENTRIES_IN_SOURCE, MAX_REPORTED_TERMS } from "../base/limits.js";
import { cached } from "../base/lists.js";
import { writtenFunctionId } from "../coverage/foreign-names.js";
import { FieldError, shaped, wholeNumber, word } from "../io/json.js";
import { NEVER_RAN } from "./branch-sums.js";
import { Listing, TOO_MANY_ENTRIES } from "./listing.js";
import type { SumOptions, ReportSums } from "./sums.js";

const flag = v.nullish(v.boolean());
const name = v.pipe(v.string(), v.nonEmpty("it must not be empty"));
/** gcov passes on the negative counts of a race. */
const count = wholeNumber(-(2 ** 70), 2 ** 70);

const BRANCH = v.object({ count, throw: flag, "gcovr/excluded": flag });
const CONDITION = v.object({
  count: v.pipe(wholeNumber(0, 2 * MAX_REPORTED_TERMS), v.multipleOf(2, "it must be even")),
  not_covered_true: v.array(word),
  not_covered_false: v.array(word),
  "gcovr/excluded": flag,
});
const LINE = v.object({
  line_number: word,
  count,
  function_name: v.nullish(v.string(), ""),
  branches: v.nullish(v.array(BRANCH), []),
  conditions: v.nullish(v.array(CONDITION), []),
  "gcovr/noncode": flag,
  "gcovr/excluded": flag,
});
const FUNCTION = v.object({
  name: v.optional(name),
  demangled_name: v.optional(name),
  lineno: word,
  execution_count: v.optional(count),
  /** Its start and its end. */
  pos: v.nullish(v.array(v.pipe(v.string(), v.regex(/^\d{1,9}:\d+$/, 'it must be "line:column"'))), []),
  "gcovr/excluded": flag,
});
const FILE_NAME = v.object({ file: name });
const FILE = v.object({ lines: v.array(LINE), functions: v.nullish(v.array(FUNCTION), []) });

/** Adds one parsed item of the report's `files` to the sums. Throws a `FieldError`. */
export function addGcovrFile(json: unknown, sums: ReportSums): void {
  const { file: path } = shaped(FILE_NAME, json);
  if (!sums.takes(path)) return;
  const { lines, functions } = shaped(FILE, json);
  const listing = new Listing();
  addLines(listing, lines, sums.options);
  for (const fn of functions) {
    const name = fn.name ?? fn.demangled_name;
    // "<unknown function>", which holds the lines of none, has no count.
    if (fn["gcovr/excluded"] || name === undefined || fn.execution_count === undefined) continue;
    const count = Math.max(0, fn.execution_count);
    listing.functions.push({ name, line: fn.lineno, endLine: parseInt(fn.pos[1] ?? "0"), count });
  }
  if (listing.isTooLarge) throw new FieldError(TOO_MANY_ENTRIES);
  sums.addListing(path, listing);
}

/** From gcovr 8, a line has an entry for each function, and each instance of a template, that has code on it. */
function addLines(listing: Listing, entries: v.InferOutput<typeof LINE>[], options: SumOptions): void {
  const { branches, conditions, excludedLines } = listing;
  let terms = 0;
  const [blockOf, indexOf] = [numberingOnLines(), numberingOnLines()];
  for (const entry of entries) {
    const { line_number: line, function_name: name } = entry;
    if (entry["gcovr/noncode"]) continue;
    if (entry["gcovr/excluded"]) {
      excludedLines.push(line);
      continue;
    }
    listing.addLine(line, Math.max(0, entry.count));
    if (entry.branches.length + entry.conditions.length === 0) continue;
    const owner = options.foldInstances ? writtenFunctionId(name, line) : name;
    const hasRun = entry.count > 0 || entry.branches.some(({ count }) => count > 0);
    entry.branches.forEach((branch, number) => {
      if (branch["gcovr/excluded"]) return;
      const block = blockOf(line, `${entry.branches.length} ${owner}`);
      branches.add(
        line,
        block,
        number,
        hasRun ? Math.max(0, branch.count) : NEVER_RAN,
        branch.throw === true,
      );
    });
    entry.conditions.forEach((condition, number) => {
      if (condition["gcovr/excluded"]) return;
      if ((terms += condition.count) > MAX_ENTRIES_IN_SOURCE) throw new FieldError(TOO_MANY_ENTRIES);
      const allBut = (missed: number[]): boolean[] =>
        Array.from({ length: condition.count / 2 }, (_, term) => !missed.includes(term));
      conditions.push({
        line,
        owner: "",
        index: indexOf(line, `${number} ${owner}`),
        coveredTrue: allBut(condition.not_covered_true),
        coveredFalse: allBut(condition.not_covered_false),
      });
    });
  }
}

/** Gives a function that numbers the keys of each line from 0, in the order that they first come. */
function numberingOnLines(): (line: number, key: string) => number {
  const byLine = new Map<number, Map<string, number>>();
  return (line, key) => {
    const numbers = cached(byLine, line, () => new Map<string, number>());
    return cached(numbers, key, () => numbers.size);
  };
}
