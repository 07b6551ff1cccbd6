import { cached } from "../base/lists.js";
import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage, UncompiledFile } from "../coverage/model.js";
import { NameSet } from "../gcno/names.js";
import { withSlashes } from "../io/foreign-paths.js";
import { isAbsolute } from "../io/paths.js";
import { FileSums } from "./file-sums.js";
import { RepeatedItems } from "./repeated-items.js";

export interface ReadOptions {
  /** Match the branches of a line by their order, whatever block numbers a tool gave them. */
  matchBranches?: boolean;
  /** Sum the branches of the instances of a template, where a tool lists them apart. */
  foldInstances?: boolean;
  /** No output shows what branches mean or which tests ran a line, so a reader may pass over both. */
  countsOnly?: boolean;
}

/** Files by their paths as the reports wrote them, so these may be relative. */
export interface Summed {
  /** From tsgcov's JSON, whose functions are folded as its writer chose. */
  own: FileCoverage[];
  /** From other formats, with a function for each name. */
  foreign: FileCoverage[];
  /** Each distinct entry of the reports' lists, so a path may repeat. Undefined if none had such a list. */
  uncompiled?: UncompiledFile[];
}

/** How many of a report's relative paths are kept, to tell where they start. */
const SAMPLE = 20;

/** What any number of reports are read into. */
export class ReportSums {
  readonly names = new NamePool();
  readonly repeated: RepeatedItems;
  /** The first relative paths of the report at hand. It stays empty for a report that has none. */
  sample: string[] = [];
  /** How often something has been added. It tells whether a report that failed has left a part behind. */
  additions = 0;
  private readonly own = new Map<string, FileSums>();
  private readonly foreign = new Map<string, FileSums>();
  /** By their text, as shards repeat them. */
  private uncompiled: Map<string, UncompiledFile> | undefined = undefined;

  constructor(readonly options: ReadOptions) {
    this.repeated = new RepeatedItems(options.countsOnly === true);
  }

  ownFile(path: string): FileSums {
    return this.fileIn(this.own, path);
  }

  foreignFile(path: string): FileSums {
    return this.fileIn(this.foreign, path);
  }

  add({ own, foreign, uncompiled }: Summed): void {
    for (const file of own) this.ownFile(file.path).addFile(file);
    for (const file of foreign) this.foreignFile(file.path).addFile(file);
    if (!uncompiled) return;
    this.uncompiled ??= new Map();
    this.additions++;
    for (const entry of uncompiled) this.uncompiled.set(JSON.stringify(entry), entry);
  }

  /** Throws a `FormatError`, which names no report, if one of the repeated items is invalid. */
  finish(): Summed {
    this.repeated.finish();
    const files = (sums: Map<string, FileSums>): FileCoverage[] =>
      mergeFiles([...sums.values()].map((file) => file.finish()));
    return {
      own: files(this.own),
      foreign: files(this.foreign),
      uncompiled: this.uncompiled && [...this.uncompiled.values()],
    };
  }

  private fileIn(files: Map<string, FileSums>, path: string): FileSums {
    if (this.sample.length < SAMPLE && !isAbsolute(withSlashes(path))) this.sample.push(path);
    this.additions++;
    return cached(files, path, () => new FileSums(path));
  }
}

/** Numbers the names in lcov files, and decodes each only once: every shard repeats them all. */
export class NamePool {
  private readonly set = new NameSet();
  private readonly texts: string[] = [];
  /** For each name, the one that came after it last time. That is tried first, which saves working out a hash. */
  private readonly following: number[] = [];
  private latest = 0;

  numberOf(view: DataView, start: number, end: number): number {
    const { set, texts, following, latest } = this;
    if (texts.length > 0 && set.list.equals(following[latest], view, start, end))
      return (this.latest = following[latest]);
    const number = set.numberOf(view, start, end);
    if (number === texts.length) {
      texts.push(set.list.text(number).trimEnd());
      following.push(number);
    }
    return (this.latest = following[latest] = number);
  }

  textOf(view: DataView, start: number, end: number): string {
    return this.texts[this.numberOf(view, start, end)];
  }
}
