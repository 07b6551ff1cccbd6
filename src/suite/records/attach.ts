// Puts into a report which tests ran each line.
import { append, cached } from "../../base/lists.js";
import type { Problem } from "../../build/problem.js";
import { changed } from "../../coverage/compact.js";
import type { FileCoverage, FileTests } from "../../coverage/model.js";
import { mergeTests } from "../../coverage/tests.js";
import { latestTimeOf } from "./folder.js";
import { readLastRun } from "./last-run.js";
import { movedLines } from "./moved-lines.js";
import { RecordStore } from "./store.js";

/** What a report knows of the builds that it reads. */
interface RecordedBuilds {
  /** The folders that hold records. */
  folders: readonly string[];
  /** The paths of their notes files, and of their programs with a coverage map. */
  compiled: readonly string[];
  /** The absolute path under which a compiled source is reported. */
  pathOf: (path: string) => string;
}

/** Adds to files, known by absolute path, which of the recorded tests ran their lines. */
export function withRecordedTests(
  files: readonly FileCoverage[],
  builds: RecordedBuilds,
  problems: Problem[],
): FileCoverage[] {
  const ranLines = new Map(
    files.map(({ path, lines }) => [path, new Set(lines.numbers.filter((_, i) => lines.counts[i] > 0))]),
  );
  const parts = new Map<string, FileTests[]>();
  const lastCompiled = latestTimeOf(builds.compiled);
  const overtaken = new Set<string>();
  for (const store of builds.folders.map((folder) => new RecordStore(folder))) {
    const paths = new Map<string, string>();
    const leftOut = new Set(
      readLastRun(store.build)?.flatMap(({ name, counts }) => (counts === "none" ? name : [])),
    );
    const moves = new Map<string, number[] | undefined>();
    for (const record of store.records(({ message }) =>
      problems.push({ kind: "test-record", file: message }),
    )) {
      const { name, outdated, recorded } = record.run;
      if (leftOut.has(name)) continue;
      /** The present number of each of a source's recorded lines. Undefined where they are the same. */
      const movesIn = (source: string): number[] | undefined => {
        // The test ran the very code that the report counts.
        if (recorded > lastCompiled) return undefined;
        if (outdated) return [];
        const hash = store.snapshotOf(record.run)?.files[source]?.hash;
        return cached(moves, `${hash} ${source}`, () => movedLines(store, source, hash));
      };
      for (const [source, then] of record.lines()) {
        const path = cached(paths, source, () => builds.pathOf(store.absolute(source)));
        const ran = ranLines.get(path);
        if (!ran) continue;
        const moved = movesIn(source);
        const now = moved ? then.map((line) => moved[line] ?? 0) : then;
        if (now.includes(0)) overtaken.add(path);
        append(parts, path, {
          names: [name],
          groups: [{ tests: [0], lines: now.filter((line) => ran.has(line)) }],
        });
      }
    }
  }
  for (const file of overtaken) problems.push({ kind: "old-test-record", file });
  return files.map((file) => {
    const tests = parts.has(file.path) && mergeTests([file.tests, ...parts.get(file.path)!]);
    return tests ? changed(file, { tests }) : file;
  });
}
