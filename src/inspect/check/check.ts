import { TsgcovError } from "../../base/error.js";
import { compareText } from "../../base/lists.js";
import { findInputs } from "../../build/find.js";
import { locateOptions } from "../../build/locate.js";
import { BuildReader } from "../../build/objects.js";
import { nothingFound, type ObjectFiles, pairInputs } from "../../build/pair.js";
import { findLlvmFiles } from "../../build/programs.js";
import { FlowGraph } from "../../flow/graph.js";
import { cfgChecksumOf, isThunk, linenoChecksumOf } from "../../gcno/checksum.js";
import { type Notes, type NotesFunction, sourceName } from "../../gcno/notes.js";
import { isAbsolute, relative } from "../../io/paths.js";
import type { TypeCheck } from "../types/compare.js";
import { checkCounts } from "./counts.js";
import { type Finding, FINDING_KINDS, findingOf, type LocatedProblem, locatedProblemOf } from "./findings.js";
import { GraphComparer } from "./graphs.js";
import { checkLlvm, type LlvmCheck } from "./llvm.js";
import { SourceAges } from "./sources.js";

export interface CheckResult {
  /** How many there are of each. Notes without counts are code that never ran, which is no fault. */
  files: { notes: number; counts: number; neverRan: number } & Partial<LlvmCheck["files"]>;
  checksums: ChecksumCounts;
  /** Faults first. */
  findings: Finding[];
  /** Set with `--types`. */
  types?: TypeCheck;
}

/** Looks for all that could make the coverage of these paths wrong. `root` is a folder to look for sources in. */
export function check(paths: readonly string[], root?: string): CheckResult {
  const inputs = findInputs(paths);
  const { objects, countsFiles, problems: pairingProblems } = pairInputs(inputs);
  const llvmFiles = findLlvmFiles(paths, inputs);
  const [other] = llvmFiles.reports;
  if (other)
    throw new TsgcovError(`${other.path}: not a .gcno file, a .gcda file, a profile, a program or a folder`);
  const llvm = checkLlvm(llvmFiles, locateOptions({ root }));
  if (!llvm && objects.length + countsFiles + pairingProblems.length === 0) throw nothingFound(paths);
  const problems: LocatedProblem[] = [];
  const build = new BuildReader(locateOptions({ root }), problems, locatedProblemOf);
  const graph = new FlowGraph();
  const inCounts: Finding[] = [];

  /** Without notes, the counts are still read, which shows whether they are damaged. */
  function checkCountsOf(files: ObjectFiles, notes: Notes | undefined): void {
    for (const file of files.counts) {
      const counts = build.loader.counts(file);
      const found = notes && counts && build.loader.attempt(() => checkCounts(notes, counts, graph));
      for (const finding of found ?? []) inCounts.push(finding);
    }
  }

  const ages = new SourceAges();
  const graphs = new GraphComparer();
  const checksums: ChecksumCounts = { functions: 0, lineno: 0, cfg: 0 };
  let neverRan = 0;
  for (const { files, notes, sources } of build.placed(objects, checkCountsOf)) {
    ages.add(files.notes.path, notes, sources);
    graphs.add(notes, sources);
    countChecksums(notes, checksums);
    if (files.counts.length === 0) neverRan++;
    checkCountsOf(files, notes);
  }
  // Counts that fit no notes are read too, since damage may be the reason.
  for (const { kind, file } of pairingProblems) if (kind !== "unreadable") build.loader.counts(file);

  const findings = [
    // A source that could be several files is not found, and `ages` reports it as that.
    ...problems.filter(({ kind }) => kind !== "ambiguous-source").map(findingOf),
    ...inCounts,
    ...ages.findings(),
    ...graphs.findings(),
    ...pairingProblems.map(findingOf),
    ...(llvm?.findings ?? []),
  ];
  const order = Object.keys(FINDING_KINDS);
  findings.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind) || compareText(a.file, b.file));
  return {
    files: { notes: objects.length, counts: countsFiles, neverRan, ...llvm?.files },
    checksums,
    findings,
  };
}

/** How many functions carry GCC's checksums, and how many of each kind were reproduced. */
export interface ChecksumCounts {
  functions: number;
  lineno: number;
  cfg: number;
}

function countChecksums(notes: Notes, counts: ChecksumCounts): void {
  if (notes.clang) return;
  for (const fn of notes.functions) {
    if (isThunk(notes, fn)) continue;
    counts.functions++;
    if (reproducesLineno(notes, fn)) counts.lineno++;
    if (cfgChecksumOf(notes, fn) === fn.cfgChecksum) counts.cfg++;
  }
}

/** The checksum is of the name that the compiler was given, and -fprofile-abs-path records another. */
function reproducesLineno(notes: Notes, fn: NotesFunction): boolean {
  const fits = (source: string): boolean => linenoChecksumOf(notes, fn, source) === fn.linenoChecksum;
  const recorded = sourceName(notes, fn.source);
  if (fits(recorded)) return true;
  const { cwd } = notes.header;
  if (!isAbsolute(recorded) || !isAbsolute(cwd)) return false;
  return fits(recorded.startsWith(`${cwd}/`) ? recorded.slice(cwd.length + 1) : relative(cwd, recorded));
}
