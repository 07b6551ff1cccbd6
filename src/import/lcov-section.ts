import { MAX_REPORTED_TERMS } from "../base/limits.js";
import { unmovedBranch } from "../coverage/lcov-marks.js";
import { ascending } from "../coverage/merge.js";
import type { Condition } from "../coverage/model.js";
import type { BranchList } from "./branch-list.js";
import type { FileSums } from "./file-sums.js";
import { foldLlvmInstances } from "./llvm-instances.js";
import type { ReadOptions } from "./sums.js";

interface Place {
  line: number;
  endLine: number;
}

/** The line of a function whose calls were given before its place. */
const UNPLACED = -1;

/** The records of an lcov file from one SF to its end_of_record. Some of them mean something only together. */
export class LcovSection {
  /** The number of branches by the file's own count, BRF. */
  branchTotal = Infinity;
  private readonly functions = new Map<string, Place & { name: string; count: number }>();
  /** lcov 2 gives each place a number (FNL), and then the names that start there (FNA). */
  private readonly places = new Map<number, Place>();
  /** By line and number of terms: the last expression, and which of its outcomes have been given. */
  private readonly expressions = new Map<string, { condition: Condition; given: Set<string> }>();
  private readonly conditions: Condition[] = [];
  private readonly conditionsOnLine = new Map<number, number>();
  private readonly linesRun: number[] = [];

  constructor(
    private readonly file: FileSums,
    private readonly branches: BranchList,
    /** The test that these are the counts of, or "". */
    private readonly test: string,
    private readonly fail: (reason: string) => never,
  ) {}

  addLine(line: number, count: number): void {
    this.file.lines.add(line, count);
    if (count > 0 && this.test !== "") this.linesRun.push(line);
  }

  addBranch(line: number, block: number, number: number, count: number, throws: boolean): void {
    const place = unmovedBranch(line, block);
    this.branches.add(place.line, place.block, number, count, throws);
  }

  placeFunction(name: string, line: number, endLine: number): void {
    const count = this.functions.get(name)?.count ?? 0;
    this.functions.set(name, { name, line, endLine, count });
  }

  addCalls(name: string, count: number): void {
    const fn = this.functions.get(name);
    if (fn) fn.count += count;
    else this.functions.set(name, { name, line: UNPLACED, endLine: 0, count });
  }

  addPlace(number: number, line: number, endLine: number): void {
    this.places.set(number, { line, endLine });
  }

  addAlias(number: number, name: string, count: number): void {
    const { line, endLine } = this.places.get(number) ?? this.fail(`FNA ${number} has no FNL`);
    this.placeFunction(name, line, endLine);
    this.addCalls(name, count);
  }

  addOutcome(line: number, terms: number, term: number, sense: boolean, covered: boolean): void {
    if (terms > MAX_REPORTED_TERMS || term >= terms) this.fail(`MCDC names term ${term} of ${terms}`);
    const [key, outcome] = [`${line},${terms}`, `${term},${sense}`];
    // lcov does not number a line's expressions, so an outcome that is given again starts the next one.
    if (this.expressions.get(key)?.given.has(outcome) ?? true) {
      const index = this.conditionsOnLine.get(line) ?? 0;
      const none = (): boolean[] => new Array<boolean>(terms).fill(false);
      const condition = { line, owner: "", index, coveredTrue: none(), coveredFalse: none() };
      this.conditionsOnLine.set(line, index + 1);
      this.conditions.push(condition);
      this.expressions.set(key, { condition, given: new Set() });
    }
    const { condition, given } = this.expressions.get(key)!;
    given.add(outcome);
    (sense ? condition.coveredTrue : condition.coveredFalse)[term] = covered;
  }

  finish({ matchBranches = false, foldInstances }: ReadOptions): void {
    const { file, branches, conditions, linesRun } = this;
    for (const { name, line, endLine, count } of this.functions.values()) {
      if (line === UNPLACED) this.fail(`${name} has an FNDA and no FN`);
      file.addFunction(name, line, endLine, count);
    }
    if (foldInstances && this.branchTotal < branches.length)
      foldLlvmInstances(branches, this.functions.values(), this.branchTotal);
    branches.moveTo(file.branches, matchBranches);
    if (conditions.length > 0) file.append({ conditions });
    const isAscending = linesRun.every((line, i) => i === 0 || linesRun[i - 1] < line);
    if (linesRun.length > 0) file.addTest(this.test, isAscending ? linesRun : ascending(linesRun));
  }
}
