import { addBranchCounts, ascending, inOrder } from "../coverage/merge.js";
import {
  type BranchSet,
  emptyFile,
  type FileCoverage,
  type FileTests,
  type FunctionCoverage,
} from "../coverage/model.js";
import { mergeTests, withTests } from "../coverage/tests.js";
import { LineSums } from "../coverage/line-sums.js";

/** The parts of a file that are kept as the model has them. */
type Lists = Pick<FileCoverage, "functions" | "branches" | "conditions" | "paths" | "excludedLines">;

/** Appended items are not merged while they are fewer than this. */
const FEW_ITEMS = 1024;

/** The counts of one source while report after report is added. Its memory follows the size of the source. */
export class FileSums {
  readonly lines = new LineSums();
  private readonly functions = new Map<string, FunctionCoverage>();
  private readonly sets: BranchSet[] = [];
  /** Where the next set is likely to be, as reports of one build list the same sets in the same order. */
  private nextSet = 0;
  /** The positions of the sets, from the first time that one was not where it was expected. */
  private setPositions: Map<string, number> | undefined;

  /** What is rare is appended here, and merged whenever its size has doubled. */
  private appended: FileCoverage;
  private tests: FileTests[] = [];
  private size = 0;
  private mergeAt = FEW_ITEMS;

  constructor(path: string) {
    this.appended = emptyFile(path);
  }

  addFunction(name: string, line: number, endLine: number, count: number): void {
    const known = this.functions.get(name);
    if (known?.line === line && known.endLine === endLine) {
      known.instances[0].count = known.count += count;
      return;
    }
    const fn = { id: name, name, line, endLine, count, instances: [{ name, count }] };
    if (known) this.append({ functions: [fn] });
    else this.functions.set(name, fn);
  }

  /** Adds `counts` from `start` to `end`, which stay the caller's, to the set of that line, block and length. */
  addBranches(
    line: number,
    block: number,
    counts: readonly (number | null)[],
    start: number,
    end: number,
    throws: readonly number[],
  ): void {
    const at = this.positionOf(line, block, end - start);
    this.nextSet = at + 1;
    if (at === this.sets.length) {
      this.sets.push({ line, owner: "", block, counts: counts.slice(start, end), throws: [...throws] });
      return;
    }
    const set = this.sets[at];
    const sums = set.counts;
    for (let i = start; i < end; i++) sums[i - start] = addBranchCounts(sums[i - start], counts[i]);
    if (throws.length > 0 && throws.some((branch, i) => branch !== set.throws[i]))
      set.throws = ascending(set.throws.concat(throws));
  }

  addFile(file: FileCoverage): void {
    const { numbers, counts } = file.lines;
    for (let i = 0; i < numbers.length; i++) this.lines.add(numbers[i], counts[i]);
    this.append(file);
  }

  append(parts: Partial<Lists> & { tests?: FileTests }): void {
    const { appended } = this;
    const extend = <T>(list: T[], items: readonly T[] = []): void => {
      for (const item of items) list.push(item);
      this.size += items.length;
    };
    extend(appended.functions, parts.functions);
    extend(appended.branches, parts.branches);
    extend(appended.conditions, parts.conditions);
    extend(appended.paths, parts.paths);
    extend(appended.excludedLines, parts.excludedLines);
    if (parts.tests) {
      this.tests.push(parts.tests);
      this.size += sizeOfTests(parts.tests);
    }
    if (this.size >= this.mergeAt) this.mergeAppended();
  }

  finish(): FileCoverage {
    const { appended } = this;
    const file = {
      ...appended,
      lines: this.lines.finish(),
      functions: [...this.functions.values(), ...appended.functions],
      branches: this.sets.concat(appended.branches),
    };
    return withTests(inOrder(file), mergeTests(this.tests));
  }

  /** The position of a set, or the end of the list for one that is new. */
  private positionOf(line: number, block: number, length: number): number {
    const { sets } = this;
    const next = this.nextSet < sets.length ? this.nextSet : 0;
    const expected = sets.at(next);
    if (!expected) return 0;
    if (expected.line === line && expected.block === block && expected.counts.length === length) return next;
    // Until the table is needed the sets are in order, so one that sorts after the last is new.
    if (!this.setPositions) {
      const last = sets[sets.length - 1];
      if ((line - last.line || block - last.block || length - last.counts.length) > 0) return sets.length;
      this.setPositions = new Map(
        sets.map((set, at) => [`${set.line} ${set.block} ${set.counts.length}`, at]),
      );
    }
    const key = `${line} ${block} ${length}`;
    if (!this.setPositions.has(key)) this.setPositions.set(key, sets.length);
    return this.setPositions.get(key)!;
  }

  private mergeAppended(): void {
    const { functions, branches, conditions, paths, excludedLines } = (this.appended = inOrder(
      this.appended,
    ));
    const tests = mergeTests(this.tests);
    this.tests = tests ? [tests] : [];
    this.size = tests ? sizeOfTests(tests) : 0;
    for (const list of [functions, branches, conditions, paths, excludedLines]) this.size += list.length;
    this.mergeAt = FEW_ITEMS + 2 * this.size;
  }
}

function sizeOfTests({ groups }: FileTests): number {
  return groups.reduce((size, { tests, lines }) => size + tests.length + lines.length, 0);
}
