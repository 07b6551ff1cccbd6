/** The summaries on stdout. */
import { outcomesCovered } from "./conditions.js";
import type { Block, Line, SolvedFunction, Source } from "./model.js";
import { formatPercent } from "./numbers.js";
import type { GcovOptions } from "./options.js";

export interface Tally {
  lines: number;
  linesExecuted: number;
  branches: number;
  branchesExecuted: number;
  branchesTaken: number;
  calls: number;
  callsExecuted: number;
  outcomes: number;
  outcomesCovered: number;
  paths: number;
  pathsCovered: number;
}

function emptyTally(): Tally {
  return {
    lines: 0,
    linesExecuted: 0,
    branches: 0,
    branchesExecuted: 0,
    branchesTaken: 0,
    calls: 0,
    callsExecuted: 0,
    outcomes: 0,
    outcomesCovered: 0,
    paths: 0,
    pathsCovered: 0,
  };
}

/** Tallies a source as it is before `foldGroups`. */
export function tallySource(source: Source): Tally {
  const tally = emptyTally();
  for (const line of source.lines.values()) addLine(tally, line);
  for (const fn of source.functions) {
    addPaths(tally, fn);
    if (source.dialect.summariesCountGroups) fn.groupLines?.forEach((line) => addLine(tally, line));
  }
  return tally;
}

/** A listing shows the sum of a group's members on the source's own lines. Those count in the tally too. */
export function foldGroups(source: Source, tally: Tally): void {
  for (const { groupLines } of source.functions) {
    for (const [number, own] of groupLines ?? []) {
      let line = source.lines.get(number);
      if (!line) {
        line = { count: 0, unexceptional: false, hasUnexecutedBlock: false, blocks: [] };
        source.lines.set(number, line);
        tally.lines++;
      }
      if (line.count === 0 && own.count !== 0) tally.linesExecuted++;
      line.count += own.count;
      line.unexceptional ||= own.unexceptional;
      line.hasUnexecutedBlock ||= own.hasUnexecutedBlock;
    }
  }
}

function addLine(tally: Tally, line: Line): void {
  tally.lines++;
  if (line.count !== 0) tally.linesExecuted++;
  for (const block of line.blocks) addBlock(tally, block);
}

function addBlock(tally: Tally, { count, arcs, conditions }: Block): void {
  const executed = count === 0 ? 0 : 1;
  for (const arc of arcs) {
    if (arc.kind === "call") {
      tally.calls++;
      tally.callsExecuted += executed;
    } else if (arc.kind === "branch") {
      tally.branches++;
      tally.branchesExecuted += executed;
      if (arc.count !== 0) tally.branchesTaken++;
    }
  }
  if (!conditions) return;
  tally.outcomes += 2 * conditions.terms;
  tally.outcomesCovered += outcomesCovered(conditions);
}

function addPaths(tally: Tally, fn: SolvedFunction): void {
  tally.paths += fn.paths.length;
  tally.pathsCovered += fn.pathsCovered;
}

export function functionSummary(fn: SolvedFunction, options: GcovOptions): string {
  const head = `Function '${options.demangle ? fn.demangledName : fn.name}'\n`;
  const lines = linesSummary(fn.newLinesExecuted, fn.newLines);
  if (!fn.dialect.fullFunctionSummaries) return head + lines;
  const tally = emptyTally();
  for (const block of fn.blocks) addBlock(tally, block);
  addPaths(tally, fn);
  return head + lines + branchesSummary(tally) + outcomesSummary(tally, options, fn);
}

export function sourceSummary(source: Source, tally: Tally, options: GcovOptions): string {
  const head = `File '${source.shownName}'\n${linesSummary(tally.linesExecuted, tally.lines)}`;
  return head + (options.branches ? branchesSummary(tally) : "") + outcomesSummary(tally, options, source);
}

export function linesSummary(executed: number, lines: number): string {
  return share("Lines executed", executed, lines, "No executable lines\n");
}

function branchesSummary(tally: Tally): string {
  return (
    share("Branches executed", tally.branchesExecuted, tally.branches, "No branches\n") +
    share("Taken at least once", tally.branchesTaken, tally.branches, "") +
    share("Calls executed", tally.callsExecuted, tally.calls, "No calls\n")
  );
}

function outcomesSummary(tally: Tally, options: GcovOptions, { dialect }: Source | SolvedFunction): string {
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
