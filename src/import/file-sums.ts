import { append } from "../base/lists.js";
import { LineSums } from "../coverage/line-sums.js";
import { ascending, inOrder } from "../coverage/merge.js";
import {
  type BranchSet,
  type Condition,
  emptyFile,
  type FileCoverage,
  type FileTests,
  type FunctionCoverage,
  UNORDERED_BLOCK,
} from "../coverage/model.js";
import { mergeTests, withTests } from "../coverage/tests.js";
import { BranchSums } from "./branch-sums.js";
import type { ListedFunction, Listing } from "./listing.js";

/** The lists of a `FileCoverage` that are appended as they come, and merged from time to time. */
const LISTS = [
  "functions",
  "branches",
  "spareBranches",
  "conditions",
  "paths",
  "excludedLines",
  "unmeasured",
  "missedSpans",
  "ranSpans",
  "exclusions",
] as const;
type Lists = Pick<FileCoverage, (typeof LISTS)[number]>;

/** Appended items are not merged while they are fewer than this. */
const FEW_ITEMS = 8192;
/** How many lines take the memory of one function. */
const FUNCTION_ENTRIES = 8;

/** The counts of one source while report after report is added. Its memory follows the size of the source. */
export class FileSums {
  private readonly lines = new LineSums();
  private readonly branches = new BranchSums();
  private readonly functions = new Map<string, FunctionCoverage>();
  private testSums: TestSums | undefined = undefined;

  /** Items with no sums of their own, such as conditions, are appended here, and merged whenever they have doubled. */
  private appended: FileCoverage;
  private tests: FileTests[] = [];
  /** Of `appended` and `tests`, in the units of `sizeOf`. */
  private size = 0;
  private mergeAt = FEW_ITEMS;

  /** What `onGrowth` has been told so far. */
  private entries = 0;

  /** `onGrowth` hears by how many lines and branches it has grown, or by how many its other parts count for. */
  constructor(
    path: string,
    digest: string | undefined,
    private readonly onGrowth: (entries: number) => void,
  ) {
    this.appended = { ...emptyFile(path), digest };
  }

  addListing(listing: Listing, matchBranches: boolean): void {
    const { lines, counts, conditions, excludedLines, test } = listing;
    for (const fn of listing.functions) this.addFunction(fn);
    listing.branches.moveTo(this.branches, matchBranches);
    for (const set of listing.unordered)
      this.branches.add(set.line, UNORDERED_BLOCK, set.counts, 0, set.counts.length);
    const ran = test === "" ? [] : lines.filter((_, i) => counts[i] > 0);
    const isAscending = ran.every((line, i) => i === 0 || ran[i - 1] < line);
    if (ran.length > 0) (this.testSums ??= new TestSums()).add(test, isAscending ? ran : ascending(ran));
    this.addLines(lines, counts);
    this.append({ conditions, excludedLines });
  }

  addLines(lines: readonly number[], counts: readonly number[]): void {
    for (let i = 0; i < lines.length; i++) this.lines.add(lines[i], counts[i]);
    this.tellGrowth();
  }

  private addFunction({ name, line, endLine, count }: ListedFunction): void {
    const known = this.functions.get(name);
    if (known?.line === line && known.endLine === endLine) {
      known.instances[0].count = known.count += count;
      return;
    }
    const fn = { id: name, name, line, endLine, count, instances: [{ name, count }] };
    if (known) this.append({ functions: [fn] });
    else this.functions.set(name, fn);
  }

  addFile(file: FileCoverage): void {
    this.addLines(file.lines.numbers, file.lines.counts);
    this.append(file);
  }

  private append(parts: Partial<Lists> & { tests?: FileTests }): void {
    for (const name of LISTS) {
      const items = parts[name];
      if (!items?.length) continue;
      const list: unknown[] = (this.appended[name] ??= []);
      for (const item of items) list.push(item);
      this.size += sizeOf(items);
    }
    if (parts.tests) {
      this.tests.push(parts.tests);
      this.size += sizeOfTests(parts.tests);
    }
    if (this.size >= this.mergeAt) this.mergeAppended();
    this.tellGrowth();
  }

