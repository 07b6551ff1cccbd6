// What git knows of the project's files. Outside a repository, or where git refuses to work, it knows nothing.
import { append, cached } from "../base/lists.js";
import { checkoutsAround } from "../git/checkout.js";
import { askGit, listFiles, runGit, textOf } from "../git/run.js";
import { dirname, isWithin, relative } from "../io/paths.js";

/** How many paths go to one call of git. That many fit on a command line of any system. */
const PATHS_AT_ONCE = 100;

/**
 * Those of the files and folders that git ignores. There are none where git ignores `root` itself, as it does for a
 * project that was unpacked inside another's checkout.
 */
export function ignoredAmong(paths: readonly string[], root: string): Set<string> {
  const byCheckout = new Map<string, string[]>();
  const checkouts = new Map<string, string | undefined>();
  for (const path of new Set(paths)) {
    const checkout = cached(checkouts, dirname(path), () => checkoutsAround(dirname(path))[0]);
    if (checkout !== undefined) append(byCheckout, checkout, path);
  }
  const ignored = new Set<string>();
  for (const [checkout, asked] of byCheckout) {
    const ownFolder = root !== checkout && isWithin(root, checkout) ? [root] : [];
    for (let start = 0; start < asked.length; start += PATHS_AT_ONCE) {
      const some = [...ownFolder, ...asked.slice(start, start + PATHS_AT_ONCE)];
      const names = some.map((path) => `./${relative(checkout, path)}`);
      const args = ["-c", "core.quotePath=false", "check-ignore", "--", ...names];
      const answers = new Set(
        textOf(runGit(checkout, args, { isNested: true, highestStatus: 1 }))?.split("\n"),
      );
      if (ownFolder.length > 0 && answers.has(names[0])) break;
      some.forEach((path, i) => answers.has(names[i]) && ignored.add(path));
    }
  }
  return ignored;
}

/** How far back to look for a file that is gone. Notes seldom outlive more commits. */
const RECENT_COMMITS = 300;

/** `staged` once git has been told, or has itself taken the file away; `unstaged` while only the disk lacks it. */
export type Deletion = "staged" | "unstaged";

/** Gives a test of whether a file that is not on the disk was one of a checkout's, and has been deleted or renamed. */
export function deletionTest(): (path: string) => Deletion | undefined {
  const known = new Map<string, Map<string, Deletion | undefined>>();
  return (path) => {
    const [checkout] = checkoutsAround(dirname(path));
    return checkout === undefined
      ? undefined
      : cached(known, checkout, () => deletionsIn(checkout)).get(relative(checkout, path));
  };
}

/** For each file that git has known of, the kind of deletion that its absence from the disk would be. */
function deletionsIn(checkout: string): Map<string, Deletion | undefined> {
  // The reflog has the branches that were left. None of this reads a file's content, which a partial clone would fetch.
  const log = [
    "log",
    `-${RECENT_COMMITS}`,
    "--reflog",
    "HEAD",
    "--no-show-signature",
    "--no-renames",
    "--format=",
  ];
  const lists = [
    [...log, "--name-only", "-z"],
    ["ls-tree", "-r", "--name-only", "-z", "HEAD"],
  ];
  const earlier = lists.flatMap((args) => askGit(checkout, ...args)?.split("\0") ?? []);
  const deletions = new Map<string, Deletion | undefined>(earlier.map((name) => [name, "staged"]));
  // S marks a file that a sparse checkout leaves out.
  for (const entry of listFiles(checkout, "-t"))
    deletions.set(entry.slice(2), entry[0] === "S" ? undefined : "unstaged");
  return deletions;
}
