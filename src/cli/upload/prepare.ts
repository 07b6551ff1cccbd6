import { TsgcovError } from "../../base/error.js";
import { locateOptions } from "../../build/locate.js";
import { readReport } from "../../import/reports.js";
import { dirname, resolve } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { describeBuild } from "../../upload/build.js";
import type { Plan, Service, UploadSettings } from "../../upload/service.js";
import { type Folders, placeSources, uploadedCheckout } from "../../upload/sources.js";
import { warn } from "../print.js";
import { DEFAULT_FILE, type UploadFlags } from "./flags.js";

/** Turns the command line into the requests to send. */
export function prepare(service: Service, file: string | undefined, options: UploadFlags): Plan {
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
  const settings: UploadSettings = {
    url,
    token: options.tokenless ? undefined : tokenOf(service),
    tokenless: options.tokenless,
    build: describeBuild(uploadedCheckout(folders), process.env, options),
    flags: options.flag ?? [],
    parallel: options.parallel ?? false,
    carryforward: options.carryforward ?? [],
    gitService: options.gitService,
  };
  if (!options.tokenless) checkToken(service, settings, options.dryRun);
  if (!report) return service.close(settings);
  const sources = placeSources(report, folders, locateOptions(options).pathMap);
  const plan = service.upload(settings, sources);
  return { ...plan, warnings: [...sources.warnings, ...plan.warnings] };
}

/** A secret that was pasted with its line end still works. */
export function tokenOf({ tokenVariable }: Service): string | undefined {
  return process.env[tokenVariable]?.trim() || undefined;
}

function checkToken(service: Service, { token, build }: UploadSettings, dryRun = false): void {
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
