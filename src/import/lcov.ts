import { addBranchCounts, inOrder, lineCountsOf, mergeFiles } from "../coverage/merge.js";
import { type BranchSet, type Condition, emptyFile, type FileCoverage } from "../coverage/model.js";
import { FormatError } from "../wire/error.js";

const COUNT = String.raw`(-?\d+(?:\.\d*)?(?:e\+?\d+)?)`;

/** What follows each keyword. Others, such as the totals, say nothing that the model keeps. */
const FIELDS: Record<string, RegExp> = {
  DA: new RegExp(String.raw`^(\d+),${COUNT}(?:,.*)?$`, "i"),
  FN: /^(\d+),(?:(\d+),)?(.+)$/,
  FNDA: new RegExp(`^${COUNT},(.+)$`, "i"),
  FNL: /^(\d+),(\d+)(?:,(\d+))?$/,
  FNA: new RegExp(String.raw`^(\d+),${COUNT},(.+)$`, "i"),
  // lcov 2 puts letters before the block (e for an exception's, U for unreachable), and may name the branch by an expression.
  BRDA: new RegExp(String.raw`^(\d+),([efU]*)(\d+),(.*),(?:-|${COUNT})$`),
  MCDC: new RegExp(String.raw`^(\d+),(U?)(\d+),([tf]),${COUNT},(\d+)(?:,.*)?$`),
};

const MAX_TERMS = 1024;

/** The files of an lcov tracefile of any dialect, with their paths as written. Throws a `FormatError`. */
export function parseLcov(text: string, file: string): FileCoverage[] {
  const files: FileCoverage[] = [];
  let section: Section | undefined;
  let number = 0;
  const fail = (reason: string): never => {
    throw new FormatError(file, `line ${number}: ${reason}`);
  };
  for (const untrimmed of text.split("\n")) {
    number++;
    const line = untrimmed.trim();
    if (line === "" || line.startsWith("#")) continue;
    if (line === "end_of_record") {
      if (section) files.push(section.finish());
      section = undefined;
      continue;
    }
    const colon = line.indexOf(":");
    const keyword = line.slice(0, Math.max(colon, 0));
    if (keyword === "SF" || keyword === "KF") {
      if (section) files.push(section.finish());
      section = new Section(line.slice(colon + 1) || fail("SF has no path"), fail);
    } else if (Object.hasOwn(FIELDS, keyword)) {
      const fields = FIELDS[keyword].exec(line.slice(colon + 1)) ?? fail(`a malformed ${keyword} record`);
      (section ?? fail(`${keyword} comes before any SF`)).add(keyword, fields.slice(1));
    } else if (!/^[A-Z]{2,5}$/.test(keyword)) fail("not a record of an lcov file");
  }
  if (section) fail("cut short: the last end_of_record is missing");
  return mergeFiles(files);
}

/** The records from one SF to its end_of_record. */
class Section {
  private readonly lines: [number, number][] = [];
  private readonly places = new Map<string, { line: number; endLine: number }>();
  private readonly leaders = new Map<string, { line: number; endLine: number }>();
  private readonly calls = new Map<string, number>();
  /** By line and block; within that, the position of each branch by its name. */
  private readonly sets = new Map<string, { set: BranchSet; positions: Map<string, number> }>();
  /** By line and number of terms: the last expression, and which of its outcomes have been given. */
  private readonly expressions = new Map<string, { condition: Condition; given: Set<string> }>();
  private readonly conditions: Condition[] = [];
  private readonly conditionsOnLine = new Map<number, number>();

  constructor(
    private readonly path: string,
    private readonly fail: (reason: string) => never,
  ) {}

