import { spawnSync } from "node:child_process";
import { decodeName, encodeName } from "../base/byte-names.js";
import { tooLarge } from "../base/limits.js";
import { shellQuoted } from "../base/words.js";
import { errorCode } from "../io/errors.js";

export interface GitResult {
  /** Undefined when git failed or is not installed. */
  output?: Buffer;
  /** Why it failed. */
  reason: string;
}

export interface GitOptions {
  /** For a submodule: hides the variables by which a hook points git at the outer repository. */
  isNested?: boolean;
  /** The highest exit code that is no failure. */
  highestStatus?: number;
  /** Past so much output, git is stopped and has failed. */
  mostBytes?: number;
  /** For its standard input. */
  input?: string;
}

const OUTER_REPOSITORY = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

export function runGit(folder: string, args: readonly string[], options: GitOptions = {}): GitResult {
  // A repository's own settings may name a monitor, which is a program that git would start.
  const command = ["-C", folder, "-c", "core.fsmonitor=", ...args];
  // Hooks get GIT_DIR without GIT_WORK_TREE, and git would then take `folder` for the top of the working tree.
  const findsItsOwn = options.isNested || !process.env.GIT_WORK_TREE;
  const { status, stdout, stderr, error } = spawnSync("git", command, {
    env: { ...process.env, ...(findsItsOwn && OUTER_REPOSITORY), LC_ALL: "C" },
    maxBuffer: options.mostBytes ?? Infinity,
    input: encodeName(options.input ?? ""),
  });
  if (errorCode(error) === "ENOBUFS") return { reason: tooLarge("git's output", options.mostBytes!).message };
  if (error && status === null) return { reason: "git could not be run" };
  const hasWorked = status !== null && status <= (options.highestStatus ?? 0);
  return { output: hasWorked ? stdout : undefined, reason: stderr.toString().trim().split("\n")[0] };
}

/** What git printed, without the last line end. Undefined when it failed. */
export function textOf({ output }: GitResult): string | undefined {
  return output && decodeName(output).replace(/\n$/, "");
}

/** The answer to a question of one line, or undefined. */
export function askGit(folder: string, ...args: string[]): string | undefined {
  return textOf(runGit(folder, args));
}

/** What `git ls-files` lists with these flags, relative to `folder`. Empty outside a repository. */
export function listFiles(folder: string, ...flags: string[]): string[] {
  return (
    askGit(folder, "ls-files", "-z", ...flags)
      ?.split("\0")
      .filter(Boolean) ?? []
  );
}

/** What to tell the user if git refuses to work in `folder` because another user owns it, as in many containers. */
export function ownershipRefusal(folder: string): string | undefined {
  const { reason } = runGit(folder, ["rev-parse", "--git-dir"]);
  const top = /(?:dubious ownership in repository at|unsafe repository) \(?'(.*)'/.exec(reason)?.[1];
  if (top === undefined) return undefined;
  const command = `git config --global --add safe.directory ${/^[\w/.:-]+$/.test(top) ? top : shellQuoted(top)}`;
  return `git refuses ${top} for its "dubious ownership": another user owns it. If you trust that user, run: ${command}`;
}
