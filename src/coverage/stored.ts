// Writes the JSON report, as schema/report.schema.json describes it; import/stored.ts reads it. It may gain optional
// fields; any other change needs a new version, and a migration in the reader. Each field is named here, so a change
// to the model cannot slip into it.
import type { BranchSet, Coverage, FileCoverage, Outcome, Span } from "./model.js";
import { totalsOf } from "./totals.js";

export const JSON_FORMAT = "tsgcov";
export const JSON_VERSION = 1;

/** All but the files. Totals are written for other programs: tsgcov works them out again from the lists. */
export function storedHead({ root, files, tests, uncompiled }: Coverage, rootInRepository?: string): object {
  return {
    format: JSON_FORMAT,
    version: JSON_VERSION,
    root,
    rootInRepository,
    totals: totalsOf(files),
    tests: tests?.map(({ name, outcome, counts }) => ({ name, outcome, counts })),
    uncompiled: uncompiled?.map(({ path, whole, counted, functions }) => ({
      path,
      whole,
      counted,
      functions: functions.map(({ name, line, endLine, lines }) => ({ name, line, endLine, lines })),
    })),
  };
}

export function storedFile(file: FileCoverage): object {
  const { lines, tests } = file;
  return {
    path: file.path,
    digest: file.digest,
    totals: totalsOf([file]),
    lines: lines.numbers.map((line, i) => ({ line, count: lines.counts[i] })),
    functions: file.functions.map(({ id, name, line, endLine, count, instances }) => ({
      id,
      name,
      line,
      endLine,
      count,
      instances: instances.map(({ name, count }) => ({ name, count })),
    })),
    branches: file.branches.map(storedSet),
    conditions: file.conditions.map(
      ({ line, owner, index, coveredTrue, coveredFalse, terms, unreachable }) => ({
        line,
        owner,
        index,
        coveredTrue,
        coveredFalse,
        terms: terms?.map(storedSpan),
        unreachable,
      }),
    ),
    paths: file.paths.map(({ line, owner, cfgChecksum, total, covered }) => ({
      line,
      owner,
      cfgChecksum,
      total,
      covered: covered.toString(16),
    })),
    excludedLines: file.excludedLines,
    tests: tests && {
      names: tests.names,
      groups: tests.groups.map(({ tests, lines }) => ({ tests, lines })),
    },
    spareBranches: stillSpare(file)?.map(storedSet),
    unmeasured: file.unmeasured?.map(storedSpan),
    missedSpans: file.missedSpans?.map(storedSpan),
    ranSpans: file.ranSpans?.map(storedSpan),
    exclusions: file.exclusions?.map(({ line, endLine, kind, reason, ran }) => ({
      line,
      endLine,
      kind,
      reason,
      ran,
    })),
  };
}

/** Where a line's branches were excluded, its spare ones must not come back in their place. */
function stillSpare({ branches, spareBranches }: FileCoverage): BranchSet[] | undefined {
  const lines = spareBranches && new Set(branches.map(({ line }) => line));
  return spareBranches?.filter(({ line }) => lines!.has(line));
}

function storedSet({ line, owner, block, numbering, counts, throws, outcomes }: BranchSet): object {
  return { line, owner, block, numbering, counts, throws, outcomes: outcomes?.map(storedOutcome) };
}

function storedOutcome(outcome: Outcome | null): object | null {
  if (!outcome) return null;
  const { kind, line, column, endLine, endColumn, condition, when } = outcome;
  return { kind, line, column, endLine, endColumn, condition, when };
}

function storedSpan({ line, column, endLine, endColumn }: Span): Span {
  return { line, column, endLine, endColumn };
}
