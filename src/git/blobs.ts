// Reads earlier texts of files from a repository.
import { LF } from "../base/ascii.js";
import { runGit, textOf } from "./run.js";

/** How far back the versions of a file are sought, in commits that change one of the files. */
const RECENT_COMMITS = 100;

/** The contents that the repository around `folder` has for some ids, by id. */
export function readBlobs(folder: string, ids: readonly string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  const input = ids.filter((id) => /^[0-9a-f]+$/.test(id)).join("\n");
  const output = input ? runGit(folder, ["cat-file", "--batch"], { input }).output : undefined;
  // Each answer is a line, "ID TYPE SIZE" and then the content and a line feed, or "ID missing".
  for (let at = 0; output && at < output.length;) {
    const start = output.indexOf(LF, at) + 1;
    const [id, type, size] = output.toString("latin1", at, start - 1).split(" ");
    if (type === "blob") blobs.set(id, output.subarray(start, start + Number(size)));
    at = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}

/** The ids of the recent versions of some files, on any branch. Paths start from `folder`. */
export function recentVersions(folder: string, paths: readonly string[]): string[] {
  const log = [
    "log",
    "--all",
    `-${RECENT_COMMITS}`,
    "--format=",
    "--raw",
    "--no-abbrev",
    "--no-renames",
    "--no-show-signature",
    "--stdin",
  ];
  const input = `--\n${paths.join("\n")}\n`;
  const changes = textOf(runGit(folder, ["--literal-pathspecs", ...log], { input })) ?? "";
  return [...new Set(changes.match(/(?<= )[0-9a-f]{40,64}(?= )/g))];
}
