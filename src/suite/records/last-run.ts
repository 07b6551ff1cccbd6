// How each test stands in the build's counts, as the last `tsgcov run` left them. A report reads this one small file
// to say what its figures are of.
import * as v from "valibot";
import { orDamage } from "../../base/error.js";
import { compareText } from "../../base/lists.js";
import { type SuiteTest, TEST_COUNTS, TEST_OUTCOMES } from "../../coverage/model.js";
import { readJson, type Schema, shaped } from "../../io/json.js";
import { join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { readTextIfThere } from "../../io/text.js";
import { writeWhole } from "../../io/write.js";
import { RECORDS_FOLDER } from "./folder.js";
import type { TestRecord } from "./record.js";
import { RecordStore } from "./store.js";

const lastRun: Schema<{ tests: SuiteTest[] }> = v.object({
  tests: v.array(
    v.object({
      name: v.string(),
      outcome: v.picklist(TEST_OUTCOMES),
      counts: v.picklist(TEST_COUNTS),
    }),
  ),
});

function pathIn(build: string): string {
  return join(build, RECORDS_FOLDER, "last-run.json");
}

/** Undefined where there is no such file, or it is damaged. */
export function readLastRun(build: string): SuiteTest[] | undefined {
  const path = pathIn(build);
  const text = readTextIfThere(path);
  const read = text && orDamage(() => readJson(text, path, (json) => shaped(lastRun, json)));
  return read && "tests" in read ? read.tests : undefined;
}

/** Beside records of version 1 there is no such file. The tsgcov that wrote those added every run to the counts. */
export function standingsIn(build: string): SuiteTest[] {
  const asRecorded = ({ run: { name, outcome }, ranCode }: TestRecord): SuiteTest => ({
    name,
    outcome,
    counts: ranCode ? "fresh" : "none",
  });
  return readLastRun(build) ?? new RecordStore(build).records(() => {}).map(asRecorded);
}

/** In milliseconds since 1970. */
export function timeOfLastRun(build: string): number | undefined {
  return statOf(pathIn(build))?.mtimeMs;
}

export function writeLastRun(build: string, tests: Iterable<SuiteTest>): void {
  writeWhole(
    pathIn(build),
    JSON.stringify({ tests: [...tests].sort((a, b) => compareText(a.name, b.name)) }),
  );
}
