/** What a change does to one file. */
export interface FileChange {
  /** Undefined for a new file. */
  oldPath?: string;
  /** Undefined for a deleted file. */
  path?: string;
  /** Ascending. */
  edits: Edit[];
  /** Set where `edits` cannot say which lines changed, so that all of them count. `path` may then be a folder. */
  whole?: true;
  /** Why the changed lines are not known, where the user should hear of it. */
  unread?: string;
  /** The starts of git's ids for the old and the new text, where the diff gives them. */
  oldId?: string;
  newId?: string;
}

/** Adjacent lines that were removed, and the lines that were added in their place. One list may be empty. */
export interface Edit {
  /** The first removed line; if there is none, the old line that follows the added ones. */
  oldLine: number;
  removed: string[];
  /** The first added line; if there is none, the new line that follows the removed ones. */
  newLine: number;
  added: string[];
}

/** The numbers of the lines that some edits add. */
export function addedLines(edits: readonly Edit[]): number[] {
  return edits.flatMap(({ newLine, added }) => added.map((_, i) => newLine + i));
}

/** The change that undoes this one. */
export function reversed({ oldPath, path, edits }: FileChange): FileChange {
  const undoing = edits.map(({ oldLine, removed, newLine, added }) => ({
    oldLine: newLine,
    removed: added,
    newLine: oldLine,
    added: removed,
  }));
  return { oldPath: path, path: oldPath, edits: undoing };
}

/** The same change, with each of its paths replaced. */
export function withPaths(change: FileChange, place: (path: string) => string): FileChange {
  const { oldPath, path } = change;
  return { ...change, oldPath: oldPath && place(oldPath), path: path && place(path) };
}
