// The files that have changed: since a test was recorded, and in the diff that the user has named.
import { fstatSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import type { Edit } from "../../git/change.js";
import { withoutEdits } from "../../git/edits.js";
import { askGit } from "../../git/run.js";
import { changesSince, commitOf } from "../../git/working-tree.js";
import { basename, dirname, relative } from "../../io/paths.js";
import { isFile, readBytes, statOf } from "../../io/read.js";
import { decodeText } from "../../io/text.js";
import { isCFamily } from "../../source/languages.js";
import type { BuildState } from "../project/build.js";
import type { TestRun } from "../records/record.js";
import type { Snapshot } from "../records/store.js";
import type { BodyEdit, SourceParts } from "./source-edit.js";
import { SourceTexts } from "./texts.js";

export interface ChangeSinceSnapshot {
  how: "changed" | "is new" | "was deleted";
  /** Whether it differs from the snapshot's. Otherwise only the diff holds it, and the tests have run it as it is. */
  isSinceSnapshot: boolean;
  /** Whether the diff has an edit of it that the snapshot does not show. */
  isBeyondSnapshot: boolean;
  /** Undefined unless it is known to have changed only within the bodies of functions. `parts` are the snapshot's. */
  inBodies: () => { parts: SourceParts; edits: BodyEdit[] } | undefined;
}

const PROSE =
  /^((README|LICEN[CS]E|COPYING|CHANGELOG|NEWS|AUTHORS|CONTRIBUTING)(\.(md|rst|txt))?|\.gitignore)$/;

/** Paths are as records hold them. */
export class ProjectChanges {
  private readonly texts: SourceTexts;
  /** The files in the diff, each with the hash of its earlier text if it is a source that was only edited. */
  private readonly inDiff = new Map<string, string | undefined>();
  private readonly unread = new Map<string, boolean>();
  /** When each `tsgcov run` that left a record started, and when it recorded its last test. */
  private readonly runTimes = new Map<number, number>();

  /** Throws a `TsgcovError` where git does not know `ref`. */
  constructor(
    private readonly build: BuildState,
    runs: readonly TestRun[],
    ref?: string,
  ) {
    this.texts = new SourceTexts(build.store);
    for (const { started, recorded } of runs)
      this.runTimes.set(started, Math.max(recorded, this.runTimes.get(started) ?? 0));
    if (ref !== undefined) this.readDiff(ref);
  }

  /** A path for messages. */
  readonly shown = (path: string): string =>
    relative(this.build.project.top, this.build.store.absolute(path));

  since({ files }: Snapshot): Map<string, ChangeSinceSnapshot> {
    const { hashes, states, store } = this.build;
    const changes = new Map<string, ChangeSinceSnapshot>();
    for (const path of new Set([...Object.keys(files), ...hashes.keys(), ...this.inDiff.keys()])) {
      const then = Object.hasOwn(files, path) ? files[path].hash : undefined;
      // A snapshot also has the sources from outside the project that its objects named.
      const now = hashes.get(path) ?? (then && states.hashOf(store.absolute(path)));
      const isSinceSnapshot = then !== now;
      const isBeyondSnapshot =
        this.inDiff.has(path) && (then === undefined || this.inDiff.get(path) !== then);
      if (!isSinceSnapshot && !isBeyondSnapshot) continue;
      const versions = isBeyondSnapshot ? [then, this.inDiff.get(path)] : [then];
      let known: { found: ReturnType<ChangeSinceSnapshot["inBodies"]> } | undefined;
      changes.set(path, {
        how: !now && !statOf(store.absolute(path)) ? "was deleted" : then ? "changed" : "is new",
        isSinceSnapshot,
        isBeyondSnapshot,
        inBodies: () => (known ??= { found: now ? this.editsInBodies(path, versions) : undefined }).found,
      });
    }
    return changes;
  }

  /** Whether a file is one that no test reads: a README that nothing names, or what tests and commands have written. */
  isHarmless(path: string): boolean {
    return this.isUnreadProse(path) || (!isCFamily(path) && this.isOutput(path));
  }

  /** Whether a time lies within a run of tests. */
  isDuringTests(time: number): boolean {
    return [...this.runTimes].some(([started, recorded]) => started <= time && time <= recorded);
  }

  private readDiff(ref: string): void {
    const { project, store, hashes } = this.build;
    if (isFile(ref) && !commitOf(ref, project.top))
      throw new TsgcovError(`--diff ${ref}: tests are chosen by a git ref, not by a diff file`);
    const isSource = (path: string): boolean => isCFamily(path) && hashes.has(store.stored(path));
    const isBuilt = (path: string): boolean =>
      !store.stored(path).startsWith("../") && store.build !== project.top;
    for (const { oldPath, path, edits, whole, unread } of changesSince(ref, project.top, isSource)) {
      if (oldPath && oldPath !== path) this.inDiff.set(store.stored(oldPath), undefined);
      if (!path) continue;
      // Of the files that git does not track, only the sources that somebody wrote are part of the change.
      const isUntracked = !oldPath && whole && !project.tracked.has(path);
      if (isUntracked && (!isSource(path) || isBuilt(path))) continue;
      const isEdited = oldPath === path && !whole && !unread && isSource(path);
      this.inDiff.set(
        store.stored(path),
        isEdited ? this.texts.add(textBefore(readBytes(path), edits)) : undefined,
      );
    }
  }

  /** `versions` are the hashes of earlier texts, the snapshot's first. */
  private editsInBodies(
    path: string,
    versions: (string | undefined)[],
  ): ReturnType<ChangeSinceSnapshot["inBodies"]> {
    if (!isCFamily(path) || !versions.every((hash) => hash !== undefined)) return undefined;
    const now = this.texts.add(readBytes(this.build.store.absolute(path)));
    const edits = versions.map((hash) => this.texts.bodyEdit(hash, now));
    return edits.every((edit) => edit !== undefined)
      ? { parts: this.texts.parts(versions[0])!, edits }
      : undefined;
  }

  /** A README or the like at the top of the project, which no other file names. */
  private isUnreadProse(path: string): boolean {
    const { top } = this.build.project;
    const name = basename(path);
    if (!PROSE.test(name) || dirname(this.build.store.absolute(path)) !== top) return false;
    return cached(this.unread, name, () => {
      const naming = askGit(top, "grep", "-l", "-z", "-F", "-e", name)?.split("\0").filter(Boolean) ?? [];
      return naming.every((each) => PROSE.test(each) || each.endsWith(".md"));
    });
  }

  /** An untracked file that was last written while tests were running, or that this command's output goes to. */
  private isOutput(path: string): boolean {
    const absolute = this.build.store.absolute(path);
    const file = statOf(absolute);
    if (!file || this.build.project.tracked.has(absolute)) return false;
    const streams = [fstatSync(1), fstatSync(2)];
    return (
      streams.some(({ dev, ino }) => dev === file.dev && ino === file.ino) || this.isDuringTests(file.ctimeMs)
    );
  }
}

function textBefore(bytes: Buffer, edits: readonly Edit[]): Buffer {
  return Buffer.from(withoutEdits(decodeText(bytes).split("\n"), edits).join("\n"));
}
