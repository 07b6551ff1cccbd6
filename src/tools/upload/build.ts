import { TsgcovError } from "../../wire/error.js";
import { type CiFacts, ciFacts, type Environment } from "./ci.js";
import { type Commit, currentBranch, parseRemote, readCommit, remoteAddress } from "./git.js";

/** What an upload says about where it comes from. */
export interface Build extends Omit<CiFacts, "remote"> {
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
  const { remote: ciRemote, ...ci } = ciFacts(env);
  const revision = overrides.commit ?? ci.commit ?? "HEAD";
  const details = readCommit(folder, revision);
  const commit = details?.id ?? revision;
  if (!FULL_HASH.test(commit)) {
    const cause =
      revision === "HEAD" ? `git finds no commit in ${folder}` : `git knows no commit "${revision}"`;
    throw new TsgcovError(`${cause}. Give the commit's full hash with --commit.`);
  }
  const remotes = [ciRemote, remoteAddress(folder)].map((address) => parseRemote(address ?? ""));
  return {
    ...ci,
    commit,
    head: overrides.commit ? commit : (ci.head ?? pullRequestHead(folder, ci, details) ?? commit),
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

/** GitHub and Azure test a pull request as a merge into its base, whose second parent is the request's head. */
function pullRequestHead(folder: string, ci: CiFacts, tested: Commit | undefined): string | undefined {
  if (!ci.pullRequest || (ci.ci !== "github" && ci.ci !== "azure")) return undefined;
  // Where the merge was never fetched, the job has checked out the head itself.
  if (!tested) return readCommit(folder, "HEAD")?.id;
  return tested.parents.length === 2 ? tested.parents[1] : undefined;
}
