import { counted, grouped, printable, someOf } from "../base/words.js";
import { isUnusable } from "../build/problem.js";
import { formatPercent, metricsIn, totalsOf } from "../coverage/totals.js";
import { readInputs } from "../pipeline/inputs.js";
import { filterOf, judge } from "../pipeline/judge.js";
import { METRIC_TITLES } from "../report/words.js";
import type { ObjectPlans } from "../suite/record/objects.js";
import type { TestRecord } from "../suite/records/record.js";
import type { RecordStore } from "../suite/records/store.js";
import type { Selection } from "../suite/select/selection.js";
import { note, print, warn } from "./print.js";
import { findConfig } from "./report/find-config.js";
import { reportCommand, type ReportFlags } from "./report/flags.js";

const GROUPS_SHOWN = 30;

/** The records that can be used, with one warning for the rest. */
export function readRecords(store: RecordStore): TestRecord[] {
  const errors: string[] = [];
  const records = store.records(({ message }) => errors.push(message));
  if (errors.length > 0) warn(`${counted(errors.length, "test record")} left out, such as ${errors[0]}`);
  return records;
}

/** Says on standard error why each group was chosen, the largest first. */
export function printReasons({ groups, names }: Selection, total: number): void {
  const largestFirst = [...groups].sort(([, a], [, b]) => b.size - a.size);
  for (const [reason, tests] of largestFirst.slice(0, GROUPS_SHOWN)) {
    const which = tests.size === total && total > 1 ? "all" : someOf([...tests]);
    note(printable(`${counted(tests.size, "test")} (${which}): ${reason}`));
  }
  if (groups.size > GROUPS_SHOWN)
    note(`and ${counted(groups.size - GROUPS_SHOWN, "more reason")}; "tsgcov tests --json" lists them all`);
  note(`chose ${grouped(names.size)} of ${counted(total, "test")}`);
}

/** Prints the totals that `tsgcov report BUILD` would give, with the same config. */
export async function printTotals(build: string, plans: ObjectPlans): Promise<void> {
  const command = reportCommand().parse([build], { from: "user" });
  const config = findConfig(undefined, build);
  if (config) (await import("./report/config.js")).applyConfig(command, config);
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
