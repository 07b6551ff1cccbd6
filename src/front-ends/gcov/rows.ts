/** The rows of a listing that describe one line, block, arc or function. */
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK } from "../../gcno/notes.js";
import { heatColor, paint } from "./colors.js";
import { conditionRows } from "./conditions.js";
import type { Dialect } from "./dialect.js";
import { formatCount, formatPercent } from "./figures.js";
import { type Arc, type Block, blocksExecuted, type Line, type SolvedFunction } from "./model.js";
import type { GcovOptions } from "./options.js";

export interface RowStyle {
  options: GcovOptions;
  dialect: Dialect;
  marksUnexecutedBlocks: boolean;
  /** The count that `-q` compares with; 0 for no such colours. */
  hottest: number;
}

const COUNT_WIDTH = 9;
const NO_CODE = "-".padStart(COUNT_WIDTH);

/** A row that belongs to no code: of the header, or after the last line that the notes know. */
export function plainRow(number: number, text: string): string {
  return `${NO_CODE}:${lineNumber(number)}:${text}\n`;
}

/** A line of source, and what the flags ask for under it. */
export function lineRows(style: RowStyle, number: number, line: Line | undefined, text: string): string {
  const { hottest } = style;
  const shown = hottest
    ? paint(heatColor(line?.count ?? 0, hottest), lineNumber(number))
    : lineNumber(number);
  if (!line) return `${NO_CODE}:${shown}:${text}\n`;
  return `${lineCount(style, line)}:${shown}:${text}\n${detailRows(style, number, line.blocks)}`;
}

export function functionRow({ options }: RowStyle, fn: SolvedFunction): string {
  if (!options.branches) return "";
  const called = fn.blocks[ENTRY_BLOCK].count;
  let returned = fn.exit.count;
  for (const { arcs } of fn.blocks) {
    for (const { to, flags, count } of arcs) if (to === fn.exit && flags & ARC_FAKE) returned -= count;
  }
  return (
    `function ${fn.shownName}` +
    ` called ${formatCount(called, options.humanReadable)} returned ${formatPercent(returned, called, 0)}` +
    ` blocks executed ${formatPercent(blocksExecuted(fn), fn.blocks.length - 2, 0)}\n`
  );
}

function lineNumber(number: number): string {
  return String(number).padStart(5);
}

function lineCount({ options, marksUnexecutedBlocks }: RowStyle, line: Line): string {
  if (line.count <= 0) return zeroCount(options, line.unexceptional ? "#####" : "=====", line.unexceptional);
  const count = formatCount(line.count, options.humanReadable);
  if (!line.hasUnexecutedBlock || !marksUnexecutedBlocks) return count.padStart(COUNT_WIDTH);
  return options.colors
    ? paint("whiteOnMagenta", count.padStart(COUNT_WIDTH))
    : `${count}*`.padStart(COUNT_WIDTH);
}

function blockCount(options: GcovOptions, { count, exceptional }: Block): string {
  // For blocks, gcov has its two colours the wrong way round.
  if (count <= 0) return zeroCount(options, exceptional ? "$$$$$" : "%%%%%", exceptional);
  return formatCount(count, options.humanReadable).padStart(COUNT_WIDTH);
}

function zeroCount(options: GcovOptions, mark: string, red: boolean): string {
  if (!options.colors) return mark.padStart(COUNT_WIDTH);
  return paint(red ? "whiteOnRed" : "whiteOnCyan", "0".padStart(COUNT_WIDTH));
}

function detailRows(style: RowStyle, number: number, blocks: Block[]): string {
  const { options, dialect } = style;
  let rows = "";
  // Without -a, the conditions of all blocks come after the arcs of all.
  let deferred = "";
  let blocksShown = 0;
  let arcsShown = 0;
  for (const block of blocks) {
    if (options.allBlocks && !block.followsCall) {
      const label = dialect.blocksByNumber ? block.number : String(blocksShown++).padStart(2);
      const suffix = options.verbose ? ` (BB ${block.number})` : "";
      rows += `${blockCount(options, block)}:${lineNumber(number)}-block ${label}${suffix}\n`;
    }
    for (const arc of options.branches ? block.arcs : []) {
      if (arc.kind === "unconditional" && (!options.unconditional || arc.to.followsCall)) continue;
      rows += `${arc.kind.padEnd(6)} ${String(arcsShown++).padStart(2)} ${describeArc(style, block, arc)}\n`;
    }
    if (!options.conditions || !dialect.conditions || !block.conditions) continue;
    if (options.allBlocks) rows += conditionRows(block.conditions);
    else deferred += conditionRows(block.conditions);
  }
  return rows + deferred;
}

function describeArc({ options, dialect }: RowStyle, from: Block, arc: Arc): string {
  const executed = from.count !== 0;
  const [verb, count] = arc.kind === "call" ? ["returned", from.count - arc.count] : ["taken", arc.count];
  const amount = options.branchCounts
    ? formatCount(count, options.humanReadable)
    : formatPercent(count, from.count, 0);
  let text = executed ? `${verb} ${amount}` : "never executed";
  if (arc.kind !== "branch") return text;
  if (executed || dialect.labelsUnexecutedBranches) {
    text += arc.flags & ARC_FALL_THROUGH ? " (fallthrough)" : arc.flags & ARC_THROW ? " (throw)" : "";
  }
  if (options.verbose)
    text += ` (BB ${dialect.numbersExitBlock || arc.to.arcs.length > 0 ? arc.to.number : 0})`;
  return text;
}
