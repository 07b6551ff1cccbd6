import { homedir, tmpdir } from "node:os";
import { dirname } from "node:path";

export { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";

// These work on absolute, normalized paths as text, and never look at the disk.

/** Whether `path` is `folder` or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  return (
    folder === "/" ||
    (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/"))
  );
}

/** The folder, its parent, and so on up to `/`. */
export function ancestorsOf(folder: string): string[] {
  const ancestors = [folder];
  for (let parent = dirname(folder); parent !== ancestors.at(-1); parent = dirname(parent))
    ancestors.push(parent);
  return ancestors;
}

/** The deepest folder that is or holds all of `folders`, of which there is at least one. */
export function commonAncestor(folders: readonly string[]): string {
  let common = folders[0];
  for (const folder of folders)
    while (!isWithin(folder, common) && common !== dirname(common)) common = dirname(common);
  return common;
}

/** How many trailing parts two paths share. */
export function sharedTail(a: string, b: string): number {
  const [left, right] = [a, b].map((path) => path.split("/").filter(Boolean));
  let shared = 0;
  while (shared < left.length && left.at(-1 - shared) === right.at(-1 - shared)) shared++;
  return shared;
}

/** A folder where unrelated things lie side by side, and which is no project for holding one. */
export function isSharedFolder(folder: string): boolean {
  return (
    /^\/(home|Users|tmp|opt|mnt|srv|var|var\/tmp|usr|usr\/src|usr\/local)?$/.test(folder) ||
    folder === tmpdir() ||
    folder === homedir()
  );
}
