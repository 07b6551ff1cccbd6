// The sums of any number of reports, which the reader of each format adds to, source by source.
import { TsgcovError } from "../base/error.js";
import { MAX_REPORTED_ENTRIES } from "../base/limits.js";
import { cached, compareText } from "../base/lists.js";
import type { FileCoverage, SuiteTest, UncompiledFile } from "../coverage/model.js";
import { hashOfLines, markedNumbering } from "../coverage/numbering.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { withSlashes } from "../io/foreign-paths.js";
import { isAbsolute } from "../io/paths.js";
import type { CountedFunction } from "../llvm/regions.js";
import { FileSums } from "./file-sums.js";
import { layoutOf, type Listing, markKey, patternOf } from "./listing.js";
import { RepeatedItems } from "./repeated-items.js";
import { NamePool, RepeatedSections } from "./repeated-sections.js";
import { withCurrentIds } from "./stored.js";

export interface SumOptions {
  /** Match the branches of a line by their order, whatever block numbers a tool gave them. */
  matchBranches?: boolean;
  /** Sum the branches of the instances of a template, where a tool lists them apart. */
  foldInstances?: boolean;
  /** No output shows which tests ran a line, so a reader may pass over that. */
  countsOnly?: boolean;
}

/**
 * Files by their paths as the reports wrote them, so these may be relative. A path comes once for each text or build
 * that the reports seem to have of it.
 */
export interface Summed {
  /** From tsgcov's JSON, whose functions are folded as its writer chose. */
  own: FileCoverage[];
  /** From other formats, with a function for each name. */
  foreign: FileCoverage[];
  /** From llvm-cov's JSON. They are yet to be judged, as those of a program are. */
  counted: CountedFunction[];
  /** Each distinct entry of the reports' lists, so a path may repeat. Undefined if none had such a list. */
  uncompiled?: UncompiledFile[];
  tests?: SuiteTest[];
}

/** The sources that one of several threads sums. The main thread's number is 0. */
export interface SourceShare {
  thread: number;
  threads: number;
}

/** The reports are sound, but hold more than there is room for. Leaving one out would mend nothing. */
export class TooMuchError extends TsgcovError {}

/** How many of a report's relative paths are kept, to tell where they start. */
const SAMPLE = 20;
/** What a source and a region count for towards `MAX_REPORTED_ENTRIES`, and how many bytes of a name count for one. */
const SOURCE_ENTRIES = 64;
const REGION_ENTRIES = 3;
const BYTES_IN_ENTRY = 8;
/** The most builds whose listings of one source are summed apart. */
const MOST_BUILDS = 64;
/** Once a source has this many sums, the listings of small reports are summed as those of large ones are. */
const MOST_SMALL_LISTINGS = 32;

/** The sums of those listings of one source that agree in every function, and so seem to be of one build. */
interface SumsOfBuild {
  /** See `layoutOf`. It is the union over the listings. */
  layout: Map<string, number>;
  numbering: number | undefined;
  /** Set for the listings of small reports; see `ReportSums.isSmall` and `patternOf`. */
  pattern: number | undefined;
  sums: FileSums;
}

/** What any number of reports are read into. */
export class ReportSums {
  readonly names = new NamePool((bytes) => this.hold(2 + bytes / BYTES_IN_ENTRY));
  readonly repeatedSections = new RepeatedSections();
  readonly repeatedItems = new RepeatedItems((bytes) => this.hold(2 + bytes / BYTES_IN_ENTRY / 8));
  /**
   * The text of the last list of uncompiled code in a JSON shard, and its entries by path. The next shard is likely to
   * repeat it.
   */
  lastUncompiled: { text: string; byPath: Map<string, UncompiledFile> } | undefined = undefined;
  /** The first relative paths of the report at hand. It stays empty for a report that has none. */
  sample: string[] = [];
  /**
   * Set while a report is read that is so small that two compilers may give it the same lines. Its listings are then
   * summed only with those that took the same branches, so that their counts can still show in which order those come.
   */
  isSmall = false;
  /** Rises before anything is added. It tells whether a report that failed may have left a part behind. */
  additions = 0;
  /** The memory that is held, towards `MAX_REPORTED_ENTRIES`. */
  private entries = 0;
  /** Sources are dealt out in turn. Every thread meets them in the same order, and so deals them alike. */
  private readonly threadOf = new Map<string, number>();
  /** By text and path. */
  private readonly own = new Map<string, FileSums>();
  private readonly foreign = new Map<string, SumsOfBuild[]>();
  private readonly counted = new Map<string, CountedFunction>();
  /** By their text, as shards repeat them. */
  private uncompiled: Map<string, UncompiledFile> | undefined = undefined;
  private tests: SuiteTest[] | undefined = undefined;

  constructor(
    readonly options: SumOptions,
    readonly share: SourceShare = { thread: 0, threads: 1 },
  ) {}

  /**
   * A reader calls this for each source that it comes to, and adds that source only if it is in this thread's share.
   */
  takes(path: string): boolean {
    if (this.sample.length < SAMPLE && !isAbsolute(withSlashes(path))) this.sample.push(path);
    this.additions++;
    const { thread, threads } = this.share;
    return threads === 1 || cached(this.threadOf, path, () => this.threadOf.size % threads) === thread;
  }

