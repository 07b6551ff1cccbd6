// Waits for the inputs of a report to change.
import { type FSWatcher, watch } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { basename, dirname } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { walk } from "../io/walk.js";
import { withSuffix } from "./find.js";

const INPUT_NAME = /\.(gcno|gcda|profraw|profdata)$/i;

/** A program writes all of its counts files within this time of one another. */
const QUIET_MILLISECONDS = 40;
/** While tests write counts without a pause, what there is by then is reported. */
const LONGEST_WAIT_MILLISECONDS = 3000;
/** The inputs are also searched this often, as no event comes from a folder that is new, or on some file systems. */
const POLL_MILLISECONDS = 1000;

/**
 * Watches the inputs of `report --watch`. Only the files' sizes and times decide whether they have changed; the file
 * system's events just say when to compare those.
 */
export class InputWatcher {
  private watchers: FSWatcher[] = [];
  private state: string;
  private lastEvent = 0;
  private wake = new AbortController();

  constructor(private readonly paths: readonly string[]) {
    this.state = this.look();
  }

  /**
   * Waits until the inputs differ from how they were at the last change, and their writers have paused. False if the
   * time runs out first.
   */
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

  /** Watches the folders that hold inputs now, and gives the state of those. */
  private look(): string {
    this.wake = new AbortController();
    const files = this.paths.flatMap(filesAt);
    const folders = [...this.paths.filter((path) => statOf(path)?.isDirectory()), ...files.map(dirname)];
    const named = new Set(this.paths.map((path) => basename(path)));
    // A folder that was deleted and made again needs a new watcher. The old ones go last, so that no event is missed.
    const earlier = this.watchers;
    this.watchers = [...new Set(folders)].flatMap((folder) => this.watchFolder(folder, named));
    for (const watcher of earlier) watcher.close();
    return files.map(stateOf).join("\n");
  }

  /** Gives no watcher where the system refuses one. The polling still notices changes there. */
  private watchFolder(folder: string, names: ReadonlySet<string>): FSWatcher[] {
    const onEvent = (_: string, name: string | null): void => {
      if (name !== null && !names.has(name) && !INPUT_NAME.test(name)) return;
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

function filesAt(path: string): string[] {
  // A rebuild may delete a folder while it is being read.
  if (statOf(path)?.isDirectory())
    return walk(path, { wanted: (name) => INPUT_NAME.test(name), followLinks: true, onError: () => {} });
  return /\.gc(no|da)$/i.test(path) ? [withSuffix(path, ".gcno"), withSuffix(path, ".gcda")] : [path];
}

/** A text that changes when the file does. */
export function stateOf(path: string): string {
  const { size, mtimeMs, ctimeMs } = statOf(path) ?? {};
  return `${path} ${size} ${mtimeMs} ${ctimeMs}`;
}
