// `tsgcov tests --line`: which tests ran a line.
import { TsgcovError } from "../../base/error.js";
import { append } from "../../base/lists.js";
import { someOf } from "../../base/words.js";
import { fromNative, normalize, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { movedLines } from "../records/moved-lines.js";
import type { TestRecord } from "../records/record.js";
import type { RecordStore } from "../records/store.js";

interface LineAnswer {
  tests: string[];
  /** The tests that cannot tell, because the line is not in the text that they ran. */
  unknown: string[];
}

/** The tests that ran a line of a source as it is now. Where the source has been edited, the line is traced back. */
export function testsOfLine(
  file: string,
  line: number,
  records: readonly TestRecord[],
  store: RecordStore,
): LineAnswer {
  const path = findSource(file, records, store);
  const byVersion = new Map<string | undefined, TestRecord[]>();
  for (const record of records) append(byVersion, store.snapshotOf(record.run)?.files[path]?.hash, record);
  const answer: LineAnswer = { tests: [], unknown: [] };
  for (const [hash, group] of byVersion) {
    const then = movedLines(store, path, hash)?.indexOf(line) ?? line;
    for (const record of group) {
      const lines = record.linesOf(path);
      if (lines.includes(then)) answer.tests.push(record.run.name);
      else if (then < 0 && lines.length > 0) answer.unknown.push(record.run.name);
    }
  }
  return answer;
}

/** Takes a path from the working folder, or else the end of one. */
function findSource(file: string, records: readonly TestRecord[], store: RecordStore): string {
  if (isFile(file)) return store.stored(realPath(resolve(file)));
  const sources = new Set(store.objectsIn(records).flatMap(({ functions }) => Object.keys(functions)));
  const tail = normalize(`/${normalize(fromNative(file))}`);
  const fitting = [...sources].map((source) => store.absolute(source)).filter((path) => path.endsWith(tail));
  if (fitting.length === 0) throw new TsgcovError(`${file}: no such source in the tests' programs`);
  if (fitting.length > 1) throw new TsgcovError(`${file} could be ${someOf(fitting)}; give more of its path`);
  return store.stored(fitting[0]);
}
