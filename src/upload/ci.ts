import { githubRequest } from "./github.js";

export type Environment = Record<string, string | undefined>;

export type CiName = "github" | "gitlab" | "jenkins" | "circleci" | "azure" | "buildkite";

/** What a CI service's variables say. Anything may be missing. */
export interface CiFacts {
  ci?: CiName;
  /** The commit that was checked out. For a pull request that is often a merge that the service made. */
  commit?: string;
  /** The last commit of the pull request itself. */
  head?: string;
  /** A commit of the pull request's base branch, which must not be given the request's coverage. */
  base?: string;
  branch?: string;
  /** The owner of the fork that the pull request comes from. */
  forkOwner?: string;
  pullRequest?: string;
  /** What all the jobs of one run share. */
  build?: string;
  buildUrl?: string;
  job?: string;
  /** Counts the reruns of a build. */
  attempt?: string;
  /** As `owner/repository`. */
  slug?: string;
  /** An address on the repository's host. It may hold a password, so it is never sent or shown. */
  remote?: string;
}

/** Each service by the variable that gives it away. Jenkins is last, as its variables are often inherited. */
const SERVICES: [variable: string, read: (env: Environment) => CiFacts][] = [
  ["GITHUB_ACTIONS", github],
  ["GITLAB_CI", gitlab],
  ["CIRCLECI", circleci],
  ["TF_BUILD", azure],
  ["BUILDKITE", buildkite],
  ["JENKINS_URL", jenkins],
  ["JENKINS_HOME", jenkins],
];

export function ciFacts(environment: Environment): CiFacts {
  // Services set a variable that does not apply to the empty string.
  const env = Object.fromEntries(Object.entries(environment).filter(([, value]) => value));
  return SERVICES.find(([variable]) => env[variable])?.[1](env) ?? {};
}

function github(env: Environment): CiFacts {
  const { GITHUB_REPOSITORY: slug, GITHUB_RUN_ID: build } = env;
  const server = env.GITHUB_SERVER_URL ?? "https://github.com";
  const request = githubRequest(env);
  const source = request?.repository;
  return {
    ci: "github",
    commit: request?.runsOnBase ? request.head : env.GITHUB_SHA,
    base: request?.runsOnBase ? env.GITHUB_SHA : undefined,
    head: request?.head,
    branch: request ? request.branch : (refName(env.GITHUB_REF) ?? env.GITHUB_REF_NAME),
    forkOwner: source && source !== slug ? source.split("/")[0] : undefined,
    pullRequest: request?.number,
    build,
    buildUrl: slug && build && `${server}/${slug}/actions/runs/${build}`,
    job: env.GITHUB_JOB,
    attempt: env.GITHUB_RUN_ATTEMPT,
    slug,
    remote: server,
  };
}

function gitlab(env: Environment): CiFacts {
  return {
    ci: "gitlab",
    commit: env.CI_COMMIT_SHA,
    head: env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA,
    branch: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME ?? env.CI_COMMIT_REF_NAME,
    pullRequest: env.CI_MERGE_REQUEST_IID ?? env.CI_EXTERNAL_PULL_REQUEST_IID,
    // Coveralls' own client numbers builds so, and one build may mix its jobs with ours.
    build: env.CI_PIPELINE_IID ?? env.CI_PIPELINE_ID,
    buildUrl: env.CI_PIPELINE_URL ?? env.CI_JOB_URL,
    job: env.CI_JOB_ID,
    slug: env.CI_PROJECT_PATH,
    remote: env.CI_SERVER_URL ?? "https://gitlab.com",
  };
}

function jenkins(env: Environment): CiFacts {
  const branch = env.CHANGE_BRANCH ?? env.ghprbSourceBranch ?? env.BRANCH_NAME;
  return {
    ci: "jenkins",
    commit: env.GIT_COMMIT,
    head: env.ghprbActualCommit,
    branch: branch ?? refName(env.GIT_BRANCH)?.replace(/^(refs\/remotes\/)?origin\//, ""),
    pullRequest: env.CHANGE_ID ?? env.ghprbPullId,
    build: env.BUILD_NUMBER,
    buildUrl: env.BUILD_URL,
    job: env.BUILD_ID,
    remote: env.GIT_URL,
  };
}

function circleci(env: Environment): CiFacts {
  const { CIRCLE_PROJECT_USERNAME: owner, CIRCLE_PROJECT_REPONAME: name, CIRCLE_BUILD_NUM: job } = env;
  return {
    ci: "circleci",
    commit: env.CIRCLE_SHA1,
    branch: env.CIRCLE_BRANCH ?? env.CIRCLE_TAG,
    forkOwner: env.CIRCLE_PR_USERNAME,
    pullRequest: env.CIRCLE_PR_NUMBER ?? env.CIRCLE_PULL_REQUEST?.match(/\/(\d+)$/)?.[1],
    build: env.CIRCLE_WORKFLOW_ID ?? job,
    buildUrl: env.CIRCLE_BUILD_URL,
    // The containers of a parallel job share its number.
    job: job && Number(env.CIRCLE_NODE_TOTAL) > 1 ? `${job}.${env.CIRCLE_NODE_INDEX}` : job,
    slug: owner && name && `${owner}/${name}`,
    remote: env.CIRCLE_REPOSITORY_URL,
  };
}

function azure(env: Environment): CiFacts {
  const {
    SYSTEM_TEAMFOUNDATIONCOLLECTIONURI: server,
    SYSTEM_TEAMPROJECT: project,
    BUILD_BUILDID: build,
  } = env;
  return {
    ci: "azure",
    commit: env.BUILD_SOURCEVERSION,
    head: env.SYSTEM_PULLREQUEST_SOURCECOMMITID,
    // BUILD_SOURCEBRANCHNAME keeps only what follows the last slash.
    branch: refName(env.SYSTEM_PULLREQUEST_SOURCEBRANCH ?? env.BUILD_SOURCEBRANCH),
    pullRequest: env.SYSTEM_PULLREQUEST_PULLREQUESTNUMBER ?? env.SYSTEM_PULLREQUEST_PULLREQUESTID,
    build,
    buildUrl:
      server && project && build && `${server}${encodeURIComponent(project)}/_build/results?buildId=${build}`,
    job: env.SYSTEM_JOBID ?? build,
    slug: env.BUILD_REPOSITORY_NAME?.includes("/") ? env.BUILD_REPOSITORY_NAME : undefined,
    remote: env.BUILD_REPOSITORY_URI,
  };
}

function buildkite(env: Environment): CiFacts {
  return {
    ci: "buildkite",
    // A build that was started by hand has "HEAD" here.
    commit: env.BUILDKITE_COMMIT === "HEAD" ? undefined : env.BUILDKITE_COMMIT,
    branch: env.BUILDKITE_BRANCH,
    pullRequest: env.BUILDKITE_PULL_REQUEST === "false" ? undefined : env.BUILDKITE_PULL_REQUEST,
    build: env.BUILDKITE_BUILD_NUMBER,
    buildUrl: env.BUILDKITE_BUILD_URL,
    job: env.BUILDKITE_JOB_ID,
    remote: env.BUILDKITE_REPO,
  };
}

function refName(ref: string | undefined): string | undefined {
  return ref?.replace(/^refs\/(heads|tags)\//, "");
}
