import { TsgcovError } from "../base/error.js";
import { MAX_REPORTED_ENTRIES } from "../base/limits.js";
import { cached, compareText } from "../base/lists.js";
import type { FileCoverage, SuiteTest, UncompiledFile } from "../coverage/model.js";
import { hashOfLines } from "../coverage/numbering.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { NameSet } from "../gcno/names.js";
import { withSlashes } from "../io/foreign-paths.js";
import { isAbsolute } from "../io/paths.js";
import type { CountedFunction } from "../llvm/regions.js";
import { addRuns, keyOfFunction } from "./llvm-export.js";
import { FileSums } from "./file-sums.js";
import type { LcovSection } from "./lcov-section.js";
import { layoutOf, type Listing } from "./listing.js";
import { RepeatedItems } from "./repeated-items.js";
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

/** By path, the sums of the lcov sections that have repeated its first. */
export type Repeats = [path: string, counts: Float64Array][];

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
const MOST_SMALL_LISTINGS = 8;
/** Records of lcov sections that are kept to be compared with later ones. Each takes 24 bytes. */
const MOST_KEPT_RECORDS = 2 ** 22;

/** The sums of those listings of one source that agree in every function, and so seem to be of one build. */
interface SumsOfBuild {
  layout: Map<string, number>;
  numbering: number | undefined;
  sums: FileSums;
}

/** What any number of reports are read into. */
export class ReportSums {
  readonly names = new NamePool((bytes) => this.hold(2 + bytes / BYTES_IN_ENTRY));
  readonly repeated = new RepeatedItems((bytes) => this.hold(2 + bytes / BYTES_IN_ENTRY / 8));
  /** The first relative paths of the report at hand. It stays empty for a report that has none. */
  sample: string[] = [];
  /**
   * Set while a report is read that is so small that two compilers may give it the same lines. Its listings are then
   * not summed with others, so that their counts can still show whose branches come in which order.
   */
  isSmall = false;
  /** How often something has been added. It tells whether a report that failed has left a part behind. */
  additions = 0;
  /** How many of the additions were of sections that repeat an earlier one. */
  repetitions = 0;
  private entries = 0;
  /** By text and path. */
  private readonly own = new Map<string, FileSums>();
  private readonly foreign = new Map<string, SumsOfBuild[]>();
  private readonly counted = new Map<string, CountedFunction>();
  /** By path, the records of its first lcov section, with the sums of those that have repeated it since. */
  private readonly sections = new Map<string, { section: LcovSection; isRepeated: boolean }>();
  private keptRecords = 0;
  /** By their text, as shards repeat them. */
  private uncompiled: Map<string, UncompiledFile> | undefined = undefined;
  private tests: SuiteTest[] | undefined = undefined;

  constructor(readonly options: SumOptions) {}

  /** Without a digest, the lines that hold code stand for the text. */
  ownFile({ path, digest }: Pick<FileCoverage, "path" | "digest">, lines: readonly number[]): FileSums {
    this.note(path);
    return cached(this.own, `${digest ?? hashOfLines(lines)} ${path}`, () => this.newFile(path, digest));
  }

  addOwn(file: FileCoverage): void {
    this.ownFile(file, file.lines.numbers).addFile(file);
  }

  addListing(path: string, listing: Listing): void {
    this.note(path);
    const layout = layoutOf(listing);
    const { numbering } = listing;
    const builds = cached(this.foreign, path, () => []);
    const fits = (build: SumsOfBuild): boolean =>
      build.numbering === numbering &&
      [...layout].every(([key, value]) => (build.layout.get(key) ?? value) === value);
    const isApart = this.isSmall && listing.branches.length > 0 && builds.length < MOST_SMALL_LISTINGS;
    let build = isApart ? undefined : (builds.find(fits) ?? builds.at(MOST_BUILDS - 1));
    if (build) for (const [key, value] of layout) build.layout.set(key, value);
    else builds.push((build = { layout, numbering, sums: this.newFile(path) }));
    build.sums.addListing(listing, this.options.matchBranches === true);
  }

