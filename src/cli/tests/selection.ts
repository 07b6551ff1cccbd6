import { counted, grouped, printable, someOf } from "../../base/words.js";
import type { TestRecord } from "../../records/record.js";
import type { RecordStore } from "../../records/store.js";
import type { Selection } from "../../tools/tests/select/selection.js";
import { note, warn } from "../print.js";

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
