// The build's own counts files, which hold the sum of the tests' counts.
import { rmSync } from "node:fs";
import { cached } from "../../base/lists.js";
import { withSuffix } from "../../build/find.js";
import { countsAt, type Replacement, writeTogether } from "../../gcda/journal/stage.js";
import { FileError } from "../../io/errors.js";
import { isWithin } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { type BuildFiles, findBuildFiles } from "../project/files.js";
import { CounterSums } from "../records/counters.js";
import { underUsersPrefix } from "./prefix.js";
import type { CountedUnit, UnitRun } from "./unit.js";

export class BuildCounts {
  /** The counts files that something else has written, such as a program whose environment was cleared. */
  private readonly strays = new Set<string>();
  /** The size and time of each counts file, as this run found or left it. */
  private readonly stamps = new Map<string, string>();
  /** The counts that wait for the next `flush`, by the file that they are to be added to. */
  private waiting = new Map<string, { unit: CountedUnit; sums: CounterSums }>();
  private readonly folders: string[];
  private startsAnew = false;

  constructor(private readonly build: BuildFiles) {
    this.folders = [...new Set([build.folder, underUsersPrefix(build.folder)])];
    for (const path of [...build.notes.map((each) => withSuffix(each, ".gcda")), ...build.counts])
      this.stamps.set(path, stampOf(path));
  }

  /** The counts reach their file at the next `flush`. */
  add({ unit, target, words }: UnitRun): void {
    cached(this.waiting, target, () => ({ unit, sums: new CounterSums(unit.rule) })).sums.add(words);
  }

  /**
   * Starts the counts again. `refill` adds those that are to stay, and gives the files to delete. It runs under the
   * build's lock, so the records that it reads agree with what other runs have counted so far.
   */
  restart(refill: () => Iterable<string>): void {
    this.flush(() => {
      for (const path of refill()) {
        try {
          rmSync(diskPath(path), { force: true });
        } catch (error) {
          throw new FileError(path, "delete", error);
        }
        this.stamps.set(path, stampOf(path));
      }
    });
    this.startsAnew = true;
  }

  /** Adds the waiting counts to their files. `first` runs before that, under the same lock. */
  flush(first: () => void): void {
    const { folders } = this;
    const files = [...this.waiting.keys()].filter((path) => this.isOutside(path));
    for (const path of writeTogether({ folders, files }, () => this.contents(first)))
      this.stamps.set(path, stampOf(path));
  }

  /**
   * The counts files that have changed since this run last wrote them. With `mayHaveProfiles` the build is searched for
   * new ones too, since a program without LLVM_PROFILE_FILE writes its profile wherever it runs.
   */
  writtenByOthers(mayHaveProfiles: boolean): string[] {
    for (const path of mayHaveProfiles ? findBuildFiles(this.build.folder).counts : [])
      if (!this.stamps.has(path)) this.strays.add(path);
    for (const path of this.stamps.keys()) this.checkStamp(path);
    return [...this.strays].sort();
  }

  private *contents(first: () => void): Generator<Replacement> {
    first();
    const { waiting } = this;
    this.waiting = new Map();
    for (const [path, { unit, sums }] of waiting) {
      this.checkStamp(path);
      const before = countsAt(path);
      // A file outside the build, as with -fprofile-dir, was not known to `restart`, and still holds earlier runs.
      const isOld = this.startsAnew && !this.stamps.has(path) && this.isOutside(path);
      // Counts of another compilation are overwritten, as a program would.
      const existing = !isOld && before && unit.countersIn(path);
      if (existing) sums.add(existing);
      yield { path, before, content: unit.encode(sums) };
    }
  }

  private isOutside(path: string): boolean {
    return !this.folders.some((folder) => isWithin(path, folder));
  }

  private checkStamp(path: string): void {
    if (this.stamps.has(path) && this.stamps.get(path) !== stampOf(path)) this.strays.add(path);
  }
}

function stampOf(path: string): string {
  const stats = statOf(path);
  return `${stats?.mtimeMs} ${stats?.size}`;
}
