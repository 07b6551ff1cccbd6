// A test is needed for what the diff holds, and for whatever else has changed since the test was recorded.
import { fstatSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import type { Edit } from "../../git/change.js";
import { askGit } from "../../git/run.js";
import { changesSince, commitOf } from "../../git/working-tree.js";
import { basename, dirname, relative } from "../../io/paths.js";
import { isFile, readBytes, statOf } from "../../io/read.js";
import { renumbersLines } from "../../source/compiled-text.js";
import type { ProjectFiles } from "../project/files.js";
import { FileStates } from "../project/states.js";
import type { TestRun } from "../records/record.js";
import type { FileState, RecordStore, Snapshot } from "../records/store.js";
import { compareParts, type SourceEdit } from "./source-edit.js";
import type { SourceTexts } from "./texts.js";

/** A source that a snapshot has, with its edit where that is known; or any other change, with its reason. */
export type Change = { path: string; edit?: SourceEdit } | { unexplained: string };

const PROSE =
  /^((README|LICEN[CS]E|COPYING|CHANGELOG|NEWS|AUTHORS|CONTRIBUTING)(\.(md|rst|txt))?|\.gitignore)$/;

export class ProjectChanges {
  private readonly states: FileStates;
  private readonly now: Map<string, FileState>;
  /** The files in the diff, each with the hash of its earlier text if it is a source that was only edited. */
  private readonly inDiff = new Map<string, string | undefined>();
  private readonly edits = new Map<string, SourceEdit>();
  private readonly unread = new Map<string, boolean>();

  /** Throws a `TsgcovError` where git does not know `ref`. */
  constructor(
    ref: string,
    private readonly project: ProjectFiles,
    private readonly store: RecordStore,
    private readonly texts: SourceTexts,
    private readonly runs: readonly TestRun[],
  ) {
    if (isFile(ref) && !commitOf(ref, project.top))
      throw new TsgcovError(`--diff ${ref}: tests are chosen by a git ref, not by a diff file`);
    this.states = new FileStates(store, false);
    this.now = this.states.ofProject(project);
    const isSource = (path: string): boolean => this.now.get(store.stored(path))?.includes !== undefined;
    for (const { oldPath, path, edits, whole, unread } of changesSince(ref, project.top, isSource)) {
      if (oldPath && oldPath !== path) this.inDiff.set(store.stored(oldPath), undefined);
      // Of the files that git does not track, the snapshots tell which have changed.
      if (!path || (!oldPath && whole && !project.tracked.has(path) && !this.isOwnSource(path))) continue;
      const isEdited = oldPath === path && !whole && !unread && isSource(path);
      const before = isEdited ? texts.add(undone(texts.text(texts.add(readBytes(path))), edits)) : undefined;
      this.inDiff.set(store.stored(path), before);
    }
  }

  /** A path for messages. */
  readonly shown = (path: string): string => relative(this.project.top, this.store.absolute(path));

  *since({ files }: Snapshot): Generator<Change> {
    for (const path of new Set([...Object.keys(files), ...this.now.keys(), ...this.inDiff.keys()])) {
      const then = Object.hasOwn(files, path) ? files[path] : undefined;
      // A snapshot also has the sources from outside the project that its objects named.
      const now = this.now.get(path) ?? (then && this.states.of(this.store.absolute(path), false));
      const isChanged = then?.hash !== now?.hash;
      if (!isChanged && !this.inDiff.has(path)) continue;
      if (then?.includes && now) {
        if (isChanged) yield { path, edit: this.editOf(path, then.hash) };
        const before = this.inDiff.get(path);
        if (this.inDiff.has(path)) yield { path, edit: before ? this.editOf(path, before) : undefined };
      } else if (!this.isUnreadProse(path) && !(now && !now.includes && this.isOutput(path))) {
        const how = !now && !statOf(this.store.absolute(path)) ? "was deleted" : then ? "changed" : "is new";
        yield { unexplained: `${this.shown(path)} ${how}, and no counts show which tests use it` };
      }
    }
  }

  /** Undefined where the lines in counts are not those of the file. */
  private editOf(path: string, before: string): SourceEdit | undefined {
    if (renumbersLines(this.texts.text(before))) return undefined;
    return cached(this.edits, `${before} ${path}`, () => {
      const after = this.texts.add(readBytes(this.store.absolute(path)));
      return compareParts(path, this.texts.parts(before), this.texts.parts(after));
    });
  }

  /** Whether an untracked file is a source that somebody wrote, rather than the build. */
  private isOwnSource(path: string): boolean {
    const stored = this.store.stored(path);
    const isInBuild = !stored.startsWith("../") && this.store.build !== this.project.top;
    return this.now.get(stored)?.includes !== undefined && !isInBuild;
  }

  /** A README or the like at the top of the project, which no other file names. */
  private isUnreadProse(path: string): boolean {
    const { top } = this.project;
    const name = basename(path);
    if (!PROSE.test(name) || dirname(this.store.absolute(path)) !== top) return false;
    return cached(this.unread, name, () => {
      const naming = askGit(top, "grep", "-l", "-z", "-F", "-e", name)?.split("\0").filter(Boolean) ?? [];
      return naming.every((each) => PROSE.test(each) || each.endsWith(".md"));
    });
  }

  /** An untracked file that was last written while tests were running, or that this command's output goes to. */
  private isOutput(path: string): boolean {
    const absolute = this.store.absolute(path);
    const file = statOf(absolute);
    if (!file || this.project.tracked.has(absolute)) return false;
    const streams = [fstatSync(1), fstatSync(2)];
    return (
      streams.some(({ dev, ino }) => dev === file.dev && ino === file.ino) ||
      this.runs.some(({ started, recorded }) => started <= file.ctimeMs && file.ctimeMs <= recorded)
    );
  }
}

/** The text as it was before the edits. */
function undone(text: string, edits: readonly Edit[]): string {
  const lines = text.split("\n");
  const pieces: string[][] = [];
  let next = 0;
  for (const { newLine, added, removed } of edits) {
    pieces.push(lines.slice(next, newLine - 1), removed);
    next = newLine - 1 + added.length;
  }
  return [...pieces, lines.slice(next)].flat().join("\n");
}
