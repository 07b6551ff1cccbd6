import { TsgcovError } from "../../base/error.js";
import { describeLeftOut } from "../../build/left-out.js";
import { locateOptions } from "../../build/locate.js";
import { isUnusable } from "../../build/problem.js";
import { postponeCollections } from "../../io/heap.js";
import { currentFolder } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { readInputs } from "../../pipeline/inputs.js";
import { filterOf, judge } from "../../pipeline/judge.js";
import type { Plugins } from "../../plugin/host.js";
import { type Report, reportTime } from "../../report/format.js";
import { addRecordedTests } from "../../suite/add-tests.js";
import { EXIT_FAILED, EXIT_OK, EXIT_PARTIAL, printProblems } from "../conclude.js";
import { note, print, printError, warn } from "../print.js";
import { findConfig } from "../report/find-config.js";
import { reportCommand, type ReportFlags } from "../report/flags.js";
import { failedGates } from "../report/gates.js";
import { planOutputs, withoutOwnOutput, writeOutputs } from "../report/outputs.js";
import { withProgress } from "../terminal.js";
import { keepHeapSmall, letHeapGrow, tuneForBuild } from "../tuning.js";

const DEFAULT_FORMATS = ["text", "lcov", "html"];

export async function run(args: string[]): Promise<number> {
  const { paths, flags } = await parse(args);
  const time = reportTime();
  const plugins = flags.plugin || flags.pluginArg ? await startPlugins(flags) : undefined;
  const outputs = await planOutputs(
    flags.format ?? (flags.explain ? [] : DEFAULT_FORMATS),
    flags.outputDir ?? "coverage",
    plugins?.formats,
  );

  const showsSource = plugins !== undefined || outputs.some(({ format }) => !format.countsOnly);
  const namesUnreached = plugins !== undefined || outputs.some(({ format }) => format.namesUnreached);
  const options = { ...flags, showsSource, namesUnreached, addTests: addRecordedTests };
  const wanted = withoutOwnOutput(paths, outputs);

  keepHeapSmall();
  // Names and pages make much garbage, which must not pile up.
  if (!showsSource) postponeCollections();
  const inputs = await withProgress("Reading", (onProgress) =>
    readInputs(wanted, { ...options, onProgress, onStart: tuneForBuild }),
  );
  const filter = await filterOf(inputs, flags);
  if (flags.root === undefined && inputs.sources.length > 0) {
    note(`the root is ${inputs.root}`);
    describeLeftOut(inputs.sources, inputs.root, inputs.leftOut, "--root, --include or --raw").forEach(note);
  }
  if (flags.explain) {
    const { explain } = await import("../../pipeline/explain.js");
    (outputs.some(({ path }) => path === STANDARD_OUTPUT) ? printError : print)(
      await explain(flags.explain, inputs, filter, flags),
    );
    if (outputs.length === 0) return EXIT_OK;
  }
  if (showsSource) letHeapGrow();
  const { coverage, problems } = await judge(inputs, filter, options);
  const isPartial = problems.some(isUnusable);
  try {
    if (coverage.files.length === 0 && (isPartial || problems.some(({ kind }) => kind === "outside-project")))
      throw new TsgcovError("no input could be used, so no report was written");
    const { title, colorLimits, skipCovered, sourceEncoding } = flags;
    const report: Report = {
      coverage: (await plugins?.run(coverage)) ?? coverage,
      time,
      raw: flags.raw,
      onWarning: warn,
      title,
      colorLimits,
      skipCovered,
      sourceEncoding,
      jobs: flags.jobs,
    };
    if (flags.diff)
      report.changes = (await import("../../review/changes.js")).readChanges(
        flags.diff,
        report.coverage,
        warn,
        filter,
      );
    if (flags.baseline) {
      const { readBaseline } = await import("../../review/baseline.js");
      report.baseline = readBaseline(flags.baseline, coverage.root, filter, locateOptions(flags).pathMap);
    }
    const written = await writeOutputs(outputs, report);
    const files = written.filter(isFile);
    if (files.length > 0) note(`wrote ${files.join(", ")}`);
    const failures = [...failedGates(report, flags), ...(plugins?.failures ?? [])];
    for (const failure of failures) note(`failed: ${failure}`);
    if (failures.length > 0) return EXIT_FAILED;
    return isPartial && !flags.allowPartial ? EXIT_PARTIAL : EXIT_OK;
  } finally {
    // After the table, where they are not scrolled away.
    printProblems(problems);
  }
}

async function parse(args: string[]): Promise<{ paths: string[]; flags: ReportFlags }> {
  const command = reportCommand().parse(args, { from: "user" });
  const paths = command.args.length > 0 ? command.args : ["."];
  const config = findConfig(command.opts<ReportFlags>().config, paths[0]);
  if (config) (await import("../report/config.js")).applyConfig(command, config);
  const flags = command.opts<ReportFlags>();
  if (flags.failUnderPatch !== undefined && !flags.diff)
    throw new TsgcovError("--fail-under-patch needs --diff REF or --diff FILE");
  if (flags.raw && flags.countUncompiled)
    throw new TsgcovError("--raw gives only gcov's counts, so it cannot go with --count-uncompiled");
  return { paths, flags };
}

async function startPlugins({ plugin = [], pluginArg = [] }: ReportFlags): Promise<Plugins> {
  const { Plugins } = await import("../../plugin/host.js");
  const { loadPlugin } = await import("../../plugin/load.js");
  const plugins = new Plugins(warn);
  const loaded = [];
  for (const module of new Set(plugin)) loaded.push(await loadPlugin(module, currentFolder()));
  await plugins.setUp(loaded, pluginArg);
  return plugins;
}
