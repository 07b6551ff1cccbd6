// Chooses the sources of a report by the root, `--include`, `--exclude` and `--foreign`.
import { fromNative, isAbsolute, isWithin, join, withSlash } from "../io/paths.js";
import { statOf } from "../io/read.js";

/** Why a source is not in the report, or undefined if it is. Takes its absolute path. */
export type Filter = (path: string) => string | undefined;

/** The path as a report shows it: from the root, or absolute when the root is `/`. */
export function relativeTo(root: string, path: string): string {
  return root === "/" ? path : path.slice(withSlash(root).length);
}

/** As `relativeTo`, for a path that may lie outside the root. Such a path stays absolute. */
export function nameFrom(root: string, path: string): string {
  return isWithin(path, root) ? relativeTo(root, path) : path;
}

/** The globs that choose among the sources. Each is the flag of the same name. */
export interface SourceGlobs {
  include?: readonly string[];
  exclude?: readonly string[];
  /** These files are a dependency: they are left out, and their macros count as a library's. */
  foreign?: readonly string[];
}

/** `leftOut` is what the project leaves out by default, such as dependencies. */
export async function filterFor(root: string, globs: SourceGlobs, leftOut?: Filter): Promise<Filter> {
  const [include, exclude, foreign] = await Promise.all(
    [globs.include, globs.exclude, globs.foreign].map((texts) => compileGlobs(texts, root)),
  );
  return (path) => {
    if (!isWithin(path, root)) return `outside the root, ${root}`;
    if (include.length > 0 && !firstMatch(include, path))
      return `matched by no --include (${include.map(({ text }) => text).join(", ")})`;
    const [excluded, dependency] = [firstMatch(exclude, path), firstMatch(foreign, path)];
    if (excluded) return `matched by --exclude ${excluded.text}`;
    return dependency ? `matched by --foreign ${dependency.text}` : leftOut?.(path);
  };
}

/** A compiled glob. It is plain data, so that it can be sent to another thread. */
export interface Glob {
  /** As the user wrote it. */
  text: string;
  /** The folder that it starts from. */
  base: string;
  pattern: RegExp;
  /** The glob read as a plain name, which matches too: a file may be called `a[1].c`. */
  literal: string;
}

/** As in .gitignore, a glob with a `/` starts from the root, and one without matches at any depth. */
export async function compileGlobs(texts: readonly string[] = [], root: string): Promise<Glob[]> {
  if (texts.length === 0) return [];
  const { default: picomatch } = await import("picomatch");
  return texts.map((text) => {
    // lcov's users write "*/tests/*", where the first star stands for any folders.
    const glob = fromNative(text)
      .replace(/(?<=.)\/+$/, "")
      .replace(/^\*\//, "**/");
    const fromBase = glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
    const pattern = picomatch.makeRe(fromBase || "**", { dot: true });
    return { text, base: isPathOnDisk(glob, root) ? "/" : root, pattern, literal: fromBase };
  });
}

/** A glob for all that a folder holds. */
export function folderGlob(folder: string): Glob {
  return { text: folder, base: "/", pattern: /(?!)/, literal: folder.replace(/^\//, "") };
}

/**
 * Whether a glob starts from the top of the disk. `/src` may also mean the root's own `src`, as in .gitignore, so it is
 * read as a path on the disk only where that leads towards the root.
 */
function isPathOnDisk(glob: string, root: string): boolean {
  if (!isAbsolute(glob)) return false;
  if (glob.startsWith(withSlash(root)) || !glob.startsWith("/")) return true;
  const [, first] = glob.split("/");
  return first === root.split("/")[1] && !statOf(join(root, first));
}

/** The first glob that matches an absolute path, or a folder that holds it. */
export function firstMatch(globs: readonly Glob[], path: string): Glob | undefined {
  return globs.find(({ base, pattern, literal }) => {
    const parts = nameFrom(base, path).replace(/^\//, "").split("/");
    const names = parts.map((_, last) => parts.slice(0, last + 1).join("/"));
    return names.some((name) => name === literal || pattern.test(name));
  });
}
