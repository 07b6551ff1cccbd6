/** The report's files as a tree of folders, each entry with its page and its totals. */
import { cached, compareText } from "../../base/lists.js";
import { type Coverage, emptyFile, type FileCoverage, type UncompiledFile } from "../../coverage/model.js";
import { type Totals, totalsOf } from "../../coverage/totals.js";
import { basename } from "../../io/paths.js";
import type { Review, Shift } from "../../review/review.js";
import { sumOfTotals } from "../tallies.js";
import { pageName, type PagePlace, TOP_PAGE } from "./names.js";

interface EntryBase {
  /** As its folder lists it. A folder that holds only a folder is joined to it, as "include/net". */
  name: string;
  /** From the top folder; empty for that folder itself. */
  path: string;
  page: string;
  parent: FolderEntry | undefined;
  totals: Totals;
  /** The same in the baseline, where there is one. */
  before: Totals | undefined;
}

/** What a source's page is made from. */
export interface SourceEntry extends PagePlace, Pick<EntryBase, "path" | "totals" | "before"> {
  /** Empty for a source that was never compiled, unless such code is counted. */
  file: FileCoverage;
  uncompiled: UncompiledFile | undefined;
  /** The lines that the diff changes. */
  changed: number[];
  /** What the baseline covered, and this report misses. */
  lost: Shift | undefined;
}

export type FileEntry = EntryBase & SourceEntry;

export interface FolderEntry extends EntryBase {
  /** Folders first. */
  children: TreeEntry[];
}

export type TreeEntry = FileEntry | FolderEntry;

export function isFolder(entry: TreeEntry): entry is FolderEntry {
  return "children" in entry;
}

/** An entry and all that lies below it. */
export function entriesOf(entry: TreeEntry): TreeEntry[] {
  return isFolder(entry) ? [entry, ...entry.children.flatMap(entriesOf)] : [entry];
}

/** The files at any depth. */
export function filesOf(folder: FolderEntry): FileEntry[] {
  return entriesOf(folder).filter((entry): entry is FileEntry => !isFolder(entry));
}

/** A folder as the paths give it, before any is joined to another. */
interface PathFolder {
  folders: Map<string, PathFolder>;
  files: FileCoverage[];
}

/** The report's files, and the sources that were never compiled, under the deepest folder that holds them all. */
export function buildTree({ coverage, baseline, changes, comparison }: Review): FolderEntry {
  const uncompiled = new Map(coverage.uncompiled?.map((file) => [file.path, file]));
  const reported = new Set(coverage.files.map(({ path }) => path));
  const unreported = [...uncompiled.keys()].filter((path) => !reported.has(path)).map(emptyFile);
  const [shared, root] = descend([], pathTree([...coverage.files, ...unreported]));
  const earlier = baseline && totalsByPath(baseline);

  const place = (
    parts: string[],
    name: string,
    parent: FolderEntry | undefined,
  ): Omit<EntryBase, "page" | "totals"> => {
    // The top page shows the figures of the whole report, whichever folder it starts from.
    const before = earlier && (earlier.get(parent ? parts.join("/") : "") ?? totalsOf([]));
    return { name, path: parts.slice(shared.length).join("/"), parent, before };
  };
  const folderEntry = (
    parts: string[],
    name: string,
    { folders, files }: PathFolder,
    parent?: FolderEntry,
  ): FolderEntry => {
    const page = parent ? pageName("folder", parts.join("/")) : TOP_PAGE;
    const folder: FolderEntry = { ...place(parts, name, parent), page, totals: totalsOf([]), children: [] };
    const subfolders = Array.from(folders, ([part, content]) => {
      const [joined, deepest] = descend([part], content);
      return folderEntry([...parts, ...joined], joined.join("/"), deepest, folder);
    });
    const own = files.map((file): FileEntry => {
      const name = segments(file.path).at(-1) ?? ".";
      const page = pageName("file", file.path);
      return {
        ...place([...parts, name], name, folder),
        page,
        totals: totalsOf([file]),
        file,
        uncompiled: uncompiled.get(file.path),
        changed: changes?.get(file.path) ?? [],
        lost: comparison?.lost.get(file.path),
      };
    });
    folder.children = [subfolders, own].flatMap((entries: TreeEntry[]) =>
      entries.sort((a, b) => compareText(a.name, b.name)),
    );
    folder.totals = sumOfTotals(folder.children.map(({ totals }) => totals));
    return folder;
  };

  const project = basename(coverage.root);
  return folderEntry(
    shared,
    project && shared.length === 0 ? project : `${project}/${shared.join("/")}`,
    root,
  );
}

function segments(path: string): string[] {
  return path.split("/").filter(Boolean);
}

function pathTree(files: FileCoverage[]): PathFolder {
  const root: PathFolder = { folders: new Map(), files: [] };
  for (const file of files) {
    let folder = root;
    for (const part of segments(file.path).slice(0, -1)) {
      folder = cached(folder.folders, part, () => ({ folders: new Map(), files: [] }));
    }
    folder.files.push(file);
  }
  return root;
}

/** Goes down while a folder holds only a folder, and adds their names to `parts`. */
function descend(parts: string[], folder: PathFolder): [string[], PathFolder] {
  while (folder.files.length === 0 && folder.folders.size === 1) {
    const [[part, only]] = folder.folders;
    parts.push(part);
    folder = only;
  }
  return [parts, folder];
}

/** The totals of each file and of each folder above one. */
function totalsByPath({ files }: Coverage): Map<string, Totals> {
  const byPath = new Map<string, Totals>();
  for (const file of files) {
    const totals = totalsOf([file]);
    const parts = segments(file.path);
    for (let depth = 0; depth <= parts.length; depth++) {
      const path = parts.slice(0, depth).join("/");
      byPath.set(path, sumOfTotals([byPath.get(path) ?? totalsOf([]), totals]));
    }
  }
  return byPath;
}
