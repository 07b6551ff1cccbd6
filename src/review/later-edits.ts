// Finds the sources that were edited after they were measured, though their lines have not moved. A newer time alone
// does not show that, since a checkout or a copy gives one too. So git or the text must show the edit as well.
import { cached } from "../base/lists.js";
import type { Problem } from "../build/problem.js";
import type { Coverage } from "../coverage/model.js";
import { askGit, listFiles } from "../git/run.js";
import { resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import type { PassOptions } from "../passes/context.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { SourceStore } from "../source/store.js";
import { definitionsIn } from "./code-lines.js";
import { unmeasuredChanges } from "./unmeasured-changes.js";

/** `times` says when each source was measured, in milliseconds, by its absolute path. Others are passed over. */
export async function laterEdits(
  coverage: Coverage,
  times: ReadonlyMap<string, number>,
  passes: PassOptions,
): Promise<Problem[]> {
  const { root, files } = coverage;
  const newer = files.flatMap(({ path: file }) => {
    const path = resolve(root, file);
    const time = times.get(path) ?? Infinity;
    return (statOf(path)?.mtimeMs ?? 0) > time ? { file, path, time } : [];
  });
  if (newer.length === 0) return [];
  const tracked = new Set(listFiles(root));
  const changedSince = gitChanges(root);
  const problems: Problem[] = [];
  for (const { file, path, time } of newer) {
    const isEdited = tracked.has(file)
      ? changedSince(time).has(file)
      : await endsInNewFunction(path, coverage, passes);
    if (isEdited) problems.push({ kind: "source-edited", file });
  }
  return problems;
}

/** Gives the files under `root` that differ from the last commit made by some time, or else from HEAD. */
function gitChanges(root: string): (time: number) => ReadonlySet<string> {
  let history: string[][] | undefined;
  const known = new Map<string, Set<string>>();
  return (time) => {
    history ??= (askGit(root, "rev-list", "--timestamp", "--first-parent", `-${MOST_COMMITS}`, "HEAD") ?? "")
      .split("\n")
      .map((line) => line.split(" "));
    const commit = history.find(([seconds]) => 1000 * Number(seconds) <= time)?.[1] ?? "HEAD";
    const diff = ["diff", "--name-only", "--no-renames", "--relative", "-z", commit, "--"];
    return cached(known, commit, () => new Set(askGit(root, ...diff)?.split("\0")));
  };
}

/** How far back the commit of a build is looked for. */
const MOST_COMMITS = 1000;

/** Whether the last function has no counts, though every compiler emits it. One added elsewhere moves the lines. */
async function endsInNewFunction(path: string, coverage: Coverage, passes: PassOptions): Promise<boolean> {
  const store = new SourceStore();
  const source = hasCompiledSuffix(path) ? store.get(path) : undefined;
  const last = source && definitionsIn(source, store)?.at(-1);
  if (!last || last.arm || last.isOnDemand || last.isLocal) return false;
  const [unmeasured] = await unmeasuredChanges([{ path, edits: [], whole: true }], coverage, passes);
  return unmeasured?.lines.numbers.includes(last.line) ?? false;
}
