import { TsgcovError } from "../base/error.js";
import type { Coverage } from "../coverage/model.js";
import type { Build } from "./build.js";
import type { CiName } from "./ci.js";
import { sendForFields } from "./client.js";
import { sourceFiles } from "./coveralls-files.js";
import type { Request } from "./request.js";
import type { Plan, Service, UploadSettings } from "./service.js";
import type { Sources } from "./sources.js";

const PUBLIC_URL = "https://coveralls.io";

/** As Coveralls' own client spells them. */
const CI_NAMES: Record<CiName, string> = {
  github: "github",
  gitlab: "gitlab-ci",
  jenkins: "jenkins",
  circleci: "circleci",
  azure: "Azure Pipelines",
  buildkite: "buildkite",
};

export const coveralls: Service = {
  title: "Coveralls",
  tokenVariable: "COVERALLS_REPO_TOKEN",
  isOpenTo: () => false,
  upload,
  close,
};

function upload(settings: UploadSettings, { coverage }: Sources): Plan {
  const { json, warnings } = coverallsJob(settings, coverage);
  const url = `${settings.url ?? PUBLIC_URL}/api/v1/jobs`;
  return planOf({ method: "POST", url, json, formField: "json_file", secret: true }, warnings);
}

/** The JSON of one job. The paths of `coverage` must be relative to the repository. */
export function coverallsJob(
  settings: Pick<UploadSettings, "token" | "build" | "flags" | "parallel">,
  coverage: Coverage,
): { json: object; warnings: string[] } {
  const { build, flags, parallel } = settings;
  if (flags.length > 1) throw new TsgcovError("Coveralls takes one --flag for each job.");
  if (parallel) requireBuildNumber(build);
  const { files, warnings } = sourceFiles(coverage);
  const json = {
    ...identity(settings),
    service_job_id: build.job,
    service_branch: build.branch,
    service_pull_request: build.pullRequest,
    service_build_url: build.buildUrl,
    service_attempt: build.attempt,
    commit_sha: build.commit,
    flag_name: flags[0],
    parallel,
    git: gitFacts(build),
    source_files: files,
  };
  return { json, warnings };
}

function close(settings: UploadSettings): Plan {
  const { build, carryforward } = settings;
  requireBuildNumber(build);
  const json = {
    ...identity(settings),
    carryforward: carryforward.join(",") || undefined,
    payload: { build_num: build.build, status: "done" },
  };
  return planOf({ method: "POST", url: `${settings.url ?? PUBLIC_URL}/webhook`, json, secret: true }, []);
}

function requireBuildNumber({ build }: Build): void {
  if (!build)
    throw new TsgcovError("Coveralls joins parallel jobs by their build's number. Give it with --build.");
}

function identity({ token, build }: Pick<UploadSettings, "token" | "build">): object {
  return {
    repo_token: token,
    repo_name: build.slug,
    service_name: build.ci ? CI_NAMES[build.ci] : "tsgcov",
    service_number: build.build,
  };
}

/** Without the remotes that the API allows here, since their addresses can hold passwords. */
function gitFacts({ commit, details, branch }: Build): object {
  const head = {
    id: commit,
    author_name: details?.authorName,
    author_email: details?.authorEmail,
    committer_name: details?.committerName,
    committer_email: details?.committerEmail,
    message: details?.subject,
  };
  return { head, branch };
}

function planOf(request: Request, warnings: string[]): Plan {
  return {
    requests: [request],
    warnings,
    async perform(client) {
      const fields = await sendForFields(request, client);
      return typeof fields.url === "string" ? fields.url : undefined;
    },
  };
}
