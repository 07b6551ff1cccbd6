// Tells a build that was made where it lies from one that was copied or downloaded there, and may be anyone's.
import { encodeName } from "../base/byte-names.js";
import { MAX_FILE_BYTES } from "../base/limits.js";
import { withSlashes } from "../io/foreign-paths.js";
import { dirname, isAbsolute, isWithin, join, normalize } from "../io/paths.js";
import { readBytes, statOf } from "../io/read.js";
import { existingPath } from "../io/resolved.js";
import { namesIn } from "../io/walk.js";
import { findInputs, type InputFile, objectPathsOf, withSuffix } from "./find.js";
import { ObjectLoader } from "./load.js";

/** Notes without a working directory are judged by their programs, which are large. So only a few are tried. */
const TRIED_BY_PROGRAM = 4;

/**
 * Whether `input` holds notes that a compiler wrote under `folder`, and that were not copied or downloaded there.
 * `folder` has its links resolved.
 */
export function isBuiltInPlace(input: string, folder: string): boolean {
  const loader = new ObjectLoader([]);
  let tries = TRIED_BY_PROGRAM;
  return findInputs([input]).notes.some((file) => {
    const notes = isWithin(file.absolute, folder) ? loader.notes(file.path) : undefined;
    if (!notes) return false;
    const cwd = normalize(withSlashes(notes.header.cwd));
    // A path through /proc or /dev leads somewhere from any machine, so it shows nothing about this one.
    if (isAbsolute(cwd) && !/^\/(proc|dev\/fd)\//.test(cwd) && isWithin(existingPath(cwd) ?? cwd, folder))
      return true;
    return tries-- > 0 && isNamedByItsProgram(file);
  });
}

/**
 * clang, GCC before 9 and builds with a prefix map record no true working directory. But the object file
 * and the program hold the absolute path to which they write their counts.
 */
function isNamedByItsProgram({ absolute }: InputFile): boolean {
  const counts = encodeName(`${withSuffix(absolute, ".gcda")}\0`);
  const neighbours = namesIn(dirname(absolute)).map((name) => join(dirname(absolute), name));
  const programs = neighbours.filter((path) => (statOf(path)?.mode ?? 0) & 0o100);
  return [...objectPathsOf(absolute), ...programs].some((path) => {
    const stats = statOf(path);
    return stats?.isFile() && stats.size < MAX_FILE_BYTES && readBytes(path).includes(counts);
  });
}
