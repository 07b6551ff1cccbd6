// Waits for the inputs of a report to change.
import { type FSWatcher, watch } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { TsgcovError } from "../base/error.js";
import { basename, dirname, resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { findInputs, type InputFile } from "./find.js";

/** A program writes all of its counts files within this time of one another. */
const QUIET_MILLISECONDS = 40;
/** While tests write counts without a pause, what there is by then is reported. */
const LONGEST_WAIT_MILLISECONDS = 3000;
/** Events tell of no new folder, and some file systems have none. So the inputs are also searched this often. */
const POLL_MILLISECONDS = 1000;

/** Events only say when to look. What counts as a change is the files' sizes and times. */
export class InputWatcher {
  private watchers: FSWatcher[] = [];
  private state: string;
  private lastEvent = 0;
  private wake = new AbortController();

  constructor(private readonly paths: readonly string[]) {
    this.state = this.look();
  }

  /** Whether the inputs come to differ from those at the last change. It waits for their writers to pause. */
  async changesWithin(milliseconds: number): Promise<boolean> {
    for (const end = performance.now() + milliseconds; performance.now() < end;) {
      await delay(POLL_MILLISECONDS, undefined, { signal: this.wake.signal }).catch(() => {});
      const latest = performance.now() + LONGEST_WAIT_MILLISECONDS;
      while (performance.now() < Math.min(this.lastEvent + QUIET_MILLISECONDS, latest))
        await delay(QUIET_MILLISECONDS / 4);
      const state = this.look();
      if (state === this.state) continue;
      this.state = state;
      return true;
    }
    return false;
  }

  private look(): string {
    this.wake = new AbortController();
    const files = this.find();
    // A folder that was deleted and made again needs a new watcher.
    for (const watcher of this.watchers) watcher.close();
    const folders = [
      ...this.paths.filter((path) => statOf(path)?.isDirectory()),
      ...files.map(({ absolute }) => dirname(absolute)),
    ];
    const names = new Set(files.map(({ absolute }) => basename(absolute)));
    this.watchers = [...new Set(folders.map((folder) => resolve(folder)))].flatMap((folder) =>
      this.watchFolder(folder, names),
    );
    return files
      .map(({ path }) => {
        const { size, mtimeMs } = statOf(path) ?? {};
        return `${path} ${size} ${mtimeMs}`;
      })
      .join("\n");
  }

  private find(): InputFile[] {
    try {
      return Object.values(findInputs(this.paths))
        .filter(Array.isArray)
        .flat()
        .filter((item): item is InputFile => "absolute" in item);
    } catch (error) {
      if (error instanceof TsgcovError) return [];
      throw error;
    }
  }

  /** Where the system has no watchers left, polling has to do. */
  private watchFolder(folder: string, names: ReadonlySet<string>): FSWatcher[] {
    const onEvent = (_: string, name: string | null): void => {
      if (name !== null && !names.has(name) && !/\.(gcda|gcno|profraw)$/i.test(name)) return;
      this.lastEvent = performance.now();
      this.wake.abort();
    };
    try {
      return [watch(folder, onEvent).on("error", () => {})];
    } catch {
      return [];
    }
  }
}
