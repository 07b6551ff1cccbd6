import parseDiff from "parse-diff";
import { FormatError, TsgcovError } from "../wire/error.js";
import { decodeName, encodeName } from "../wire/text.js";
import { askGit, runGit } from "./run.js";

/** The added lines of each file, by its new path without git's `b/`. */
export type AddedLines = Map<string, number[]>;

/** Reads a unified diff. Throws a `FormatError`. */
export function parseAddedLines(text: string, file: string): AddedLines {
  // An empty line is either padding, or a line of context whose one space an editor trimmed. The hunks' lengths tell which.
  const readings = [text.replace(/^\n/gm, ""), text.replace(/^\n/gm, " \n")];
  for (const reading of readings) {
    const files = parseDiff(reading.replace(/\n$/, ""));
    if (files.length === 0 && text.trim() !== "") throw new FormatError(file, "not a unified diff");
    if (files.every(({ chunks }) => chunks.every(isWhole))) return addedIn(files);
  }
  throw new FormatError(file, "a hunk has fewer lines than its header says");
}

function isWhole({ changes, newLines }: parseDiff.Chunk): boolean {
  return (
    changes.filter(({ type, content }) => type !== "del" && !content.startsWith("\\")).length === newLines
  );
}

function addedIn(files: readonly parseDiff.File[]): AddedLines {
  const added: AddedLines = new Map();
  for (const { to, chunks } of files) {
    if (!to || to === "/dev/null") continue;
    const lines = chunks.flatMap(({ changes }) =>
      changes.flatMap((change) => (change.type === "add" ? [change.ln] : [])),
    );
    const path = unescaped(to);
    added.set(
      path,
      [...new Set([...(added.get(path) ?? []), ...lines])].sort((a, b) => a - b),
    );
  }
  return added;
}

const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  '"': '"',
  "\\": "\\",
};

/** git writes an unusual path as a C string, with its bytes in octal. */
function unescaped(path: string): string {
  const bytes = encodeName(path)
    .toString("latin1")
    .replace(
      /\\([0-7]{3}|[abfnrtv"\\])/g,
      (_, code: string) => ESCAPES[code] ?? String.fromCharCode(parseInt(code, 8)),
    );
  return decodeName(Buffer.from(bytes, "latin1"));
}

export interface WorkingChanges {
  /** The repository's top folder, from which the paths start. */
  top: string;
  added: AddedLines;
  untracked: string[];
}

/** What the working tree in `folder` adds to the commit where it parted from `ref`. */
export function changesSince(ref: string, folder: string): WorkingChanges {
  const { output, reason } = runGit(folder, ["rev-parse", "--show-toplevel"]);
  if (output === undefined)
    throw new TsgcovError(`--diff ${ref}: no such file, and no git repository to find it in (${reason})`);
  const top = output.replace(/\n$/, "");
  const base = mergeBase(ref, top);
  // Each flag overrides a setting of the user's that would change the output.
  const flags = [
    "-U0",
    "-M",
    "--no-color",
    "--no-ext-diff",
    "--no-textconv",
    "--src-prefix=a/",
    "--dst-prefix=b/",
  ];
  const diff = runGit(top, ["diff", ...flags, base, "--"]);
  if (diff.output === undefined) throw new TsgcovError(`--diff ${ref}: ${diff.reason}`);
  const untracked = askGit(top, "ls-files", "-z", "--others", "--exclude-standard")?.split("\0") ?? [];
  return { top, added: parseAddedLines(diff.output.replaceAll("\r", ""), "git diff"), untracked };
}

function mergeBase(ref: string, top: string): string {
  const commit = ref.startsWith("-")
    ? undefined
    : askGit(top, "rev-parse", "--verify", "--quiet", `${ref}^{commit}`);
  const base = commit && askGit(top, "merge-base", commit, "HEAD");
  if (base) return base;
  const cause = commit ? "it shares no commit with HEAD" : "no such file, branch or commit";
  const isShallow = askGit(top, "rev-parse", "--is-shallow-repository") === "true";
  const advice = isShallow
    ? 'This clone is shallow, so the history is missing: run "git fetch --unshallow", or check out with fetch-depth: 0 on GitHub or GIT_DEPTH: 0 on GitLab.'
    : "Fetch it first, or name another.";
  throw new TsgcovError(`--diff ${ref}: ${cause}. ${advice}`);
}
