import type { Coverage } from "../../coverage/model.js";
import type { Host } from "../front-end/host.js";
import { describeBuild } from "../upload/build.js";
import { coveralls, coverallsJob } from "../upload/coveralls.js";

/** The job that `upload` would send. A script posts this file as it is, so it holds the token, unless it is printed. */
export function coverallsFile(coverage: Coverage, holdsToken: boolean, host: Host): object {
  const token = (holdsToken && process.env[coveralls.tokenVariable]?.trim()) || undefined;
  const build = describeBuild(coverage.root, process.env, {});
  const { json, warnings } = coverallsJob({ token, build, flags: [], parallel: false }, coverage);
  warnings.forEach((warning) => host.warn(warning));
  return json;
}
