import type { Coverage } from "../../coverage/model.js";
import { TsgcovError } from "../../wire/error.js";
import type { Host } from "../front-end/host.js";
import { type Build, describeBuild } from "../upload/build.js";
import { coveralls, coverallsJob } from "../upload/coveralls.js";
import { sourceFiles } from "../upload/coveralls-files.js";

/** The job that `upload` would send. A script posts this file as it is, so it holds the token, unless it is printed. */
export function coverallsFile(coverage: Coverage, holdsToken: boolean, host: Host): object {
  const token = (holdsToken && process.env[coveralls.tokenVariable]?.trim()) || undefined;
  const build = buildIfKnown(coverage.root);
  if (!build) host.warn("the Coveralls file names no commit, as neither git nor a CI service gives one");
  const { json, warnings } = build
    ? coverallsJob({ token, build, flags: [], parallel: false }, coverage)
    : sourcesAlone(coverage, token);
  warnings.forEach((warning) => host.warn(warning));
  return json;
}

/** `upload` cannot do without a commit, but gcovr writes this file outside a repository too. */
function buildIfKnown(root: string): Build | undefined {
  try {
    return describeBuild(root, process.env, {});
  } catch (error) {
    if (error instanceof TsgcovError) return undefined;
    throw error;
  }
}

function sourcesAlone(coverage: Coverage, token: string | undefined): { json: object; warnings: string[] } {
  const { files, warnings } = sourceFiles(coverage);
  return { json: { repo_token: token, source_files: files }, warnings };
}
