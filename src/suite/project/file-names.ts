// What the names of sources and objects say of how they were built.
import { isCFamilyHeader, isCFamilyUnit } from "../../source/languages.js";

/** What a compiler of the C family is given. Assembly with a capital S goes through the preprocessor too. */
export function isCompiled(path: string): boolean {
  return isCFamilyUnit(path) || path.endsWith(".S");
}

/** Whether the name alone shows a file that the C preprocessor reads. */
export function isPreprocessed(path: string): boolean {
  return isCompiled(path) || isCFamilyHeader(path);
}

/**
 * Whether an object or notes file may have been compiled from a source. Build systems add to the source's name:
 * `parse.c.o`, `src_parse.c.o`, `libx_la-parse.o`.
 */
export function mayComeFrom(objectName: string, sourceName: string): boolean {
  const stem = withoutExtension(objectName);
  return [sourceName, withoutExtension(sourceName)].some(
    (name) => stem.endsWith(name) && /^$|[-_.]$/.test(stem.slice(0, -name.length)),
  );
}

export function withoutExtension(path: string): string {
  return path.replace(/\.[^./]*$/, "");
}
