import { type CollectOptions, readInputs } from "./pipeline/inputs.js";
import { type Collected, filterOf, judge } from "./pipeline/judge.js";
import { markLaterEdits } from "./review/later-edits.js";
import { addRecordedTests, listRecordedTests } from "./suite/add-tests.js";

/**
 * Reads build folders, notes and counts files, device logs and earlier reports into one model. Throws a
 * `TsgcovError` when there is nothing to read, or when the root and the filters leave nothing.
 */
export async function collect(paths: readonly string[], options: CollectOptions = {}): Promise<Collected> {
  const inputs = await readInputs(paths, options);
  try {
    const { coverage, problems } = await judge(inputs, await filterOf(inputs, options), {
      ...options,
      addTests: addRecordedTests,
      listTests: listRecordedTests,
    });
    const marked = await markLaterEdits({ coverage, problems }, inputs, { passes: options });
    return { coverage: marked.coverage, problems };
  } finally {
    inputs.workers?.stop();
  }
}
