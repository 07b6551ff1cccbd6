import { Option } from "commander";
import { counted, grouped, printable, someOf } from "../base/words.js";
import { compileGlobs, firstMatch } from "../build/filter.js";
import { isUnusable } from "../build/problem.js";
import { formatPercent, metricsIn, totalsOf } from "../coverage/totals.js";
import { readInputs } from "../pipeline/inputs.js";
import { filterOf, judge } from "../pipeline/judge.js";
import { METRIC_TITLES } from "../report/words.js";
import type { ObjectPlans } from "../suite/counting/objects.js";
import type { TestRecord } from "../suite/records/record.js";
import type { RecordStore } from "../suite/records/store.js";
import type { DiffQuestion } from "../suite/select/diff.js";
import type { Selection } from "../suite/select/selection.js";
import { repeated } from "./command.js";
import { note, print, warn } from "./print.js";
import { findConfig } from "./report/find-config.js";
import { reportCommand, type ReportFlags } from "./report/flags.js";

const REASONS_SHOWN = 5;

/** The records that can be used, with one warning for the rest. */
export function readRecords(store: RecordStore): TestRecord[] {
  const errors: string[] = [];
  const records = store.records(({ message }) => errors.push(message));
  if (errors.length > 0) warn(`${counted(errors.length, "test record")} left out, such as ${errors[0]}`);
  return records;
}

export function ignoreOption(): Option {
  return new Option(
    "--ignore <glob>",
    "with --diff: a change to these files needs no test (repeatable)",
  ).argParser(repeated);
}

/** Chooses the tests that the changes since a ref need, and says why. `ignore` replaces the config's globs. */
export async function chooseForDiff(
  question: Omit<DiffQuestion, "isIgnored">,
  ignore: readonly string[] | undefined,
): Promise<Selection> {
  const { selectForDiff } = await import("../suite/select/diff.js");
  const { project, store } = question.units.buildState();
  const config = ignore ? undefined : findConfig(undefined, store.build);
  const texts = config ? (await import("./report/config.js")).ignoreGlobsOf(config) : ignore;
  const globs = await compileGlobs(texts, project.top);
  const selection = selectForDiff({
    ...question,
    isIgnored: (path) => firstMatch(globs, path) !== undefined,
  });
  printReasons(selection, question.tests.length);
  return selection;
}

/** Says on standard error why tests were chosen. The widest reason comes first, and one that adds no test is left out. */
export function printReasons({ groups, names, hasUnexplainedFile }: Selection, total: number): void {
  const explained = new Set<string>();
  let shown = 0;
  for (const [reason, tests] of [...groups].sort(([, a], [, b]) => b.size - a.size)) {
    const known = explained.size;
    for (const name of tests) explained.add(name);
    // Each file that chooses all must be named, or the user would have to find them one run at a time.
    if ((explained.size === known && tests.size < total) || shown === REASONS_SHOWN) continue;
    shown++;
    const which = tests.size === total && total > 1 ? "all" : someOf([...tests]);
    note(printable(`${counted(tests.size, "test")} (${which}): ${reason}`));
  }
  if (groups.size > shown)
    note(`and ${counted(groups.size - shown, "more reason")}; "tsgcov tests --json" lists them all`);
  if (hasUnexplainedFile)
    note("if no test reads such a file, name it with --ignore GLOB, or under ignore in tsgcov.toml");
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
