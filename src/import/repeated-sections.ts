// What is remembered from one lcov file to the next. The shards of one build repeat the first one's names and records,
// and differ only in their counts.
import { CR, LF } from "../base/ascii.js";
import { NameSet } from "../gcno/names.js";
import type { LcovSection } from "./lcov-section.js";
import type { Listing } from "./listing.js";

/** The records that are kept to be compared with later ones, over all sources. Each takes 24 bytes. */
const MOST_KEPT_RECORDS = 2 ** 22;

/** For each source, the records of its first section, with the sums of the sections that have repeated it since. */
export class RepeatedSections {
  private readonly byPath = new Map<string, { sums: LcovSection; isRepeated: boolean }>();
  private records = 0;

  /** Keeps the records of a section that has been added in full. */
  keep(path: string, section: LcovSection): void {
    if (this.byPath.has(path) || this.records + section.length > MOST_KEPT_RECORDS) return;
    this.records += section.length;
    this.byPath.set(path, { sums: section.blankCopy(), isRepeated: false });
  }

  /** False, and nothing is added, unless the section has the same records as the one that was kept for its path. */
  add(path: string, section: LcovSection): boolean {
    const kept = this.byPath.get(path);
    if (!kept?.sums.addIfSame(section)) return false;
    kept.isRepeated = true;
    return true;
  }

  /** Hands over the sum of each source's repeats, and forgets it. */
  finish(names: NamePool, receive: (path: string, listing: Listing) => void): void {
    for (const [path, { sums, isRepeated }] of this.byPath) {
      if (isRepeated) receive(path, sums.listing(names.texts, cannotFail));
      this.byPath.delete(path);
    }
  }
}

/** The position of the next LF or CR. Every chunk that is read ends with one. */
export function lineEnd(bytes: Buffer, start: number): number {
  let at = start | 0;
  while (bytes[at] !== LF && bytes[at] !== CR) at = (at + 1) | 0;
  return at;
}

function cannotFail(reason: string): never {
  throw new Error(`records that were sound the first time are not: ${reason}`);
}

/** Numbers the names in lcov files, and decodes each only once. */
export class NamePool {
  readonly texts: string[] = [];
  private readonly set = new NameSet();
  /** For each name, the one that came after it last time. That is tried first, which saves working out a hash. */
  private readonly following: number[] = [];
  private latest = 0;
  /** Where the name that was read last ends. */
  end = 0;

  /** `onNew` hears the length of each new name. */
  constructor(private readonly onNew: (bytes: number) => void) {}

  /** The number of the name from `start` to the end of its line. `view` is of the same memory as `bytes`. */
  read(bytes: Buffer, view: DataView, start: number): number {
    const { set, texts, following, latest } = this;
    const { list } = set;
    if (texts.length > 0) {
      const name = following[latest] | 0;
      const end = (start + list.endOf(name) - list.startOf(name)) | 0;
      if (end < bytes.length && bytes[end] === LF && list.equals(name, view, start, end)) {
        this.end = end;
        return (this.latest = name);
      }
    }
    return this.numberOf(view, start, (this.end = lineEnd(bytes, start)));
  }

  numberOf(view: DataView, start: number, end: number): number {
    const { set, texts, following } = this;
    const number = set.numberOf(view, start, end);
    if (number === texts.length) {
      texts.push(set.list.text(number).trimEnd());
      following.push(number);
      this.onNew(end - start);
    }
    following[this.latest] = number;
    return (this.latest = number);
  }
}
