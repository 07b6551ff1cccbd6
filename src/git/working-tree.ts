/** Asks git what a working tree has changed. */
import { decodeName } from "../base/byte-names.js";
import { TsgcovError } from "../base/error.js";
import { MAX_DIFF_BYTES } from "../base/limits.js";
import { join } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { decodeText, readTextIfThere } from "../io/text.js";
import { type FileChange, withPaths } from "./change.js";
import { fitsSource, inCompilerLines } from "./compare.js";
import { BINARY, parseDiff, SUBMODULE, submoduleCommits } from "./diff.js";
import { editsBetween } from "./edits.js";
import { askGit, type GitResult, ownershipRefusal, runGit, textOf } from "./run.js";

/** Each flag overrides a setting of the user's that would change the output. */
const PLAIN_DIFF = [
  "diff",
  "-U0",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  "--src-prefix=a/",
  "--dst-prefix=b/",
];

/** One repository, and the commit that its working tree is compared with. */
interface Repository {
  top: string;
  base: string;
  git: (...args: string[]) => GitResult;
  /** Whether a file is a source, whose lines must be numbered as a compiler does. */
  isSource: (path: string) => boolean;
}

/**
 * What the working tree in `folder` has changed since the commit where it parted from `ref`, with its
 * submodules and untracked files. Paths are absolute.
 */
export function changesSince(ref: string, folder: string, isSource: (path: string) => boolean): FileChange[] {
  const answer = runGit(folder, ["rev-parse", "--show-toplevel"]);
  const top = textOf(answer);
  if (top === undefined) {
    const cause = `no such file, and no git repository to find it in (${answer.reason})`;
    throw new TsgcovError(`--diff ${ref}: ${ownershipRefusal(folder) ?? cause}`);
  }
  const git = (...args: string[]): GitResult => runGit(top, args, { mostBytes: MAX_DIFF_BYTES });
  const changes = changesIn({ top: realPath(top), base: mergeBaseOf(ref, top), git, isSource });
  if (typeof changes === "string") throw new TsgcovError(`--diff ${ref}: ${changes}`);
  return changes;
}

/** The commit that a name stands for in the repository around `folder`, if any. */
export function commitOf(ref: string, folder: string): string | undefined {
  return ref.startsWith("-")
    ? undefined
    : askGit(folder, "rev-parse", "--verify", "--quiet", `${ref}^{commit}`);
}

/** Whether several refs have this name, such as a tag and a branch. */
export function isAmbiguous(ref: string, folder: string): boolean {
  const args = ["-c", "core.warnAmbiguousRefs=true", "rev-parse", "--verify", `${ref}^{commit}`];
  return runGit(folder, args).reason.endsWith("is ambiguous.");
}

/** The changes, or git's reason for failing. */
function changesIn(repository: Repository): FileChange[] | string {
  const { top, base, git, isSource } = repository;
  const diff = git(...PLAIN_DIFF, "-M", "--submodule=short", "--ignore-submodules=none", base, "--");
  const others = git("ls-files", "-z", "--others", "--exclude-standard");
  if (!diff.output || !others.output) return diff.output ? others.reason : diff.reason;
  const shown = parseDiff(decodeName(diff.output), "git diff");
  const unwatched = unwatchedSources(repository);
  for (const path of unwatched)
    if (!shown.some((change) => change.path === path)) shown.push({ oldPath: path, path, edits: [] });
  const tracked = shown.flatMap((change): FileChange[] => {
    const placed = withPaths(change, (path) => join(top, path));
    if (placed.path === undefined) return [placed];
    if (change.unread === SUBMODULE) return insideSubmodule(placed, placed.path, repository);
    if (!isSource(placed.path)) return [placed];
    const lined = inCompilerLines(placed);
    const hasSeenText = change.unread !== BINARY && !unwatched.has(change.path!) && fitsSource(lined);
    return [hasSeenText ? lined : asText(placed, change.oldPath, repository)];
  });
  // A repository within this one that is no submodule is listed as one folder, with a slash at its end.
  const untracked = textOf(others)!.split("\0").filter(Boolean);
  return [...tracked, ...untracked.map((path) => allNew(join(top, path.replace(/\/$/, ""))))];
}

/** The sources whose edits git passes over, as they are marked `--assume-unchanged` or `--skip-worktree`. */
function unwatchedSources({ top, git, isSource }: Repository): Set<string> {
  const entries = textOf(git("ls-files", "-z", "-v"))?.split("\0") ?? [];
  const paths = entries.filter((entry) => /^[a-zS] /.test(entry)).map((entry) => entry.slice(2));
  return new Set(paths.filter((path) => isSource(join(top, path)) && isFile(join(top, path))));
}

function allNew(path: string): FileChange {
  return { path, edits: [], whole: true };
}

function insideSubmodule(change: FileChange, top: string, { isSource }: Repository): FileChange[] {
  const base = submoduleCommits(change)?.old;
  if (base === undefined) return [allNew(top)];
  const git = (...args: string[]): GitResult =>
    runGit(top, args, { isNested: true, mostBytes: MAX_DIFF_BYTES });
  const inside = statOf(join(top, ".git"))
    ? changesIn({ top, base, git, isSource })
    : "it is not checked out";
  if (typeof inside !== "string") return inside;
  const unread = `git cannot compare this submodule with its earlier commit (${inside}); fetch its history`;
  return [{ ...change, edits: [], unread }];
}

/**
 * Compares a source for which git's own diff does not show the text. git takes it for binary if it is in UTF-16 or
 * holds a NUL, or if `.gitattributes` says so. Under a filter such as LFS, git compares the filter's output.
 */
function asText(change: FileChange, oldName: string | undefined, { base, git }: Repository): FileChange {
  const { oldPath, path } = change;
  if (oldName === undefined) return allNew(path!);
  const before = git("cat-file", "blob", `${base}:${oldName}`).output;
  const after = readTextIfThere(path!);
  const edits =
    before && after !== undefined && editsBetween(decodeText(before).split("\n"), after.split("\n"));
  return edits ? { oldPath, path, edits } : change;
}

/** The commit where HEAD parted from `ref`. Throws a `TsgcovError`. */
export function mergeBaseOf(ref: string, top: string): string {
  const start = /^(.+?)\.\./.exec(ref)?.[1];
  if (start && commitOf(start, top))
    throw new TsgcovError(
      `--diff ${ref}: no such file, and a range is not taken. Give its start alone, as --diff ${start}: that is compared with the working tree.`,
    );
  const commit = commitOf(ref, top);
  const base = commit && askGit(top, "merge-base", commit, "HEAD");
  if (base) return base;
  const cause = commit ? "it shares no commit with HEAD" : "no such file, branch or commit";
  const isShallow = askGit(top, "rev-parse", "--is-shallow-repository") === "true";
  const advice = isShallow
    ? 'This clone is shallow, so the history is missing: run "git fetch --unshallow", or check out with fetch-depth: 0 on GitHub or GIT_DEPTH: 0 on GitLab.'
    : "Fetch it first, or name another.";
  throw new TsgcovError(`--diff ${ref}: ${cause}. ${advice}`);
}
