import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { decodeName } from "../wire/text.js";
import { FileError } from "./errors.js";
import { diskPath, statOf } from "./read.js";

export interface WalkOptions {
  /** Whether to list a file, by its name. */
  wanted: (name: string) => boolean;
  /** Whether to enter linked folders and list linked files. Each folder is entered once. */
  followLinks: boolean;
  /** Hears of folders that cannot be read. Without it they throw. */
  onError?: (error: FileError) => void;
}

/** The absolute path with its links resolved, or undefined where nothing is there. */
export function existingPath(path: string): string | undefined {
  try {
    return decodeName(realpathSync.native(diskPath(path), "buffer"));
  } catch {
    return undefined;
  }
}

/** The path with its links resolved; unchanged where it does not exist. */
export function realPath(path: string): string {
  return existingPath(path) ?? path;
}

/** The wanted files under a folder, sorted. Each path starts with `folder` as it was given. */
export function walk(folder: string, { wanted, followLinks, onError }: WalkOptions): string[] {
  const files: string[] = [];
  const entered = new Set<string>();
  const folders = [{ path: folder, real: realPath(folder) }];
  // Links wait until all else is done, so that a folder is listed under its own name where it can be.
  const links: typeof folders = [];
  for (let next = folders.pop(); next; next = folders.pop() ?? links.shift()) {
    if (entered.has(next.real)) continue;
    entered.add(next.real);
    const prefix = next.path.endsWith("/") ? next.path : `${next.path}/`;
    for (const [name, entry] of entriesOf(next.path, onError)) {
      const path = prefix + name;
      if (entry.isDirectory()) {
        if (name !== ".git") folders.push({ path, real: `${next.real}/${name}` });
      } else if (entry.isFile()) {
        if (wanted(name)) files.push(path);
      } else if (followLinks && entry.isSymbolicLink()) {
        const target = statOf(path);
        if (target?.isFile() && wanted(name)) files.push(path);
        if (!target?.isDirectory()) continue;
        const real = realPath(path);
        // A link to a folder above is a loop, and would lead the search out over its neighbours.
        if (!`${next.real}/`.startsWith(real === "/" ? real : `${real}/`)) links.push({ path, real });
      }
    }
  }
  return files.sort();
}

function entriesOf(folder: string, onError: WalkOptions["onError"]): [string, Dirent<string | Buffer>][] {
  try {
    const entries = readdirSync(diskPath(folder), { withFileTypes: true });
    if (!entries.some(({ name }) => name.includes("\ufffd")))
      return entries.map((entry) => [entry.name, entry]);
    const raw = readdirSync(diskPath(folder), { withFileTypes: true, encoding: "buffer" });
    return raw.map((entry) => [decodeName(entry.name), entry]);
  } catch (cause) {
    const error = new FileError(folder, "read", cause);
    if (!onError) throw error;
    onError(error);
    return [];
  }
}
