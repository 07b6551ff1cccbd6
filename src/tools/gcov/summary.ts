/** The summaries on stdout. */
import type { SolvedFunction, Source } from "./model.js";
import { formatPercent } from "./numbers.js";
import type { GcovOptions } from "./options.js";
import { type SummaryFigures, tallyFunction } from "./tally.js";

export function functionSummary(fn: SolvedFunction, options: GcovOptions): string {
  const head = `Function '${fn.shownName}'\n`;
  const lines = linesSummary(fn.newLinesExecuted, fn.newLines);
  if (!fn.dialect.fullFunctionSummaries) return head + lines;
  const tally = tallyFunction(fn);
  return head + lines + branchesSummary(tally) + outcomesSummary(tally, options, fn);
}

export function sourceSummary(source: Source, tally: SummaryFigures, options: GcovOptions): string {
  const head = `File '${source.shownName}'\n${linesSummary(tally.linesExecuted, tally.lines)}`;
  return head + (options.branches ? branchesSummary(tally) : "") + outcomesSummary(tally, options, source);
}

export function linesSummary(executed: number, lines: number): string {
  return share("Lines executed", executed, lines, "No executable lines\n");
}

function branchesSummary(tally: SummaryFigures): string {
  return (
    share("Branches executed", tally.branchesExecuted, tally.branches, "No branches\n") +
    share("Taken at least once", tally.branchesTaken, tally.branches, "") +
    share("Calls executed", tally.callsExecuted, tally.calls, "No calls\n")
  );
}

function outcomesSummary(
  tally: SummaryFigures,
  options: GcovOptions,
  { dialect }: Source | SolvedFunction,
): string {
  let text = "";
  if (options.conditions && dialect.conditions) {
    text += share("Condition outcomes covered", tally.outcomesCovered, tally.outcomes, "No conditions\n");
  }
  if (options.primePaths && dialect.primePaths) {
    text += share("Prime paths covered", tally.pathsCovered, tally.paths, "No path information\n");
  }
  return text;
}

function share(label: string, part: number, whole: number, ifNone: string): string {
  return whole === 0 ? ifNone : `${label}:${formatPercent(part, whole, 2)} of ${whole}\n`;
}
