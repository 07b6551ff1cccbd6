/** The figures behind the summaries. */
import { outcomesCovered } from "./conditions.js";
import { type Block, emptyLine, type Line, type SolvedFunction, type Source } from "./model.js";

export interface SummaryFigures {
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

function emptyTally(): SummaryFigures {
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
export function tallySource(source: Source): SummaryFigures {
  const tally = emptyTally();
  for (const line of source.lines.values()) addLine(tally, line);
  for (const fn of source.functions) {
    addPaths(tally, fn);
    if (source.dialect.summariesCountGroups) fn.groupLines?.forEach((line) => addLine(tally, line));
  }
  return tally;
}

export function tallyFunction(fn: SolvedFunction): SummaryFigures {
  const tally = emptyTally();
  for (const block of fn.blocks) addBlock(tally, block);
  addPaths(tally, fn);
  return tally;
}

/** A listing shows the sum of a group's members on the source's own lines. Those count in the tally too. */
export function foldGroups(source: Source, tally: SummaryFigures): void {
  for (const { groupLines } of source.functions) {
    for (const [number, own] of groupLines ?? []) {
      let line = source.lines.get(number);
      if (!line) {
        line = emptyLine();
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

function addLine(tally: SummaryFigures, line: Line): void {
  tally.lines++;
  if (line.count !== 0) tally.linesExecuted++;
  for (const block of line.blocks) addBlock(tally, block);
}

function addBlock(tally: SummaryFigures, { count, arcs, conditions }: Block): void {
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

function addPaths(tally: SummaryFigures, fn: SolvedFunction): void {
  tally.paths += fn.pathCount;
  tally.pathsCovered += fn.pathsCovered;
}
