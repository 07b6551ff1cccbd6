import { statOf } from "../io/read.js";
import { walk } from "../io/walk.js";
import { TsgcovError } from "../wire/error.js";
import { findInputs, type InputFile, type Inputs, withSuffix } from "./find.js";
import { NotesFinder } from "./notes-finder.js";
import type { Problem } from "./problem.js";

/** One compilation: its notes, and the counts of every run that was kept apart. */
export interface ObjectFiles {
  notes: InputFile;
  counts: string[];
}

export interface Found {
  objects: ObjectFiles[];
  reports: InputFile[];
  /** How many counts files there are, with notes or without. */
  countsFiles: number;
  problems: Problem[];
}

/** Finds and pairs all that the paths hold. Throws a `TsgcovError` when that is nothing. */
export function findObjects(paths: readonly string[]): Found {
  const inputs = findInputs(paths);
  const { notes, counts, reports } = inputs;
  if (notes.length + counts.length + reports.length + inputs.problems.length === 0) throw nothingFound(paths);
  const { objects, problems } = pairInputs(inputs);
  return { objects, reports, countsFiles: counts.length, problems: problems.concat(inputs.problems) };
}

const REPORT_NAME = /(\.(info|lcov)|^(coverage|cobertura|gcovr).*\.(json|xml))(\.gz)?$/i;

function nothingFound(paths: readonly string[]): TsgcovError {
  const [report, ...others] = paths
    .filter((path) => statOf(path)?.isDirectory())
    .flatMap((folder) => walk(folder, { wanted: (name) => REPORT_NAME.test(name), followLinks: true }));
  const advice = report
    ? `It holds reports, such as ${report}, and those are read only when named: tsgcov report ${report}${others.length > 0 ? " …" : ""}`
    : "Compile and link with --coverage, run the program, and name the build folder.";
  return new TsgcovError(`no .gcno or .gcda files in ${paths.join(", ")}. ${advice}`);
}

/** Gives each counts file to its notes. Most lie beside them, but not those written under `GCOV_PREFIX` or `-fprofile-dir`. */
function pairInputs(inputs: Inputs): { objects: ObjectFiles[]; problems: Problem[] } {
  const objects = new Map(
    inputs.notes.map((notes): [string, ObjectFiles] => [notes.absolute, { notes, counts: [] }]),
  );
  const problems: Problem[] = [];
  let finder: NotesFinder | undefined;
  for (const counts of inputs.counts) {
    const beside = objects.get(withSuffix(counts.absolute, ".gcno"));
    const fitting = beside ? [beside.notes] : (finder ??= new NotesFinder(inputs.notes)).find(counts);
    if (fitting.length === 0) problems.push({ kind: "no-notes", file: counts.path });
    else if (fitting.length > 1) {
      problems.push({
        kind: "ambiguous-notes",
        file: counts.path,
        detail: `fits ${fitting.map(({ path }) => path).join(" and ")}`,
      });
    } else {
      const [notes] = fitting;
      if (!objects.has(notes.absolute)) objects.set(notes.absolute, { notes, counts: [] });
      objects.get(notes.absolute)!.counts.push(counts.path);
    }
  }
  return { objects: [...objects.values()], problems };
}
