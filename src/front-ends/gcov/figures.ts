/** The figures behind the summaries, and numbers as gcov prints them. */
import { formatFixed } from "../common/printf.js";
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

function noFigures(): SummaryFigures {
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

/**
 * Call this before `foldGroups`, which changes the source's lines. Without `withBlocks`, only lines and paths are
 * counted.
 */
export function sourceFigures(source: Source, withBlocks: boolean): SummaryFigures {
  const figures = noFigures();
  for (const line of source.lines.values()) addLine(figures, line, withBlocks);
  for (const fn of source.functions) {
    addPaths(figures, fn);
    if (source.dialect.summariesCountGroups)
      fn.groupLines?.forEach((line) => addLine(figures, line, withBlocks));
  }
  return figures;
}

export function functionFigures(fn: SolvedFunction): SummaryFigures {
  const figures = noFigures();
  for (const block of fn.blocks) if (block) addBlock(figures, block);
  addPaths(figures, fn);
  return figures;
}

/** A listing shows the sum of a group's members on the source's own lines. Those count in the figures too. */
export function foldGroups(source: Source, figures: SummaryFigures): void {
  for (const { groupLines } of source.functions) {
    for (const [number, own] of groupLines ?? []) {
      let line = source.lines.get(number);
      if (!line) {
        line = emptyLine();
        source.lines.set(number, line);
        figures.lines++;
      }
      if (line.count === 0 && own.count !== 0) figures.linesExecuted++;
      line.count += own.count;
      line.unexceptional ||= own.unexceptional;
      line.hasUnexecutedBlock ||= own.hasUnexecutedBlock;
    }
  }
}

function addLine(figures: SummaryFigures, line: Line, withBlocks: boolean): void {
  figures.lines++;
  if (line.count !== 0) figures.linesExecuted++;
  if (withBlocks && line.blocks) for (const block of line.blocks) addBlock(figures, block);
}

function addBlock(figures: SummaryFigures, { count, arcs, conditions }: Block): void {
  const executed = count === 0 ? 0 : 1;
  for (const arc of arcs) {
    if (arc.kind === "call") {
      figures.calls++;
      figures.callsExecuted += executed;
    } else if (arc.kind === "branch") {
      figures.branches++;
      figures.branchesExecuted += executed;
      if (arc.count !== 0) figures.branchesTaken++;
    }
  }
  if (!conditions) return;
  figures.outcomes += 2 * conditions.terms;
  figures.outcomesCovered += outcomesCovered(conditions);
}

function addPaths(figures: SummaryFigures, fn: SolvedFunction): void {
  figures.paths += fn.pathCount;
  figures.pathsCovered += fn.pathsCovered;
}

/** gcov divides in single precision. */
const { fround } = Math;

export function formatPercent(part: number, whole: number, decimals: number): string {
  return `${formatFixed(percentOf(part, whole, decimals), decimals)}%`;
}

/** Not rounded yet. */
export function percentOf(part: number, whole: number, decimals: number): number {
  const ratio = whole === 0 ? 0 : fround(fround(100 * fround(part)) / fround(whole));
  // Something that happened at all is not shown as 0%.
  return decimals === 0 && ratio > 0 && ratio < 0.5 ? 1 : ratio;
}

export function formatCount(count: number, humanReadable: boolean): string {
  if (!humanReadable || count < 1000) return String(count);
  let unit = 0;
  let divisor = 1000;
  for (; count + divisor / 2 >= 1000 * divisor; divisor *= 1000) unit++;
  return formatFixed(fround(fround(count) / fround(divisor)), 1) + "kMGTPE"[unit];
}
