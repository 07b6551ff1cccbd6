import { ancestorsOf, join } from "../io/paths.js";
import { statOf } from "../io/read.js";

/**
 * The git checkouts that are or hold the folder, nearest first. git is not asked, as it refuses a checkout that
 * another user owns.
 */
export function checkoutsAround(folder: string): string[] {
  return ancestorsOf(folder).filter((ancestor) => statOf(join(ancestor, ".git")));
}