  add(keyword: string, fields: string[]): void {
    const [first, second, third] = fields;
    if (keyword === "DA") this.lines.push([this.line(first), this.count(second)]);
    else if (keyword === "BRDA") this.addBranch(fields);
    else if (keyword === "MCDC") this.addOutcome(fields);
    else if (keyword === "FN")
      this.places.set(third, { line: this.line(first), endLine: this.line(second ?? "0") });
    else if (keyword === "FNL")
      this.leaders.set(first, { line: this.line(second), endLine: this.line(third ?? "0") });
    else if (keyword === "FNDA") this.addCalls(second, first);
    else {
      this.places.set(third, this.leaders.get(first) ?? this.fail(`FNA ${first} has no FNL`));
      this.addCalls(third, second);
    }
  }

  finish(): FileCoverage {
    for (const name of this.calls.keys())
      if (!this.places.has(name)) this.fail(`${name} has an FNDA and no FN`);
    const functions = [...this.places].map(([name, { line, endLine }]) => {
      const count = this.calls.get(name) ?? 0;
      return { id: name, name, line, endLine, count, instances: [{ name, count }] };
    });
    const branches = [...this.sets.values()].map(({ set, positions }) =>
      inBranchOrder(set, [...positions.keys()]),
    );
    return inOrder({
      ...emptyFile(this.path),
      lines: lineCountsOf(this.lines),
      functions,
      branches,
      conditions: this.conditions,
    });
  }

  private addCalls(name: string, count: string): void {
    this.calls.set(name, (this.calls.get(name) ?? 0) + this.count(count));
  }

  private addBranch([line, marks, block, branch, taken]: string[]): void {
    if (marks.includes("U")) return;
    const key = `${line},${block}`;
    if (!this.sets.has(key)) {
      this.sets.set(key, {
        set: { line: this.line(line), owner: "", block: this.line(block), counts: [], throws: [] },
        positions: new Map(),
      });
    }
    const { set, positions } = this.sets.get(key)!;
    if (!positions.has(branch)) {
      positions.set(branch, set.counts.length);
      if (marks.includes("e")) set.throws.push(set.counts.length);
      set.counts.push(null);
    }
    const at = positions.get(branch)!;
    set.counts[at] = addBranchCounts(set.counts[at], taken === undefined ? null : this.count(taken));
  }

  private addOutcome([lineText, unreachable, size, sense, taken, term]: string[]): void {
    const [line, terms] = [this.line(lineText), Number(size)];
    if (terms > MAX_TERMS || Number(term) >= terms) this.fail(`MCDC names term ${term} of ${size}`);
    const key = `${line},${terms}`;
    // lcov does not number a line's expressions, so an outcome that is given again starts the next one.
    if (this.expressions.get(key)?.given.has(sense + term) ?? true) {
      const index = this.conditionsOnLine.get(line) ?? 0;
      const none = (): boolean[] => new Array<boolean>(terms).fill(false);
      const condition = { line, owner: "", index, coveredTrue: none(), coveredFalse: none() };
      this.conditionsOnLine.set(line, index + 1);
      this.conditions.push(condition);
      this.expressions.set(key, { condition, given: new Set() });
    }
    const { condition, given } = this.expressions.get(key)!;
    given.add(sense + term);
    (sense === "t" ? condition.coveredTrue : condition.coveredFalse)[Number(term)] =
      unreachable !== "" || this.count(taken) > 0;
  }

  private line(text: string): number {
    return Number(text) < 2 ** 32
      ? Number(text)
      : this.fail(`${text} is too large for a line or block number`);
  }

  /** Other tools pass on the negative counts of a race. */
  private count(text: string): number {
    return Number(text) < 2 ** 70
      ? Math.max(0, Math.round(Number(text)))
      : this.fail(`${text} is too large for a count`);
  }
}

/** Numbered branches are sorted by their numbers. Those named by expressions stay as listed. */
function inBranchOrder(set: BranchSet, names: readonly string[]): BranchSet {
  if (!names.every((name) => /^\d+$/.test(name))) return set;
  const order = names.map((_, at) => at).sort((a, b) => Number(names[a]) - Number(names[b]));
  const throws = new Set(set.throws);
  return {
    ...set,
    counts: order.map((at) => set.counts[at]),
    throws: order.flatMap((at, i) => (throws.has(at) ? [i] : [])),
  };
}
