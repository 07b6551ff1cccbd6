import type { Command } from "commander";
import { TsgcovError } from "../../base/error.js";
import { STANDARD_INPUT } from "../../io/bounded.js";
import { currentFolder } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import type { Plugins } from "../../plugin/host.js";
import { isCompilerInput } from "../../source/languages.js";
import { warn } from "../print.js";
import { findConfig } from "../report/find-config.js";
import { reportCommand, type ReportFlags } from "../report/flags.js";
import { type Job, readJob, writeJob } from "../report/job.js";
import { DEFAULT_FOLDER, planOutputs } from "../report/outputs.js";
import { withoutOverwrites } from "../report/overwrites.js";

const DEFAULT_FORMATS = ["text", "lcov", "html"];

export async function run(args: string[]): Promise<number> {
  const { paths, sources, flags } = await parse(args);
  const startJob = async (): Promise<Job> => {
    const plugins = flags.plugin || flags.pluginArg ? await startPlugins(flags) : undefined;
    const formats = flags.format ?? (flags.explain ? [] : sources.length > 0 ? ["gaps"] : DEFAULT_FORMATS);
    const outputs = await planOutputs(formats, flags.outputDir ?? DEFAULT_FOLDER, plugins?.formats);
    return { ...withoutOverwrites(paths, outputs, flags), sources, flags, plugins };
  };
  const job = await startJob();
  if (flags.watch) return (await import("../report/watch.js")).watch(job, startJob);
  return writeJob(job, await readJob(job));
}

async function parse(args: string[]): Promise<{ paths: string[]; sources: string[]; flags: ReportFlags }> {
  // The depth is optional, so a path after the flag must not be taken for it.
  const takesNoDepth = (arg: string, i: number): boolean =>
    arg === "--by-folder" && !/^\d+$/.test(args[i + 1] ?? "");
  const command = reportCommand().parse(
    args.map((arg, i) => (takesNoDepth(arg, i) ? `${arg}=` : arg)),
    { from: "user" },
  );
  const sources = command.args.filter(isSource);
  const inputs = command.args.filter((path) => !sources.includes(path));
  const paths = inputs.length > 0 ? inputs : ["."];
  const config = findConfig(command.opts<ReportFlags>().config, paths[0]);
  if (config) (await import("../report/config.js")).applyConfig(command, config);
  const flags = command.opts<ReportFlags>();
  // A project's own formats and gates are for all of it, and a look at one source must not replace its report.
  if (sources.length > 0) dropConfigured(command, /^(format|failUnder|maxLost)/);
  if (flags.failUnderPatch !== undefined && !flags.diff)
    throw new TsgcovError("--fail-under-patch needs --diff REF or --diff FILE");
  if (flags.maxLost !== undefined && !flags.baseline)
    throw new TsgcovError("--max-lost needs --baseline FILE");
  if (flags.raw && flags.countUncompiled)
    throw new TsgcovError("--raw gives only gcov's counts, so it cannot go with --count-uncompiled");
  if (flags.watch && [...paths, flags.diff, flags.baseline].includes(STANDARD_INPUT))
    throw new TsgcovError("--watch reads its inputs many times, so none can be standard input");
  return { paths, sources, flags };
}

/** Besides what a compiler reads, grammars and included tables can hold code. */
function isSource(path: string): boolean {
  return (isCompilerInput(path) || /\.(y|yy|ypp|l|ll|lpp|inc|def)$/.test(path)) && isFile(path);
}

function dropConfigured(command: Command, names: RegExp): void {
  const flags = command.opts();
  for (const name of Object.keys(flags))
    if (names.test(name) && command.getOptionValueSource(name) === "config") delete flags[name];
}

async function startPlugins({ plugin = [], pluginArg = [], sourceEncoding }: ReportFlags): Promise<Plugins> {
  const { Plugins } = await import("../../plugin/host.js");
  const { loadPlugin } = await import("../../plugin/load.js");
  const plugins = new Plugins(warn, sourceEncoding);
  const loaded = [];
  for (const module of new Set(plugin)) loaded.push(await loadPlugin(module, currentFolder()));
  await plugins.setUp(loaded, pluginArg);
  return plugins;
}
