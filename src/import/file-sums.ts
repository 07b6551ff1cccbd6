import { append } from "../base/lists.js";
import { LineSums } from "../coverage/line-sums.js";
import { inOrder } from "../coverage/merge.js";
import { emptyFile, type FileCoverage, type FileTests, type FunctionCoverage } from "../coverage/model.js";
import { mergeTests, withTests } from "../coverage/tests.js";
import { BranchSums } from "./branch-sums.js";

/** The parts of a file that are kept as the model has them. */
const LISTS = [
  "functions",
  "branches",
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
const FEW_ITEMS = 1024;

/** The counts of one source while report after report is added. Its memory follows the size of the source. */
export class FileSums {
  readonly lines = new LineSums();
  readonly branches = new BranchSums();
  private readonly functions = new Map<string, FunctionCoverage>();
  private testSums: TestSums | undefined = undefined;

  /** Items with no sums of their own, such as conditions, are appended here, and merged whenever they have doubled. */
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

  /** `lines` are those that the test ran, each once. */
  addTest(name: string, lines: readonly number[]): void {
    (this.testSums ??= new TestSums()).add(name, lines);
  }

  addFile(file: FileCoverage): void {
    const { numbers, counts } = file.lines;
    for (let i = 0; i < numbers.length; i++) this.lines.add(numbers[i], counts[i]);
    this.appended.digest ??= file.digest;
    this.append(file);
  }

  append(parts: Partial<Lists> & { tests?: FileTests }): void {
    for (const name of LISTS) {
      const items = parts[name];
      if (!items?.length) continue;
      const list: unknown[] = (this.appended[name] ??= []);
      for (const item of items) list.push(item);
      this.size += items.length;
    }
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
      branches: this.branches.finish().concat(appended.branches),
    };
    return withTests(inOrder(file), mergeTests([...this.tests, this.testSums?.finish()]));
  }

  private mergeAppended(): void {
    this.appended = inOrder(this.appended);
    const tests = mergeTests(this.tests);
    this.tests = tests ? [tests] : [];
    this.size = tests ? sizeOfTests(tests) : 0;
    for (const name of LISTS) this.size += this.appended[name]?.length ?? 0;
    this.mergeAt = FEW_ITEMS + 2 * this.size;
  }
}

function sizeOfTests({ groups }: FileTests): number {
  return groups.reduce((size, { tests, lines }) => size + tests.length + lines.length, 0);
}

/** Lines that the same tests ran. */
interface Group {
  tests: number[];
  size: number;
}

/**
 * Which tests ran the lines of one source, while an lcov file gives them test by test. A test splits each group of
 * which it ran only a part, so adding one takes time for its own lines alone.
 */
export class TestSums {
  private readonly positions = new Map<string, number>();
  private readonly groupOf = new Map<number, Group>();

  /** No line may be given twice in one call. */
  add(name: string, lines: readonly number[]): void {
    const isKnown = this.positions.has(name);
    if (!isKnown) this.positions.set(name, this.positions.size);
    const test = this.positions.get(name)!;
    for (const [group, run] of this.byGroup(lines)) {
      if (isKnown && group?.tests.includes(test)) continue;
      if (group?.size === run.length) group.tests.push(test);
      else {
        const part = { tests: [...(group?.tests ?? []), test], size: run.length };
        if (group) group.size -= run.length;
        for (const line of run) this.groupOf.set(line, part);
      }
    }
  }

  /** Its lists are in no order, so it must go through `mergeTests`. */
  finish(): FileTests {
    const groups = Array.from(this.byGroup(this.groupOf.keys()), ([group, lines]) => ({
      tests: group!.tests,
      lines,
    }));
    return { names: [...this.positions.keys()], groups };
  }

  private byGroup(lines: Iterable<number>): Map<Group | undefined, number[]> {
    const linesOf = new Map<Group | undefined, number[]>();
    for (const line of lines) append(linesOf, this.groupOf.get(line), line);
    return linesOf;
  }
}
