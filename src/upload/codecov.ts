import { deflateSync } from "node:zlib";
import { TsgcovError } from "../base/error.js";
import { packageVersion } from "../io/installed.js";
import { bytesOf } from "../io/pieces.js";
import { lcovText } from "../report/lcov.js";
import type { Build } from "./build.js";
import type { CiName } from "./ci.js";
import { type Client, describeAnswer, isAsSafe, send, sendForFields } from "./client.js";
import { fieldsOf, type Request } from "./request.js";
import { publicAddress } from "./secrets.js";
import type { Plan, Service, UploadSettings } from "./service.js";
import type { Sources } from "./sources.js";

/** The public service takes uploads on one host and other calls on another. */
const PUBLIC_INGEST_URL = "https://ingest.codecov.io";
const PUBLIC_API_URL = "https://api.codecov.io";

/** As Codecov's own client spells them. */
const CI_NAMES: Record<CiName, string> = {
  github: "github-actions",
  gitlab: "gitlab",
  jenkins: "jenkins",
  circleci: "circleci",
  azure: "azure_pipelines",
  buildkite: "buildkite",
};

/** Each kind of repository host: its public machine, and its name at Codecov when public and when self-hosted. */
const HOSTS = [
  { domain: "github.com", hosted: "github", own: "github_enterprise" },
  { domain: "gitlab.com", hosted: "gitlab", own: "gitlab_enterprise" },
  { domain: "bitbucket.org", hosted: "bitbucket", own: "bitbucket_server" },
];

/** The temporary branch on which GitHub's merge queue tests a request. It holds the name of the target branch. */
const MERGE_QUEUE = /^gh-readonly-queue\/(.+)\/pr-\d+[^/]*$/;

export const GIT_SERVICES = HOSTS.flatMap(({ hosted, own }) => [hosted, own]);

export const codecov: Service = {
  title: "Codecov",
  tokenVariable: "CODECOV_TOKEN",
  isOpenTo: isFork,
  upload,
  close,
};

function upload(settings: UploadSettings, { coverage, tracked }: Sources): Plan {
  const { build, flags } = settings;
  const invalid = flags.find((flag) => !/^[\w.-]{1,45}$/.test(flag));
  if (invalid !== undefined)
    throw new TsgcovError(
      `Codecov takes no flag "${invalid}". Use up to 45 letters, digits, "_", "." and "-".`,
    );
  // The server refuses a request that lacks ci_service, flags or version.
  const announce = post(settings, PUBLIC_INGEST_URL, "upload-coverage", {
    commitid: build.head,
    branch: branchOf(build),
    pullid: build.pullRequest,
    ci_service: build.ci ? CI_NAMES[build.ci] : "local",
    ci_url: build.buildUrl,
    job_code: build.job,
    flags,
    env: {},
    version: `tsgcov-${packageVersion()}`,
  });
  // The names in the report must be spelled as those in the list of files, which is JSON and so Unicode.
  const files = coverage.files.map((file) => ({ ...file, path: file.path.toWellFormed() }));
  const report = bytesOf(lcovText(files, { asCounted: true }));
  const data = deflateSync(report).toString("base64");
  const store: Request = {
    method: "PUT",
    url: "(the raw_upload_location of the answer)",
    secret: false,
    json: {
      report_fixes: { format: "legacy", value: {} },
      // Codecov credits a file that is not in this list to another whose path ends alike.
      network_files: [...new Set([...tracked, ...coverage.files.map(({ path }) => path)])],
      coverage_files: [{ filename: "lcov.info", format: "base64+compressed", data, labels: "" }],
      metadata: {},
    },
  };
  return { requests: [announce, store], warnings: [], perform: (client) => deliver(announce, store, client) };
}

async function deliver(announce: Request, store: Request, client: Client): Promise<string | undefined> {
  const answer = await send(announce, client);
  const service = new URL(announce.url);
  const { raw_upload_location: location, url } = fieldsOf(answer) ?? {};
  if (typeof location !== "string" || !URL.canParse(location, service.href))
    throw new TsgcovError(
      `Codecov named no place for the report: ${describeAnswer(service, answer, client)}`,
    );
  const storage = new URL(location, service);
  if (!isAsSafe(storage, service))
    throw new TsgcovError(
      `Codecov asks for the report at ${publicAddress(storage)}. It is not sent without TLS.`,
    );
  await send({ ...store, url: storage.href }, client);
  return typeof url === "string" ? url : undefined;
}

function close(settings: UploadSettings): Plan {
  if (settings.carryforward.length > 0)
    throw new TsgcovError("--carryforward is for Coveralls. Codecov reads that setting from codecov.yml.");
  if (!settings.token && !settings.tokenless && isFork(settings.build)) {
    const warning =
      "Codecov takes --done only with a token, which a fork's pull request lacks, so nothing is sent";
    return { requests: [], warnings: [warning], perform: () => Promise.resolve(undefined) };
  }
  const request = post(settings, PUBLIC_API_URL, `commits/${settings.build.head}/upload-complete`);
  return {
    requests: [request],
    warnings: [],
    async perform(client) {
      await sendForFields(request, client);
      return undefined;
    },
  };
}

function post(
  { url, token, build, gitService }: UploadSettings,
  publicUrl: string,
  path: string,
  json?: object,
): Request {
  return {
    method: "POST",
    url: `${url ?? publicUrl}/upload/${gitService ?? gitServiceOf(build)}/${encodedSlug(build)}/${path}`,
    authorization: token && `token ${token}`,
    json,
    secret: token !== undefined,
  };
}

/** A fork's pull request gets no secrets. Codecov knows its branch by the colon. */
function isFork(build: Build): boolean {
  return branchOf(build)?.includes(":") ?? false;
}

function branchOf({ branch, forkOwner }: Build): string | undefined {
  if (branch && forkOwner) return `${forkOwner}:${branch}`;
  // A merge queue waits for Codecov's status, and one that codecov.yml limits to a branch is posted only under that
  // name.
  return (branch && MERGE_QUEUE.exec(branch)?.[1]) ?? branch;
}

/** `group/subgroup/repository` is written `group:::subgroup::::repository`. */
function encodedSlug({ slug }: Build): string {
  if (!slug || !/^[^/\s]+(\/[^/\s]+)+$/.test(slug))
    throw new TsgcovError("Codecov needs the repository's name. Give it with --slug OWNER/REPOSITORY.");
  const owners = slug.split("/").map(encodeURIComponent);
  const name = owners.pop();
  return `${owners.join(":::")}::::${name}`;
}

function gitServiceOf({ host = "", ci }: Build): string {
  const known = HOSTS.find(({ domain }) => `.${host}`.endsWith(`.${domain}`));
  if (known) return known.hosted;
  const own = HOSTS.find(({ hosted }) => hosted === ci || host.split(".").includes(hosted));
  if (own) return own.own;
  const choices = GIT_SERVICES.join(", ");
  throw new TsgcovError(`Codecov needs to know what hosts the repository. Give --git-service: ${choices}.`);
}