  private tellGrowth(): void {
    const { lines, branches, functions, testSums, size } = this;
    const entries =
      lines.room + branches.size + FUNCTION_ENTRIES * functions.size + (testSums?.size ?? 0) + size / 2;
    this.onGrowth(entries - this.entries);
    this.entries = entries;
  }

  /** `numberingOn` gives the numbering of the branches that listings had on a line. */
  finish(numberingOn?: (line: number) => number | undefined): FileCoverage {
    const { appended } = this;
    const file = {
      ...appended,
      lines: this.lines.finish(),
      functions: [...this.functions.values(), ...appended.functions],
      branches: this.branches.finish(numberingOn).concat(appended.branches),
    };
    return withTests(inOrder(file), mergeTests([...this.tests, this.testSums?.finish()]));
  }

  private mergeAppended(): void {
    this.appended = inOrder(this.appended);
    const tests = mergeTests(this.tests);
    this.tests = tests ? [tests] : [];
    this.size = tests ? sizeOfTests(tests) : 0;
    for (const name of LISTS) this.size += sizeOf(this.appended[name] ?? []);
    this.mergeAt = FEW_ITEMS + 2 * this.size;
  }
}

/** In units of 16 bytes, roughly. */
function sizeOf(items: readonly (number | object)[]): number {
  const sizeOfItem = (item: number | object): number =>
    typeof item === "number"
      ? 1
      : 8 + ((item as BranchSet).counts ?? (item as Condition).coveredTrue ?? []).length;
  return items.reduce<number>((size, item) => size + sizeOfItem(item), 0);
}

function sizeOfTests({ groups }: FileTests): number {
  return groups.reduce((size, { tests, lines }) => size + tests.length + lines.length, 0);
}

/** Lines that the same tests ran. */
interface LineGroup {
  tests: number[];
  size: number;
}

/**
 * Which tests ran the lines of one source, while an lcov file gives them test by test. A test splits each group of
 * which it ran only a part, so adding one takes time for its own lines alone.
 */
class TestSums {
  private readonly positions = new Map<string, number>();
  private readonly groupOf = new Map<number, LineGroup>();

  /** The memory that it takes, in the units of `LineSums.room`. */
  size = 0;

  /** No line may be given twice in one call. */
  add(name: string, lines: readonly number[]): void {
    const isKnown = this.positions.has(name);
    if (!isKnown) this.positions.set(name, this.positions.size);
    const test = this.positions.get(name)!;
    this.size += (isKnown ? 0 : 2) - 2 * this.groupOf.size;
    for (const [group, run] of this.byGroup(lines)) {
      if (isKnown && group?.tests.includes(test)) continue;
      if (group?.size === run.length) {
        group.tests.push(test);
        this.size += 1 / 4;
      } else {
        const part = { tests: [...(group?.tests ?? []), test], size: run.length };
        if (group) group.size -= run.length;
        this.size += 2 + part.tests.length / 4;
        for (const line of run) this.groupOf.set(line, part);
      }
    }
    this.size += 2 * this.groupOf.size;
  }

  /** Its lists are in no order, so it must go through `mergeTests`. */
  finish(): FileTests {
    const groups = Array.from(this.byGroup(this.groupOf.keys()), ([group, lines]) => ({
      tests: group!.tests,
      lines,
    }));
    return { names: [...this.positions.keys()], groups };
  }

  private byGroup(lines: Iterable<number>): Map<LineGroup | undefined, number[]> {
    const linesOf = new Map<LineGroup | undefined, number[]>();
    for (const line of lines) append(linesOf, this.groupOf.get(line), line);
    return linesOf;
  }
}
