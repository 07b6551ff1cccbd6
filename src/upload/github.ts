/**
 * What a run of GitHub Actions is for, where that is not the commit in its variables: a pull request, or an earlier
 * run.
 */
import { readText } from "../io/text.js";

export interface GithubRequest {
  number?: string;
  /** The request's last commit, its branch, and the `owner/repository` that holds them. */
  head?: string;
  branch?: string;
  repository?: string;
  /** Whether `GITHUB_SHA` and `GITHUB_REF` name the base branch, and so say nothing about the request. */
  runsOnBase: boolean;
}

/** The part of the file at `GITHUB_EVENT_PATH` that matters here. */
interface GithubEvent {
  number?: number;
  pull_request?: {
    number?: number;
    merged?: boolean;
    head?: { sha?: string; ref?: string; repo?: { full_name?: string } };
  };
  workflow_run?: {
    event?: string;
    head_sha?: string;
    head_branch?: string;
    head_repository?: { full_name?: string };
    pull_requests?: { number?: number }[];
  };
}

/** Undefined for a run that is for neither. */
export function githubRequest(env: Record<string, string | undefined>): GithubRequest | undefined {
  const event = readEvent(env.GITHUB_EVENT_PATH);
  const { pull_request: request, workflow_run: run } = event;
  const source = {
    head: request?.head?.sha,
    branch: env.GITHUB_HEAD_REF ?? request?.head?.ref,
    repository: request?.head?.repo?.full_name,
  };
  const number = env.GITHUB_REF?.match(/^refs\/pull\/(\d+)\//)?.[1];
  if (number) return { ...source, number, runsOnBase: false };
  // Once the request is merged, the base is what there is to test.
  if (env.GITHUB_EVENT_NAME === "pull_request_target" && !request?.merged)
    return { ...source, number: (request?.number ?? event.number)?.toString(), runsOnBase: true };
  // A workflow that has secrets often uploads what another run has left. Its own variables name the default branch.
  if (env.GITHUB_EVENT_NAME !== "workflow_run") return undefined;
  return {
    // The run of a push lists the open requests of its branch too, though it did not test them.
    number: run?.event?.startsWith("pull_request") ? run.pull_requests?.[0]?.number?.toString() : undefined,
    head: run?.head_sha,
    branch: run?.head_branch,
    repository: run?.head_repository?.full_name,
    runsOnBase: true,
  };
}

function readEvent(file: string | undefined): GithubEvent {
  try {
    return (file && (JSON.parse(readText(file)) as GithubEvent | null)) || {};
  } catch {
    // A container often gets the variables without the file. The checkout then names the head.
    return {};
  }
}
