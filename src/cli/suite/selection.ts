// What `run` and `tests` share: reading the records, choosing the tests for a diff, and saying why.
import { Option } from "commander";
import { counted, withCommas, printable, someOf } from "../../base/words.js";
import { compileGlobs, firstMatch } from "../../build/filter.js";
import type { TestRecord } from "../../suite/records/record.js";
import type { RecordStore } from "../../suite/records/store.js";
import type { DiffQuestion } from "../../suite/select/diff.js";
import type { Selection } from "../../suite/select/selection.js";
import { repeated } from "../command.js";
import { note, warn } from "../print.js";
import { findConfig } from "../report/find-config.js";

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
  const { selectForDiff } = await import("../../suite/select/diff.js");
  const { project, store } = question.units.buildState();
  const config = ignore ? undefined : findConfig(undefined, store.build);
  const texts = config ? (await import("../report/config.js")).ignoreGlobsOf(config) : ignore;
  const globs = await compileGlobs(texts, project.top);
  const selection = selectForDiff({
    ...question,
    isIgnored: (path) => firstMatch(globs, path) !== undefined,
  });
  printReasons(selection, question.tests.length);
  return selection;
}

/**
 * Says on standard error why tests were chosen. The widest reason comes first, and one that adds no test is left out.
 */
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
  note(`chose ${withCommas(names.size)} of ${counted(total, "test")}`);
}
