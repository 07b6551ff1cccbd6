// Brings the counts that tests wrote into folders of their own to where a plain run would have left them.
import { rmSync } from "node:fs";
import { cached } from "../../base/lists.js";
import { isCountsName, withSuffix } from "../../build/find.js";
import { NotesFinder } from "../../build/notes-finder.js";
import { addCounts } from "../../counts/add.js";
import { loadProfile } from "../../counts/inputs.js";
import type { Log } from "../../counts/log.js";
import { dirname, IS_WINDOWS, isWithin, resolve } from "../../io/paths.js";
import { diskPath, isFile, statOf } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { walk } from "../../io/walk.js";

export interface CountsFile {
  /** In the test's folder. */
  path: string;
  /** The build's own counts file. */
  target: string;
  notes: string | undefined;
}

export class BuildCounts {
  /** The build's counts files that something else has written, such as a program whose environment was cleared. */
  private readonly strays = new Set<string>();
  private readonly stamps = new Map<string, string>();
  private readonly places = new Map<string, Omit<CountsFile, "path">>();
  private waiting: CountsFile[] = [];
  private finder?: NotesFinder;

  constructor(
    private readonly build: string,
    private readonly notes: readonly string[],
    private readonly log: Log,
  ) {
    for (const path of notes.map((each) => withSuffix(each, ".gcda"))) this.stamps.set(path, stampOf(path));
  }

  /** The counts files under a folder, which are added to the build's at the next `flush`. */
  take(folder: string): CountsFile[] {
    const files = walk(folder, { wanted: isCountsName, followLinks: false }).map((path) => {
      const compiledIn = path.slice(folder.length);
      return { path, ...cached(this.places, compiledIn, () => this.placeOf(compiledIn, path)) };
    });
    for (const file of files) this.waiting.push(file);
    return files;
  }

  flush(): void {
    const { waiting, log } = this;
    this.waiting = [];
    const targets = new Set(waiting.map(({ target }) => target));
    this.lookForStrays(targets);
    const additions = waiting.map(({ path, target }) => ({
      path: target,
      load: () => loadProfile(path, log),
    }));
    addCounts(additions, { replaceStale: true }, log);
    for (const target of targets) this.stamps.set(target, stampOf(target));
    for (const { path } of waiting) rmSync(diskPath(path), { force: true });
  }

  writtenByOthers(): string[] {
    this.lookForStrays(this.stamps.keys());
    return [...this.strays].sort();
  }

  private lookForStrays(paths: Iterable<string>): void {
    for (const path of paths)
      if (this.stamps.has(path) && this.stamps.get(path) !== stampOf(path)) this.strays.add(path);
  }

  private placeOf(compiledIn: string, path: string): Omit<CountsFile, "path"> {
    // The user's own prefix holds as it would without tsgcov. On Windows, a prefix takes the place of the drive.
    const { GCOV_PREFIX: prefix, GCOV_PREFIX_STRIP: strip } = process.env;
    const stripped = compiledIn
      .split("/")
      .slice(1 + (Number(strip) || 0))
      .join("/");
    const target = resolvedPath(
      prefix ? resolve(prefix, stripped) : (IS_WINDOWS ? this.build.slice(0, 2) : "") + compiledIn,
    );
    const beside = withSuffix(target, ".gcno");
    if (isWithin(target, this.build) && isFile(beside)) return { target, notes: beside };
    this.finder ??= new NotesFinder(this.notes.map((each) => ({ path: each, absolute: each })));
    const fitting = this.finder.find({ path, absolute: compiledIn });
    const notes = fitting.length === 1 ? fitting[0].absolute : undefined;
    // A build that has moved, or a relative -fprofile-dir, names a folder that is not there.
    const isAstray = !prefix && notes !== undefined && !statOf(dirname(target));
    return { target: isAstray ? withSuffix(notes, ".gcda") : target, notes };
  }
}

function stampOf(path: string): string {
  const stats = statOf(path);
  return `${stats?.mtimeMs} ${stats?.size}`;
}
