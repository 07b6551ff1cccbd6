// Inside tsgcov a path has `/` between its parts on every system. These functions take paths in the system's own
// form too, and give them in that inner form. They work on text, and never look at the disk.
import { homedir, tmpdir } from "node:os";
import * as posix from "./posix-paths.js";
import * as windows from "./windows-paths.js";

export const IS_WINDOWS = process.platform === "win32";

const rules: typeof windows = IS_WINDOWS ? windows : posix;

export const { basename, dirname, isAbsolute, join, normalize, relative, resolve } = rules;
/** The inner form of a path that a user, the environment or another program on this machine gave. */
export const { fromNative } = rules;
/** The system's own form, for a program that does not take `/`, such as cmd.exe. */
export const { toNative } = rules;

/** Use this for `process.cwd()`, which has backslashes on Windows. */
export function currentFolder(): string {
  return fromNative(process.cwd());
}

/** A file's name up to its first dot, which `scan.y`, `scan.tab.c` and `scan.tab.gcno` share. */
export function stemOf(path: string): string {
  return basename(path).split(".")[0];
}

// The rest take absolute, normalized paths in the inner form. `/` holds every path, also those of Windows.

/** The folder with one `/` at its end. */
export function withSlash(folder: string): string {
  return folder.endsWith("/") ? folder : `${folder}/`;
}

/** Whether `path` is `folder` or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  if (folder === "/") return true;
  if (!path.startsWith(folder)) return false;
  return path.length === folder.length || path[folder.length] === "/" || folder.endsWith("/");
}

/** Whether the folder has no parent: it is `/`, a drive or a network share. */
export function isTopFolder(folder: string): boolean {
  return dirname(folder) === folder;
}

/** The folder, its parent, and so on up to the top folder. */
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
    while (!isWithin(folder, common)) common = isTopFolder(common) ? "/" : dirname(common);
  return common;
}

/** How many trailing parts two paths share. */
export function sharedTail(a: string, b: string): number {
  const [left, right] = [a, b].map((path) => path.split("/").filter(Boolean));
  let shared = 0;
  while (shared < left.length && left.at(-1 - shared) === right.at(-1 - shared)) shared++;
  return shared;
}

const SHARED_FOLDER =
  /^(\/?[A-Z]:)?\/(home|Users|(private\/)?(tmp|var|var\/tmp)|opt|mnt|srv|usr|usr\/src|usr\/local)?$|^\/[A-Z]:$/;

/** Asking the system for these takes as long as reading a small file. */
let usersFolders: string[] | undefined;

/** A folder where unrelated things lie side by side, and which is no project for holding one. */
export function isSharedFolder(folder: string): boolean {
  usersFolders ??= [tmpdir(), homedir()].map(fromNative);
  return SHARED_FOLDER.test(folder) || usersFolders.includes(folder);
}

/** The folder and those above it, nearest first, without the shared ones. Any of them could be a project. */
export function unsharedAncestorsOf(folder: string): string[] {
  return ancestorsOf(folder).filter((ancestor) => !isSharedFolder(ancestor));
}
