import { compareText } from "../../base/lists.js";
import { locateOptions, type LocateOptions } from "../../build/locate.js";
import { BuildReader } from "../../build/objects.js";
import { findObjects, type ObjectFiles } from "../../build/pair.js";
import { FlowGraph } from "../../flow/graph.js";
import type { Notes } from "../../gcno/notes.js";
import { statOf } from "../../io/read.js";
import { FormatError, TsgcovError } from "../../wire/error.js";
import { type ChecksumCounts, countChecksums } from "./checksums.js";
import { checkCounts } from "./counts.js";
import { type Finding, FINDING_KINDS, findingOf, type LocatedProblem, locatedProblemOf } from "./findings.js";
import { GraphComparer } from "./graphs.js";
import { SourceAges } from "./sources.js";

export interface CheckResult {
  /** How many there are of each. Notes without counts are code that never ran, which is no fault. */
  files: { notes: number; counts: number; neverRan: number };
  checksums: ChecksumCounts;
  /** Faults first. */
  findings: Finding[];
}

/** Looks for all that could make the coverage of these paths wrong. `root` is a folder to look for sources in. */
export function check(paths: readonly string[], root?: string): CheckResult {
  const { objects, reports, countsFiles, problems } = findObjects(paths);
  if (reports.length > 0)
    throw new TsgcovError(`${reports[0].path}: not a .gcno file, a .gcda file or a folder`);
  const checker = new Checker(locateOptions({ root }));
  checker.checkObjects(objects);
  // Counts that found no notes may be damaged as well, which would be why.
  for (const { kind, file } of problems) if (kind !== "unreadable") checker.build.loader.counts(file);
  const findings = [...checker.finish(), ...problems.map(findingOf)];
  const order = Object.keys(FINDING_KINDS);
  findings.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind) || compareText(a.file, b.file));
  const files = { notes: objects.length, counts: countsFiles, neverRan: checker.neverRan };
  return { files, checksums: checker.checksums, findings };
}

/** Reads one object after another. */
class Checker {
  readonly checksums: ChecksumCounts = { functions: 0, lineno: 0, cfg: 0 };
  neverRan = 0;
  private readonly problems: LocatedProblem[] = [];
  readonly build: BuildReader;
  private readonly findings: Finding[] = [];
  private readonly graph = new FlowGraph();
  private readonly graphs = new GraphComparer();
  private readonly ages = new SourceAges();

  constructor(options: LocateOptions) {
    this.build = new BuildReader(options, this.problems, locatedProblemOf);
  }

  checkObjects(objects: readonly ObjectFiles[]): void {
    const checkCountsOf = (files: ObjectFiles, notes: Notes | undefined): void =>
      this.checkCountsOf(files, notes);
    for (const { files, notes, sources } of this.build.placed(objects, checkCountsOf)) {
      this.ages.add(files.notes.path, notes, sources);
      this.graphs.add(notes, sources);
      countChecksums(notes, this.checksums);
      if (files.counts.length === 0) this.neverRan++;
      checkCountsOf(files, notes);
    }
  }

  private checkCountsOf(files: ObjectFiles, notes: Notes | undefined): void {
    const { loader } = this.build;
    // Empty notes are what a compilation that failed leaves. With counts beside them they are damage.
    if (!notes && files.counts.length > 0 && statOf(files.notes.path)?.size === 0)
      this.problems.push(locatedProblemOf(new FormatError(files.notes.path, "cut short", 0)));
    for (const file of files.counts) {
      const counts = loader.counts(file);
      if (!notes || !counts) continue;
      for (const finding of loader.attempt(() => checkCounts(notes, counts, this.graph)) ?? [])
        this.findings.push(finding);
    }
  }

  finish(): Finding[] {
    const { findings, ages, graphs } = this;
    // A source that could be several files is not found, and is reported as that.
    const problems = this.problems.filter(({ kind }) => kind !== "ambiguous-source");
    return [...problems.map(findingOf), ...findings, ...ages.findings(), ...graphs.findings()];
  }
}
