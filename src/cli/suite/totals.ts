import { TsgcovError } from "../../base/error.js";
import { counted } from "../../base/words.js";
import type { ObjectFiles } from "../../build/pair.js";
import { isUnusable } from "../../build/problem.js";
import { formatPercent, metricsIn, totalsOf } from "../../coverage/totals.js";
import { statOf } from "../../io/read.js";
import { type InputOptions, readInputs } from "../../pipeline/inputs.js";
import { type Collected, filterOf, judge } from "../../pipeline/judge.js";
import { KeptBuild } from "../../pipeline/kept-build.js";
import { METRIC_TITLES } from "../../report/words.js";
import type { ObjectPlans } from "../../suite/counting/objects.js";
import { underUsersPrefix } from "../../suite/counting/prefix.js";
import { note, print, warn } from "../print.js";
import { findConfig } from "../report/find-config.js";
import { reportCommand, type ReportFlags } from "../report/flags.js";

/** The totals that `tsgcov report BUILD` would give, with the same config. */
export class SuiteTotals {
  private readonly kept = new KeptBuild();
  private options?: Promise<InputOptions>;
  private prepared?: Promise<unknown>;

  constructor(
    private readonly build: string,
    private readonly plans: ObjectPlans,
  ) {}

  /** Judges the functions, which needs no counts, so that little is left to do when the tests have ended. */
  prepare(): void {
    const withoutCounts = (objects: ObjectFiles[]): ObjectFiles[] =>
      objects.map(({ notes }) => ({ notes, counts: [] }));
    // Whatever goes wrong here goes wrong again at the end, and is told then.
    this.prepared ??= this.readOptions()
      .then(async (options) => {
        if (options.measure && this.plans.canMeasure)
          await this.collect({ ...options, select: withoutCounts });
      })
      .catch(() => {});
  }

  /** The tests' verdict stands even where no report can be made. */
  async print(): Promise<void> {
    await this.prepared;
    try {
      const { coverage, problems } = await this.collect(await this.readOptions());
      const totals = totalsOf(coverage.files);
      const figures = metricsIn(totals).map((metric) => {
        const { covered, total } = totals[metric];
        return `${METRIC_TITLES[metric].toLowerCase()} ${formatPercent(totals[metric])} (${covered}/${total})`;
      });
      print(`Total: ${figures.join(", ")}\n`);
      const unusable = problems.filter(isUnusable).length;
      if (unusable > 0)
        note(`the totals lack ${counted(unusable, "file")} that cannot be used; "tsgcov report" says why`);
    } catch (error) {
      if (!(error instanceof TsgcovError)) throw error;
      warn(`no totals: ${error.message}`);
    }
  }

  private async collect(options: InputOptions): Promise<Collected> {
    const inputs = await readInputs(
      [...new Set([this.build, underUsersPrefix(this.build)])].filter(statOf),
      options,
    );
    const kept = this.prepared && !inputs.workers ? this.kept.judging(inputs) : {};
    return judge(inputs, await filterOf(inputs, options), { ...options, ...kept });
  }

  private readOptions(): Promise<InputOptions> {
    return (this.options ??= this.optionsOfConfig());
  }

  private async optionsOfConfig(): Promise<InputOptions> {
    const command = reportCommand().parse([this.build], { from: "user" });
    const config = findConfig(undefined, this.build);
    if (config) (await import("../report/config.js")).applyConfig(command, config);
    const flags = command.opts<ReportFlags>();
    // The plans were made with no root and no path map, so they cannot serve a config that has either.
    const isPlanned = flags.root === undefined && !flags.pathMap?.length;
    return {
      ...flags,
      showsSource: false,
      measure: isPlanned ? (objects) => this.plans.measure(objects) : undefined,
    };
  }
}
