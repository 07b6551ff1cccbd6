import { TsgcovError } from "../base/error.js";
import { ownershipRefusal } from "../git/run.js";
import { type CiFacts, ciFacts, type Environment } from "./ci.js";
import { type Commit, currentBranch, isOnRemote, parseRemote, readCommit, remoteAddress } from "./git.js";

/** What an upload says about where it comes from. */
export interface Build extends Omit<CiFacts, "remote" | "base"> {
  commit: string;
  /** The same as `commit`, unless that is a merge made to test a pull request. */
  head: string;
  /** What git knows of `commit`. */
  details?: Commit;
  /** The name of the machine that hosts the repository. */
  host?: string;
}

export type BuildOverrides = Pick<
  CiFacts,
  "commit" | "branch" | "pullRequest" | "build" | "buildUrl" | "job" | "slug"
>;

/** SHA-1 or SHA-256. */
const FULL_HASH = /^([0-9a-f]{40}|[0-9a-f]{64})$/i;

/** Takes each fact from the overrides, else from the CI service, else from the repository in `folder`. */
export function describeBuild(folder: string, env: Environment, overrides: BuildOverrides): Build {
  const { remote: ciRemote, base, ...ci } = ciFacts(env);
  const revision = overrides.commit ?? publishedCommit(folder, ci, base);
  const details = readCommit(folder, revision);
  const commit = details?.id ?? revision;
  if (!FULL_HASH.test(commit)) {
    const cause =
      revision === "HEAD" ? `git finds no commit in ${folder}` : `git knows no commit "${revision}"`;
    const advice = "the commit's full hash with --commit.";
    const refusal = ownershipRefusal(folder);
    throw new TsgcovError(refusal ? `${refusal}\nOr give ${advice}` : `${cause}. Give ${advice}`);
  }
  const remotes = [ciRemote, remoteAddress(folder)].map((address) => parseRemote(address ?? ""));
  return {
    ...ci,
    commit,
    head: overrides.commit
      ? commit
      : (ci.head ?? (base ? undefined : pullRequestHead(folder, ci, details)) ?? commit),
    details,
    branch: overrides.branch ?? ci.branch ?? currentBranch(folder),
    forkOwner: overrides.branch ? undefined : ci.forkOwner,
    pullRequest: overrides.pullRequest ?? ci.pullRequest,
    build: overrides.build ?? ci.build,
    buildUrl: overrides.buildUrl ?? ci.buildUrl,
    job: overrides.job ?? ci.job,
    slug: overrides.slug ?? ci.slug ?? remotes[0]?.slug ?? remotes[1]?.slug,
    host: remotes[0]?.host ?? remotes[1]?.host,
  };
}

/** The commit that was tested, or the pull request's head where the services could not know that one. */
function publishedCommit(folder: string, ci: CiFacts, base: string | undefined): string {
  if (ci.ci === "jenkins" && ci.pullRequest) {
    // Another agent has made its own merge, so the one that the variable names may be missing here.
    const tested = readCommit(folder, ci.commit ?? "HEAD") ?? readCommit(folder, "HEAD");
    if (tested && isJenkinsMerge(folder, tested)) return tested.parents[0];
  }
  if (ci.commit || !base) return ci.commit ?? "HEAD";
  const checkedOut = readCommit(folder, "HEAD");
  if (checkedOut?.id === base)
    throw new TsgcovError(
      "this run is for a pull request or for another run, but GITHUB_EVENT_PATH cannot be read and the checkout is the base branch's. Give the commit that was tested with --commit.",
    );
  return checkedOut?.parents.length === 2 && checkedOut.parents[0] === base ? checkedOut.parents[1] : "HEAD";
}

/** Jenkins merges the base into the request's head, under a name of its own, and pushes the result nowhere. */
function isJenkinsMerge(folder: string, { id, parents, committerEmail, subject }: Commit): boolean {
  if (parents.length !== 2 || isOnRemote(folder, id)) return false;
  const isJenkins =
    committerEmail === "nobody@nowhere" || subject === `Merge commit '${parents[1]}' into HEAD`;
  return isJenkins || isOnRemote(folder, parents[0]);
}

/** GitHub and Azure test a pull request as a merge into its base, whose second parent is the request's head. */
function pullRequestHead(folder: string, ci: CiFacts, tested: Commit | undefined): string | undefined {
  if (!ci.pullRequest || (ci.ci !== "github" && ci.ci !== "azure")) return undefined;
  // Where the merge was never fetched, the job has checked out the head itself.
  if (!tested) return readCommit(folder, "HEAD")?.id;
  return tested.parents.length === 2 ? tested.parents[1] : undefined;
}
