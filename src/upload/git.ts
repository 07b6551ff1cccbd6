import { askGit } from "../git/run.js";

export interface Commit {
  id: string;
  parents: string[];
  authorName: string;
  authorEmail: string;
  committerName: string;
  committerEmail: string;
  subject: string;
}

export function readCommit(folder: string, revision: string): Commit | undefined {
  const format = "--format=%H%n%aN%n%aE%n%cN%n%cE%n%s";
  const fields = askGit(
    folder,
    "log",
    "-1",
    "--no-show-signature",
    format,
    "--end-of-options",
    revision,
    "--",
  );
  if (!fields) return undefined;
  const [id, authorName, authorEmail, committerName, committerEmail, subject] = fields.split("\n");
  // In a shallow clone `git log` hides the parents. The object itself still names them.
  const header = askGit(folder, "cat-file", "commit", id)?.split("\n\n")[0] ?? "";
  const parents = [...header.matchAll(/^parent (\w+)$/gm)].map((match) => match[1]);
  return { id, parents, authorName, authorEmail, committerName, committerEmail, subject };
}

/** Whether a branch that was fetched holds the commit. */
export function isOnRemote(folder: string, commit: string): boolean {
  return Boolean(askGit(folder, "for-each-ref", "--count=1", `--contains=${commit}`, "refs/remotes"));
}

/** Undefined on a detached head. */
export function currentBranch(folder: string): string | undefined {
  return askGit(folder, "symbolic-ref", "--quiet", "HEAD")?.replace(/^refs\/heads\//, "");
}

/** The address of `origin`, or else of the first remote. */
export function remoteAddress(folder: string): string | undefined {
  const names = askGit(folder, "remote")?.split("\n") ?? [];
  const name = names.includes("origin") ? "origin" : names[0];
  return name ? askGit(folder, "config", "--get", `remote.${name}.url`) : undefined;
}

/** The host and `owner/repository` of a URL, or of an address such as `git@host:owner/repository.git`. */
export function parseRemote(address: string): { host: string; slug: string | undefined } | undefined {
  const match =
    /^[a-z+]+:\/\/(?:[^/]*@)?([^/:]+)(?::\d*)?(?:\/(.*))?$/i.exec(address) ??
    /^(?:[^/]*@)?([^/:]+):(?!\/\/)(.*)$/.exec(address);
  if (!match) return undefined;
  const path = (match[2] ?? "").replace(/^\/+|(\.git)?\/*$/g, "");
  return { host: match[1].toLowerCase(), slug: path.includes("/") ? path : undefined };
}
