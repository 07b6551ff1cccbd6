// gcovr's JSON, from gcovr 4.2 on. Its versions only add and drop fields, so any is read for the fields that it has.
import { MAX_REPORTED_TERMS } from "../base/limits.js";
import { cached } from "../base/lists.js";
import { writtenFunctionId } from "../coverage/foreign-names.js";
import type { Condition } from "../coverage/model.js";
import * as is from "../io/fields.js";
import { BranchList } from "./branch-list.js";
import { NEVER_RAN } from "./branch-sums.js";
import type { FileSums } from "./file-sums.js";
import type { ReadOptions, ReportSums } from "./sums.js";

const listOrNone = <T>(item: is.Field<T>): is.Field<T[]> => is.optional(is.list(item), []);
const flag = is.optional(is.flag, false);
/** gcov passes on the negative counts of a race. */
const count = is.integer(-(2 ** 70), 2 ** 70);

const BRANCH = is.having({ count, throw: flag, "gcovr/excluded": flag });
const CONDITION = is.having({
  count: is.checked(
    is.integer(0, 2 * MAX_REPORTED_TERMS),
    (outcomes) => outcomes % 2 !== 0 && "it must be even",
  ),
  not_covered_true: is.list(is.word),
  not_covered_false: is.list(is.word),
  "gcovr/excluded": flag,
});
const LINE = is.having({
  line_number: is.word,
  count,
  function_name: is.optional(is.text, ""),
  branches: listOrNone(BRANCH),
  conditions: listOrNone(CONDITION),
  "gcovr/noncode": flag,
  "gcovr/excluded": flag,
});
const FUNCTION = is.having({
  name: is.optional(is.nonEmptyText, undefined),
  demangled_name: is.optional(is.nonEmptyText, undefined),
  lineno: is.word,
  execution_count: is.optional(count, undefined),
  /** Its start and its end, each as "line:column". */
  pos: listOrNone(is.checked(is.text, (text) => !/^\d{1,9}:\d+$/.test(text) && 'it must be "line:column"')),
  "gcovr/excluded": flag,
});
const FILE = is.having({
  file: is.nonEmptyText,
  lines: is.list(LINE),
  functions: listOrNone(FUNCTION),
});

/** Adds the parsed document to the sums. Throws a `FieldError`. */
export function readGcovrJson(json: unknown, sums: ReportSums): void {
  for (const { file: path, lines, functions } of is.member(json, "files", is.list(FILE))) {
    const file = sums.foreignFile(path);
    addLines(file, lines, sums.options);
    for (const fn of functions) {
      const name = fn.name ?? fn.demangled_name;
      // "<unknown function>", which holds the lines of none, has no count.
      if (fn["gcovr/excluded"] || name === undefined || fn.execution_count === undefined) continue;
      file.addFunction(name, fn.lineno, parseInt(fn.pos[1] ?? "0"), Math.max(0, fn.execution_count));
    }
  }
}

/** From gcovr 8, a line has an entry for each function, and each instance of a template, that has code on it. */
function addLines(file: FileSums, entries: ReturnType<typeof LINE.read>[], options: ReadOptions): void {
  const branches = new BranchList();
  const conditions: Condition[] = [];
  const excludedLines: number[] = [];
  const [blockOf, indexOf] = [numberingOnLines(), numberingOnLines()];
  for (const entry of entries) {
    const { line_number: line, function_name: name } = entry;
    if (entry["gcovr/noncode"]) continue;
    if (entry["gcovr/excluded"]) {
      excludedLines.push(line);
      continue;
    }
    file.lines.add(line, Math.max(0, entry.count));
    if (entry.branches.length + entry.conditions.length === 0) continue;
    const owner = options.foldInstances ? writtenFunctionId(name, line) : name;
    const hasRun = entry.count > 0 || entry.branches.some(({ count }) => count > 0);
    entry.branches.forEach((branch, number) => {
      if (branch["gcovr/excluded"]) return;
      const block = blockOf(line, `${entry.branches.length} ${owner}`);
      branches.add(line, block, number, hasRun ? Math.max(0, branch.count) : NEVER_RAN, branch.throw);
    });
    entry.conditions.forEach((condition, number) => {
      if (condition["gcovr/excluded"]) return;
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
  branches.moveTo(file.branches, options.matchBranches === true);
  file.append({ conditions, excludedLines });
}

/** Gives a function that numbers the keys of each line from 0, in the order that they first come. */
function numberingOnLines(): (line: number, key: string) => number {
  const byLine = new Map<number, Map<string, number>>();
  return (line, key) => {
    const numbers = cached(byLine, line, () => new Map<string, number>());
    return cached(numbers, key, () => numbers.size);
  };
}
