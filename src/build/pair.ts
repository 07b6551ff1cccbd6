// Groups the input files into objects: each notes file with the counts that belong to it.
import { TsgcovError } from "../base/error.js";
import { statOf } from "../io/read.js";
import { type Listings, walk } from "../io/walk.js";
import { findInputs, type InputFile, type InputFiles, withSuffix } from "./find.js";
import { type CountsInput, NotesFinder } from "./notes-finder.js";
import type { Problem } from "./problem.js";

/** One compilation: its notes, and the counts of every run that was kept apart. */
export interface ObjectFiles {
  notes: InputFile;
  /** The paths of counts files, and the labels of `dumps`. */
  counts: string[];
  /** The counts that were read from device logs, and are in no file of their own. */
  dumps?: Map<string, Uint8Array>;
}

export interface FoundInputs {
  objects: ObjectFiles[];
  reports: InputFile[];
  /** How many counts files there are, with notes or without. */
  countsFiles: number;
  listings: Listings;
  problems: Problem[];
}

/** Finds and pairs all that the paths hold. Throws a `TsgcovError` when that is nothing. */
export function findObjects(paths: readonly string[]): FoundInputs {
  const inputs = findInputs(paths);
  const { notes, counts, reports, problems } = inputs;
  if (notes.length + counts.length + reports.length + problems.length === 0) throw nothingFound(paths);
  return pairInputs(inputs);
}

export function pairInputs(inputs: InputFiles): FoundInputs {
  const { notes, counts, reports, listings } = inputs;
  const pairing = new Pairing(notes.map((file) => ({ notes: file, counts: [] })));
  for (const file of counts) pairing.add(file);
  const { objects, problems } = pairing;
  return {
    objects,
    reports,
    countsFiles: counts.length,
    listings,
    problems: problems.concat(inputs.problems),
  };
}

const REPORT_NAME = /(\.(info|lcov)|^(coverage|cobertura|gcovr).*\.(json|xml))(\.gz)?$/i;

/** The paths hold no coverage files at all. */
export class NothingFoundError extends TsgcovError {}

/**
 * The error for paths without inputs. Its advice depends on whether they hold reports, which are read only when named.
 */
export function nothingFound(paths: readonly string[], what = ".gcno or .gcda files"): TsgcovError {
  const [report, ...others] = paths
    .filter((path) => statOf(path)?.isDirectory())
    .flatMap((folder) => walk(folder, { wanted: (name) => REPORT_NAME.test(name), followLinks: true }));
  const advice = report
    ? `It holds reports, such as ${report}, and those are read only when named: tsgcov report ${report}${others.length > 0 ? " …" : ""}`
    : "Compile and link with --coverage, or with clang's -fprofile-instr-generate -fcoverage-mapping, run the program, and name the build folder.";
  return new NothingFoundError(`no ${what} in ${paths.join(", ")}. ${advice}`);
}

/** Gives counts to their notes. Most lie beside them, but not those written under `GCOV_PREFIX` or `-fprofile-dir`. */
export class Pairing {
  readonly problems: Problem[] = [];
  private readonly byNotes: Map<string, ObjectFiles>;
  private finder: NotesFinder | undefined;

  constructor(objects: readonly ObjectFiles[]) {
    this.byNotes = new Map(objects.map((object) => [object.notes.absolute, object]));
  }

  /** The objects that were given, and those whose notes were found only through their counts. */
  get objects(): ObjectFiles[] {
    return [...this.byNotes.values()];
  }

  /**
   * Adds counts to the object that they belong to, and gives that object. Where there is not just one, `problems` says
   * why.
   */
  add(counts: CountsInput): ObjectFiles | undefined {
    const beside = this.byNotes.get(withSuffix(counts.absolute, ".gcno"));
    const fitting = beside
      ? [beside.notes]
      : (this.finder ??= new NotesFinder(this.objects.map(({ notes }) => notes))).find(counts);
    if (fitting.length === 1) {
      const [notes] = fitting;
      const object = this.byNotes.get(notes.absolute) ?? { notes, counts: [] };
      this.byNotes.set(notes.absolute, object);
      object.counts.push(counts.path);
      return object;
    }
    const detail = `fits ${fitting.map(({ path }) => path).join(" and ")}`;
    this.problems.push(
      fitting.length === 0
        ? { kind: "no-notes", file: counts.path }
        : { kind: "ambiguous-notes", file: counts.path, detail },
    );
    return undefined;
  }
}
