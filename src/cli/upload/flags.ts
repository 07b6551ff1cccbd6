import { type Command, Option } from "commander";
import type { Move } from "../../build/recorded.js";
import type { BuildOverrides } from "../../upload/build.js";
import { GIT_SERVICES } from "../../upload/codecov.js";
import { newCommand, repeated, wholeNumber } from "../command.js";
import { pathMapOption } from "../shared-flags.js";

export const DEFAULT_FILE = "coverage/lcov.info";

export interface UploadFlags extends BuildOverrides {
  url?: string;
  dryRun?: boolean;
  root?: string;
  pathMap?: Move[];
  flag?: string[];
  parallel?: boolean;
  done?: boolean;
  carryforward?: string[];
  gitService?: string;
  tokenless?: boolean;
  timeout: number;
  retries: number;
}

export function uploadCommand(): Command {
  return newCommand(
    "upload",
    "Send a report to Coveralls or Codecov. The token comes from COVERALLS_REPO_TOKEN or CODECOV_TOKEN.",
    [
      "tsgcov upload codecov",
      "tsgcov upload coveralls build/lcov.info --dry-run",
      "tsgcov upload coveralls --parallel --flag gcc-14",
      "tsgcov upload coveralls --done",
    ],
  )
    .argument("<service>", "coveralls or codecov")
    .argument("[file]", `an lcov file, or tsgcov's JSON (default: ${DEFAULT_FILE})`)
    .option("--url <base>", "the address of a self-hosted service")
    .option("--dry-run", "show the requests instead of sending them")
    .option("-r, --root <dir>", "the folder that the report's paths start from (default: found)")
    .addOption(pathMapOption())
    .option("--flag <name>", "label this job's report; Codecov takes several", repeated)
    .option("--parallel", "this is one of several jobs, and --done will follow")
    .addOption(new Option("--done", "send no report; close a parallel build").conflicts(["parallel", "flag"]))
    .option("--carryforward <flag>", "with --done: Coveralls keeps this flag's last result", repeated)
    .option("--timeout <seconds>", "the limit for each attempt", wholeNumber(1), 60)
    .option(
      "--retries <n>",
      "further attempts after a time-out, a lost connection or a busy service",
      wholeNumber(0),
      3,
    )
    .option("--tokenless", "send without a token, where the service allows that")
    .optionsGroup("In place of what the CI service or git says:")
    .option("--commit <hash>", "the commit")
    .option("--branch <name>", "its branch")
    .option("--pull-request <number>", "its pull request", (value) => String(wholeNumber(1)(value)))
    .option("--build <id>", "what the jobs of one run share")
    .option("--build-url <url>", "the run's page")
    .option("--job <id>", "this job")
    .option("--slug <owner/repo>", "the repository")
    .addOption(new Option("--git-service <name>", "for Codecov: what hosts it").choices(GIT_SERVICES));
}
