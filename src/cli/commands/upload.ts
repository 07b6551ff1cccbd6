import { dirname, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Command, Option } from "commander";
import { locateOptions } from "../../collect/collect.js";
import { readReport } from "../../collect/import/reports.js";
import type { Move } from "../../collect/recorded.js";
import { statOf } from "../../io/read.js";
import { unknownName } from "../../io/suggest.js";
import { realPath } from "../../io/walk.js";
import { type BuildOverrides, describeBuild } from "../../upload/build.js";
import { codecov, GIT_SERVICES } from "../../upload/codecov.js";
import { coveralls } from "../../upload/coveralls.js";
import { showRequest } from "../../upload/request.js";
import { redact } from "../../upload/secrets.js";
import type { Plan, Service, Settings } from "../../upload/service.js";
import { type Folders, placeSources, repositoryOf } from "../../upload/sources.js";
import { TsgcovError } from "../../wire/error.js";
import { newCommand, pathMaps, repeated, wholeNumber } from "../command.js";
import { EXIT_OK } from "../exit.js";
import { note, print, warn } from "../print.js";

const SERVICES: Record<string, Service> = { coveralls, codecov };
const DEFAULT_FILE = "coverage/lcov.info";
/** A day. Timers overflow at 25. */
const MAX_TIMEOUT_SECONDS = 86_400;

interface Options extends BuildOverrides {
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

function parser(): Command {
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
    .option("--path-map <old=new>", "sources recorded under OLD are now under NEW", pathMaps)
    .option("--flag <name>", "label this job's report; Codecov takes several", repeated)
    .option("--parallel", "this is one of several jobs, and --done will follow")
    .addOption(new Option("--done", "send no report; close a parallel build").conflicts(["parallel", "flag"]))
    .option("--carryforward <flag>", "with --done: Coveralls keeps this flag's last result", repeated)
    .option("--timeout <seconds>", "the limit for each attempt", wholeNumber(1), 60)
    .option("--retries <n>", "further attempts after a passing fault", wholeNumber(0), 3)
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

export async function run(args: string[]): Promise<number> {
  const command = parser().parse(args, { from: "user" });
  const [name, file] = command.args;
  if (!Object.hasOwn(SERVICES, name))
    throw new TsgcovError(unknownName("service", name, Object.keys(SERVICES)));
  const secrets = Object.values(SERVICES).flatMap((service) => tokenOf(service) ?? []);
  try {
    await upload(SERVICES[name], file, command.opts<Options>(), secrets);
    return EXIT_OK;
  } catch (error) {
    if (error instanceof Error) error.message = redact(error.message, secrets);
    throw error;
  }
}

async function upload(
  service: Service,
  file: string | undefined,
  options: Options,
  secrets: string[],
): Promise<void> {
  const hidden = (text: string): string => redact(text, secrets);
  const plan = await prepare(service, file, options);
  for (const warning of plan.warnings) warn(hidden(warning));
  if (options.dryRun) return void print(hidden(plan.requests.map(showRequest).join("\n")));
  const address = await plan.perform({
    env: process.env,
    timeoutSeconds: Math.min(options.timeout, MAX_TIMEOUT_SECONDS),
    retries: options.retries,
    secrets,
    async pause(seconds, reason) {
      warn(hidden(`${reason}; trying again in ${seconds} s`));
      await setTimeout(1000 * seconds);
    },
  });
  note(options.done ? `closed the build at ${service.title}` : `uploaded to ${service.title}`);
  if (address) print(`${hidden(address).replace(/\p{Cc}/gu, "")}\n`);
}

async function prepare(service: Service, file: string | undefined, options: Options): Promise<Plan> {
  if (options.done && file !== undefined)
    throw new TsgcovError("--done sends no report. Upload the file first.");
  if (options.carryforward && !options.done) throw new TsgcovError("--carryforward goes with --done.");
  const path = file ?? DEFAULT_FILE;
  const url = options.url === undefined ? undefined : baseAddress(options.url);
  if (!options.done && file === undefined && !statOf(path))
    throw new TsgcovError(`${path}: no such file. Run "tsgcov report" first, or name the report.`);
  const report = options.done ? undefined : readReport(path);
  if (report?.files.length === 0)
    throw new TsgcovError(`${path}: it covers no file, so there is nothing to upload`);
  const folders = foldersOf(path, options.root);
  const settings: Settings = {
    url,
    token: options.tokenless ? undefined : tokenOf(service),
    build: describeBuild(repositoryOf(folders), process.env, options),
    flags: options.flag ?? [],
    parallel: options.parallel ?? false,
    carryforward: options.carryforward ?? [],
    gitService: options.gitService,
  };
  if (!options.tokenless) checkToken(service, settings, options.dryRun);
  if (!report) return service.close(settings);
  const sources = placeSources(report, folders, locateOptions(options).pathMap);
  const plan = await service.upload(settings, sources);
  return { ...plan, warnings: [...sources.warnings, ...plan.warnings] };
}

/** A secret that was pasted with its line end still works. */
function tokenOf({ tokenVariable }: Service): string | undefined {
  return process.env[tokenVariable]?.trim() || undefined;
}

function checkToken(service: Service, { token, build }: Settings, dryRun = false): void {
  const { tokenVariable, title } = service;
  if (token && /[^!-~]/.test(token))
    throw new TsgcovError(
      `${tokenVariable} holds a space or another character that no token has. Set it again.`,
    );
  if (token || service.isOpenTo(build)) return;
  const message = `${tokenVariable} is not set. Put the repository's token from ${title} in it.`;
  if (dryRun) warn(message);
  else throw new TsgcovError(message);
}

/** The value is not repeated in the message, as it may hold a password. */
function baseAddress(value: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search)
    throw new TsgcovError(
      "--url must be an address such as https://coverage.example.com, with no password or query.",
    );
  return (url.origin + url.pathname).replace(/\/+$/, "");
}

function foldersOf(file: string, root: string | undefined): Folders {
  if (root !== undefined && !statOf(root)?.isDirectory())
    throw new TsgcovError(`--root ${root}: no such folder`);
  const absolute = (folder: string): string => resolve(realPath(folder));
  return { cwd: absolute("."), report: absolute(dirname(file)), root: root && absolute(root) };
}
