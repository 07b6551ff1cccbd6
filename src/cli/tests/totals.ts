import { counted } from "../../base/words.js";
import { isUnusable } from "../../build/problem.js";
import { formatPercent, metricsIn, totalsOf } from "../../coverage/totals.js";
import { readInputs } from "../../pipeline/inputs.js";
import { filterOf, judge } from "../../pipeline/judge.js";
import { METRIC_TITLES } from "../../report/words.js";
import type { ObjectPlans } from "../../tools/tests/record/objects.js";
import { note, print } from "../print.js";
import { findConfig } from "../report/find-config.js";
import { reportCommand, type ReportFlags } from "../report/flags.js";

/** Prints the totals that `tsgcov report BUILD` would give, with the same config. */
export async function printTotals(build: string, plans: ObjectPlans): Promise<void> {
  const command = reportCommand().parse([build], { from: "user" });
  const config = findConfig(undefined, build);
  if (config) (await import("../report/config.js")).applyConfig(command, config);
  const options = { ...command.opts<ReportFlags>(), showsSource: false };
  // The plans were made with no root and no path map, so they cannot serve a config that has either.
  const isPlanned = options.root === undefined && !options.pathMap?.length;
  const inputs = await readInputs([build], {
    ...options,
    measure: (objects) => (isPlanned ? plans.measure(objects) : undefined),
  });
  const { coverage, problems } = await judge(inputs, await filterOf(inputs, options), options);
  const totals = totalsOf(coverage.files);
  const figures = metricsIn(totals).map((metric) => {
    const { covered, total } = totals[metric];
    return `${METRIC_TITLES[metric].toLowerCase()} ${formatPercent(totals[metric])} (${covered}/${total})`;
  });
  print(`Total: ${figures.join(", ")}\n`);
  const unusable = problems.filter(isUnusable).length;
  if (unusable > 0)
    note(
      `the totals lack ${counted(unusable, "file")} that cannot be used, such as counts from before a rebuild`,
    );
}
