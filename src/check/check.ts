import { resolve } from "node:path";
import { findInputs, type Inputs, isProbe } from "../collect/find.js";
import { SourceLocator } from "../collect/locate.js";
import { type ObjectFiles, pairInputs } from "../collect/pair.js";
import type { Problem } from "../collect/problem.js";
import { compareText } from "../coverage/merge.js";
import { FlowGraph } from "../flow/graph.js";
import type { Counts } from "../gcda/counts.js";
import { readCounts } from "../gcda/read.js";
import type { Notes } from "../gcno/notes.js";
import { NotesTables, readNotes } from "../gcno/read.js";
import { FileBuffer, statOf } from "../io/read.js";
import { realPath } from "../io/walk.js";
import { TsgcovError } from "../wire/error.js";
import { NEWEST_MAJOR } from "../wire/version.js";
import { type ChecksumTally, tallyChecksums } from "./checksums.js";
import { checkCounts } from "./counts.js";
import { type Finding, FINDING_KINDS, findingOf, type FindingKind } from "./findings.js";
import { GraphComparer } from "./graphs.js";
import { SourceAges } from "./sources.js";

export interface CheckResult {
  /** How many there are of each. Notes without counts are code that never ran, which is no fault. */
  files: { notes: number; counts: number; neverRan: number };
  checksums: ChecksumTally;
  /** Faults first. */
  findings: Finding[];
}

/** Looks for all that could make the coverage of these paths wrong. `root` is a folder to look for sources in. */
export function check(paths: readonly string[], root?: string): CheckResult {
  const inputs = findInputs(paths);
  requireSomething(inputs, paths);
  const { objects, problems } = pairInputs(inputs);
  const checker = new Checker(root && realPath(resolve(root)));
  for (const object of objects) checker.checkObject(object);
  // Counts that found no notes may be damaged as well, which would be why.
  for (const { file } of problems) checker.readCounts(file);
  const findings = [...checker.finish(), ...[...inputs.problems, ...problems].map(asFinding)];
  const order = Object.keys(FINDING_KINDS);
  findings.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind) || compareText(a.file, b.file));
  const files = { notes: objects.length, counts: inputs.counts.length, neverRan: checker.neverRan };
  return { files, checksums: checker.checksums, findings };
}

function requireSomething({ notes, counts, reports, problems }: Inputs, paths: readonly string[]): void {
  if (reports.length > 0)
    throw new TsgcovError(`${reports[0].path}: not a .gcno file, a .gcda file or a folder`);
  if (notes.length + counts.length + problems.length === 0)
    throw new TsgcovError(
      `no .gcno or .gcda files in ${paths.join(", ")}. Compile and link with --coverage.`,
    );
}

/** Finding and pairing have only kinds of problem that are also kinds of finding. */
function asFinding({ kind, file, detail }: Problem): Finding {
  return { kind: kind as FindingKind, file, message: detail ?? "no notes file fits it" };
}

/** Reads one object after another into the same memory. */
class Checker {
  readonly checksums: ChecksumTally = { functions: 0, lineno: 0, cfg: 0 };
  neverRan = 0;
  private readonly findings: Finding[] = [];
  private readonly notesBuffer = new FileBuffer();
  private readonly countsBuffer = new FileBuffer();
  private readonly tables = new NotesTables();
  private readonly graph = new FlowGraph();
  private readonly graphs = new GraphComparer();
  private readonly ages = new SourceAges();
  private readonly locator: SourceLocator;

  constructor(root: string | undefined) {
    // A source that could be several files is not found, and is reported as that.
    this.locator = new SourceLocator({ root, pathMap: [] }, []);
  }

  checkObject(object: ObjectFiles): void {
    const { path, absolute } = object.notes;
    // A compilation that failed leaves empty notes.
    if (object.counts.length === 0 && statOf(path)?.size === 0) return;
    const notes = this.attempt(() => readNotes(this.notesBuffer.read(path), path, this.tables));
    if (notes?.functions.length) {
      const sources = this.locator.locate(notes, absolute);
      if (isProbe(sources.main)) return;
      this.ages.add(path, sources);
      this.graphs.add(notes, sources.paths);
      this.checkNotes(notes);
      if (object.counts.length === 0) this.neverRan++;
    }
    for (const file of object.counts) {
      const counts = this.readCounts(file);
      if (!notes || !counts) continue;
      for (const finding of this.attempt(() => checkCounts(notes, counts, this.graph)) ?? [])
        this.findings.push(finding);
    }
  }

  readCounts(path: string): Counts | undefined {
    return this.attempt(() => readCounts(this.countsBuffer.read(path), path));
  }

  finish(): Finding[] {
    return [...this.findings, ...this.ages.findings(), ...this.graphs.findings()];
  }

  private checkNotes(notes: Notes): void {
    const { major } = notes.header.version;
    if (major > NEWEST_MAJOR)
      this.findings.push({ kind: "newer-version", file: notes.file, message: `GCC ${major}` });
    tallyChecksums(notes, this.checksums);
  }

  private attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      this.findings.push(findingOf(error));
      return undefined;
    }
  }
}