  addCounted(fn: CountedFunction): void {
    this.note(fn.paths[0]);
    const total = cached(this.counted, keyOfFunction(fn), () => fn);
    if (total !== fn) return addRuns(total, fn);
    const text = fn.paths.reduce((length, path) => length + path.length, 2 * fn.name.length);
    const lines = fn.regions.reduce((most, { line, endLine }) => Math.max(most, endLine - line), 0);
    this.hold(
      REGION_ENTRIES * (2 + fn.regions.length + fn.decisions.length) + lines + text / BYTES_IN_ENTRY / 4,
    );
  }

  /** False, and nothing is added, unless the section has the same records as the one that was kept for its path. */
  addRepeated(path: string, section: LcovSection): boolean {
    const kept = this.sections.get(path);
    if (this.isSmall || !kept?.section.addIfSame(section)) return false;
    this.note(path);
    this.repetitions++;
    return (kept.isRepeated = true);
  }

  repeats(): Repeats {
    const repeated = [...this.sections].filter(([, { isRepeated }]) => isRepeated);
    return repeated.map(([path, { section }]) => [path, section.counts]);
  }

  /** Takes the `repeats` of other sums that began with the same report as these. */
  addRepeats(repeats: Repeats): void {
    for (const [path, counts] of repeats) {
      const kept = this.sections.get(path)!;
      kept.section.addCounts(counts);
      kept.isRepeated = true;
    }
  }

  forgetRepeats(): void {
    for (const [path, { section, isRepeated }] of this.sections)
      if (isRepeated) this.sections.set(path, { section: section.blankCopy(), isRepeated: false });
  }

  /** Keeps the records of a section that has been added, for `addRepeated`. */
  keep(path: string, section: LcovSection): void {
    if (this.sections.has(path) || this.keptRecords + section.length > MOST_KEPT_RECORDS) return;
    this.keptRecords += section.length;
    this.sections.set(path, { section: section.blankCopy(), isRepeated: false });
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
    this.repeated.finish();
    for (const [path, { section, isRepeated }] of this.sections)
      if (isRepeated) this.addListing(path, section.listing(this.names.texts, cannotFail));
    this.sections.clear();
    const byPath = (a: FileCoverage, b: FileCoverage): number => compareText(a.path, b.path);
    const builds = [...this.foreign.values()].flat();
    return {
      own: Array.from(this.own.values(), (sums) => withCurrentIds(sums.finish())).sort(byPath),
      foreign: builds.map(({ sums, numbering }) => sums.finish(numbering)).sort(byPath),
      counted: [...this.counted.values()],
      uncompiled: this.uncompiled && [...this.uncompiled.values()],
      tests: this.tests,
    };
  }

  private note(path: string): void {
    if (this.sample.length < SAMPLE && !isAbsolute(withSlashes(path))) this.sample.push(path);
    this.additions++;
  }

  private newFile(path: string, digest?: string): FileSums {
    this.hold(SOURCE_ENTRIES + path.length / BYTES_IN_ENTRY);
    return new FileSums(path, digest, (entries) => this.hold(entries));
  }

  private hold(entries: number): void {
    if ((this.entries += entries) > MAX_REPORTED_ENTRIES)
      throw new TooMuchError(
        `the reports hold more than the limit of ${MAX_REPORTED_ENTRIES} distinct lines and branches. Report on each part of the project by itself.`,
      );
  }
}

function cannotFail(reason: string): never {
  throw new Error(`records that were sound the first time are not: ${reason}`);
}

/** Numbers the names in lcov files, and decodes each only once: every shard repeats them all. */
export class NamePool {
  readonly texts: string[] = [];
  private readonly set = new NameSet();
  /** For each name, the one that came after it last time. That is tried first, which saves working out a hash. */
  private readonly following: number[] = [];
  private latest = 0;

  /** `onNew` hears the length of each new name. */
  constructor(private readonly onNew: (bytes: number) => void) {}

  numberOf(view: DataView, start: number, end: number): number {
    const { set, texts, following, latest } = this;
    if (texts.length > 0 && set.list.equals(following[latest], view, start, end))
      return (this.latest = following[latest]);
    const number = set.numberOf(view, start, end);
    if (number === texts.length) {
      texts.push(set.list.text(number).trimEnd());
      following.push(number);
      this.onNew(end - start);
    }
    return (this.latest = following[latest] = number);
  }
}
