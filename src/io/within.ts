import { cached } from "../base/lists.js";
import { ancestorsOf, dirname } from "./paths.js";

/** Gives a test, quick for many files, of whether a file is one of these paths or lies under one. */
export function withinAny(paths: ReadonlySet<string>): (file: string) => boolean {
  const known = new Map<string, boolean>();
  return (file) => {
    const folder = dirname(file);
    return (
      paths.has(file) || cached(known, folder, () => ancestorsOf(folder).some((each) => paths.has(each)))
    );
  };
}