  /** Without a digest, the lines that hold code stand for the text. */
  ownFile({ path, digest }: Pick<FileCoverage, "path" | "digest">, lines: readonly number[]): FileSums {
    return cached(this.own, `${digest ?? hashOfLines(lines)} ${path}`, () => this.newFile(path, digest));
  }

  addOwn(file: FileCoverage): void {
    this.ownFile(file, file.lines.numbers).addFile(file);
  }

  addListing(path: string, listing: Listing): void {
    const layout = layoutOf(listing);
    const { numbering } = listing;
    const builds = cached(this.foreign, path, () => []);
    const isApart = this.isSmall && listing.branches.length > 0 && builds.length < MOST_SMALL_LISTINGS;
    const pattern = isApart ? patternOf(listing) : undefined;
    const fits = (build: SumsOfBuild): boolean =>
      build.numbering === numbering &&
      build.pattern === pattern &&
      [...layout].every(([key, value]) => (build.layout.get(key) ?? value) === value);
    let build = builds.find(fits) ?? builds.at(MOST_BUILDS - 1);
    if (build) for (const [key, value] of layout) build.layout.set(key, value);
    else builds.push((build = { layout, numbering, pattern, sums: this.newFile(path) }));
    build.sums.addListing(listing, this.options.matchBranches === true);
  }

  addCounted(fn: CountedFunction): void {
    const total = cached(this.counted, keyOfFunction(fn), () => fn);
    if (total !== fn) return addRuns(total, fn);
    const text = fn.paths.reduce((length, path) => length + path.length, 2 * fn.name.length);
    const lines = fn.regions.reduce((most, { line, endLine }) => Math.max(most, endLine - line), 0);
    this.hold(
      REGION_ENTRIES * (2 + fn.regions.length + fn.decisions.length) + lines + text / BYTES_IN_ENTRY / 4,
    );
  }

  /** What a report of tsgcov's has beside its files. */
  addHead({ uncompiled, tests }: Pick<Summed, "uncompiled" | "tests">): void {
    if (!uncompiled && !tests) return;
    this.additions++;
    this.tests = mergeSuiteTests([this.tests, tests]);
    if (uncompiled) this.uncompiled ??= new Map();
    for (const entry of uncompiled ?? []) this.uncompiled!.set(JSON.stringify(entry), entry);
  }

  /** Throws a `FormatError`, which names no report, if one of the repeated items is invalid. */
  finish(): Summed {
    this.isSmall = false;
    this.repeatedItems.finish();
    this.repeatedSections.finish(this.names, (path, listing) => this.addListing(path, listing));
    return inPathOrder({
      own: Array.from(this.own.values(), (sums) => withCurrentIds(sums.finish())),
      foreign: [...this.foreign.values()].flat().map(fileOfBuild),
      counted: [...this.counted.values()],
      uncompiled: this.uncompiled && [...this.uncompiled.values()],
      tests: this.tests,
    });
  }

  private newFile(path: string, digest?: string): FileSums {
    this.hold(SOURCE_ENTRIES + path.length / BYTES_IN_ENTRY);
    return new FileSums(path, digest, (entries) => this.hold(entries));
  }

  private hold(entries: number): void {
    if ((this.entries += entries) > MAX_REPORTED_ENTRIES / this.share.threads)
      throw new TooMuchError(
        `the reports hold more than the limit of ${MAX_REPORTED_ENTRIES} distinct lines and branches. Report on each part of the project by itself.`,
      );
  }
}

/** Sorts the lists in place, so that it does not show which report or thread came first. */
export function inPathOrder(summed: Summed): Summed {
  for (const files of [summed.own, summed.foreign]) files.sort((a, b) => compareText(a.path, b.path));
  summed.counted.sort((a, b) => compareText(a.paths[0], b.paths[0]));
  return summed;
}

function fileOfBuild({ sums, numbering, layout }: SumsOfBuild): FileCoverage {
  const isMarked = layout.get(markKey()) === 1;
  return sums.finish((line) => {
    const mark = isMarked ? layout.get(markKey(line)) : undefined;
    return mark === undefined ? numbering : markedNumbering(mark);
  });
}

/** llvm-cov's exports of one program have equal keys for a function, whatever their counts. */
function keyOfFunction({ name, paths, regions, decisions }: CountedFunction): string {
  const shape = regions.flatMap(({ kind, line, column, endLine, endColumn }) => [
    kind,
    line,
    column,
    endLine,
    endColumn,
  ]);
  return `${regions.length} ${hashOfLines(shape)} ${decisions.map(({ paired }) => paired.length).join()} ${name} ${paths[0]}`;
}

/** Adds the counts of a function with the same key. */
function addRuns(total: CountedFunction, { regions, decisions, isUnused }: CountedFunction): void {
  total.isUnused &&= isUnused;
  total.regions.forEach((region, i) => {
    region.count += regions[i].count;
    region.falseCount += regions[i].falseCount;
  });
  total.decisions.forEach((decision, i) => {
    for (const list of ["decidedTrue", "decidedFalse", "paired"] as const)
      decision[list] = decision[list].map((isShown, term) => isShown || decisions[i][list][term]);
  });
}
