/** The summaries on stdout. */
import { formatPercent, functionFigures, type SummaryFigures } from "./figures.js";
import type { SolvedFunction, Source } from "./model.js";
import type { GcovOptions } from "./options.js";

export function functionSummary(fn: SolvedFunction, options: GcovOptions): string {
  const head = `Function '${fn.shownName}'\n`;
  const lines = linesSummary(fn.newLinesExecuted, fn.newLines);
  if (!fn.dialect.fullFunctionSummaries) return head + lines;
  const figures = functionFigures(fn);
  return head + lines + branchesSummary(figures) + outcomesSummary(figures, options, fn);
}

export function sourceSummary(source: Source, figures: SummaryFigures, options: GcovOptions): string {
  const head = `File '${source.shownName}'\n${linesSummary(figures.linesExecuted, figures.lines)}`;
  return (
    head + (options.branches ? branchesSummary(figures) : "") + outcomesSummary(figures, options, source)
  );
}

export function linesSummary(executed: number, lines: number): string {
  return share("Lines executed", executed, lines, "No executable lines\n");
}

function branchesSummary(figures: SummaryFigures): string {
  return (
    share("Branches executed", figures.branchesExecuted, figures.branches, "No branches\n") +
    share("Taken at least once", figures.branchesTaken, figures.branches, "") +
    share("Calls executed", figures.callsExecuted, figures.calls, "No calls\n")
  );
}

function outcomesSummary(
  figures: SummaryFigures,
  options: GcovOptions,
  { dialect }: Source | SolvedFunction,
): string {
  let text = "";
  if (options.conditions && dialect.conditions) {
    text += share("Condition outcomes covered", figures.outcomesCovered, figures.outcomes, "No conditions\n");
  }
  if (options.primePaths && dialect.primePaths) {
    text += share("Prime paths covered", figures.pathsCovered, figures.paths, "No path information\n");
  }
  return text;
}

function share(label: string, part: number, whole: number, ifNone: string): string {
  return whole === 0 ? ifNone : `${label}:${formatPercent(part, whole, 2)} of ${whole}\n`;
}
