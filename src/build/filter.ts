import { fromNative, isAbsolute, isWithin, withSlash } from "../io/paths.js";

/** Why a source is not in the report, or undefined if it is. Takes its absolute path. */
export type Filter = (path: string) => string | undefined;

/** The path as a report shows it: from the root, or absolute when the root is `/`. */
export function relativeTo(root: string, path: string): string {
  return root === "/" ? path : path.slice(withSlash(root).length);
}

/** Likewise for a path that may lie outside the root, and then stays absolute. */
export function nameFrom(root: string, path: string): string {
  return isWithin(path, root) ? relativeTo(root, path) : path;
}

/** `leftOut` is what the project leaves out by default, such as dependencies. */
export async function makeFilter(
  root: string,
  include: readonly string[],
  exclude: readonly string[],
  leftOut?: Filter,
): Promise<Filter> {
  const [included, excluded] = await Promise.all(
    [include, exclude].map((globs) => Promise.all(globs.map((glob) => matcher(glob, root)))),
  );
  return (path) => {
    if (!isWithin(path, root)) return `outside the root, ${root}`;
    if (included.length > 0 && !included.some((matches) => matches(path)))
      return `matched by no --include (${include.join(", ")})`;
    const at = excluded.findIndex((matches) => matches(path));
    return at < 0 ? leftOut?.(path) : `matched by --exclude ${exclude[at]}`;
  };
}

/** A glob starts from the root, or with no `/` matches at any depth. One that matches a folder matches all in it. */
async function matcher(glob: string, root: string): Promise<(path: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  // lcov's users write "*/tests/*", where the first star stands for any folders.
  const trimmed = fromNative(glob)
    .replace(/(?<=.)\/+$/, "")
    .replace(/^\*\//, "**/");
  const pattern = trimmed.includes("/") ? trimmed.replace(/^\.\//, "") : `**/${trimmed}`;
  const matches = picomatch(pattern, { dot: true });
  return (path) => {
    const parts = (isAbsolute(pattern) ? path : relativeTo(root, path).replace(/^\//, "")).split("/");
    return parts.some((_, last) => matches(parts.slice(0, last + 1).join("/")));
  };
}
