/**
 * The rows of a listing that describe one line, block, arc or function. There are millions, so they are written as
 * bytes.
 */
import { encodeName } from "../../base/byte-names.js";
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FALL_THROUGH } from "../../gcno/notes.js";
import { type ByteWriter, snippet } from "../../report/byte-writer.js";
import { roundToEven } from "../common/printf.js";
import { heatColor, paint } from "./colors.js";
import { conditionRows } from "./conditions.js";
import type { GcovDialect } from "./dialect.js";
import { formatCount, formatPercent, percentOf } from "./figures.js";
import type { Arc, Block, Line, SolvedFunction, SourceLines } from "./model.js";
import type { GcovOptions } from "./options.js";
import { writeLine } from "./source-text.js";

/** Where the rows of one source go, and how they look. */
export interface Rows {
  writer: ByteWriter;
  text: SourceLines;
  options: GcovOptions;
  dialect: GcovDialect;
  marksUnexecutedBlocks: boolean;
  /** The count that `-q` compares with; 0 for no such colours. */
  hottest: number;
}

const COUNT_WIDTH = 9;
const NUMBER_WIDTH = 5;
const inCountColumn = (mark: string): string => mark.padStart(COUNT_WIDTH);

const SPACES = Array.from({ length: COUNT_WIDTH }, (_, count) => snippet(" ".repeat(count)));
const COLON = snippet(":");
const STAR = snippet("*");
const PERCENT = snippet("%");
const LINE_END = snippet("\n");
const NO_CODE = snippet(`${inCountColumn("-")}:`);
const NEVER_RAN = snippet(inCountColumn("#####"));
const NEVER_THROWN_TO = snippet(inCountColumn("====="));
const CALL = snippet("call   ");
const BRANCH = snippet("branch ");
const UNCONDITIONAL = snippet("unconditional ");
const NEVER_EXECUTED = snippet(" never executed");
const RETURNED = snippet(" returned ");
const TAKEN = snippet(" taken ");
const FALLS_THROUGH = snippet(" (fallthrough)");
const THROWS = snippet(" (throw)");

/** A row of the header. */
export function headerRow(text: string): string {
  return `${inCountColumn("-")}:${"0".padStart(NUMBER_WIDTH)}:${text}\n`;
}

/** A row after the last line that the notes know. */
export function writePlainRow({ writer, text }: Rows, number: number): void {
  writer.put(NO_CODE);
  writePadded(writer, number, NUMBER_WIDTH);
  writer.put(COLON);
  writeLine(writer, text, number);
}

/** A line of source, and what the flags ask for under it. */
export function writeLineRows(rows: Rows, number: number, line: Line | undefined): void {
  const { writer, hottest } = rows;
  if (line) {
    writeLineCount(rows, line);
    writer.put(COLON);
  } else writer.put(NO_CODE);
  if (hottest)
    writer.text(paint(heatColor(line?.count ?? 0, hottest), String(number).padStart(NUMBER_WIDTH)));
  else writePadded(writer, number, NUMBER_WIDTH);
  writer.put(COLON);
  writeLine(writer, rows.text, number);
  if (line?.blocks) writeDetails(rows, number, line.blocks);
}

export function writeFunctionRow({ writer, options }: Rows, fn: SolvedFunction): void {
  if (!options.branches) return;
  const { called, returned } = fn;
  writeText(
    writer,
    `function ${fn.shownName}` +
      ` called ${formatCount(called, options.humanReadable)} returned ${formatPercent(returned, called, 0)}` +
      ` blocks executed ${formatPercent(fn.blocksExecuted, fn.blockCount, 0)}\n`,
  );
}

/** For text that may hold a name, which keeps its bytes. */
export function writeText(writer: ByteWriter, text: string): void {
  if (text.isWellFormed()) writer.text(text);
  else writer.raw(encodeName(text));
}

/** A whole number that is not negative, after as many spaces as make it this wide. */
function writePadded(writer: ByteWriter, value: number, width: number): void {
  let spaces = width - 1;
  for (let bound = 10; bound <= value && spaces > 0; bound *= 10) spaces--;
  writer.put(SPACES[spaces]);
  writer.digits(value);
}

/** Whether `formatCount` would give just the digits. */
function isPlain(count: number, options: GcovOptions): boolean {
  return count >= 0 && count <= Number.MAX_SAFE_INTEGER && !options.humanReadable;
}

function writeLineCount({ writer, options, marksUnexecutedBlocks }: Rows, line: Line): void {
  const { count, unexceptional } = line;
  const isMarked = line.hasUnexecutedBlock && marksUnexecutedBlocks;
  if (count <= 0) {
    if (options.colors) writer.text(coloredZero(unexceptional));
    else writer.put(unexceptional ? NEVER_RAN : NEVER_THROWN_TO);
  } else if (isMarked && options.colors) {
    writer.text(paint("whiteOnMagenta", inCountColumn(formatCount(count, options.humanReadable))));
  } else {
    const width = isMarked ? COUNT_WIDTH - 1 : COUNT_WIDTH;
    if (isPlain(count, options)) writePadded(writer, count, width);
    else writer.text(formatCount(count, options.humanReadable).padStart(width));
    if (isMarked) writer.put(STAR);
  }
}

function blockCount(options: GcovOptions, { count, exceptional }: Block): string {
  if (count > 0) return inCountColumn(formatCount(count, options.humanReadable));
  // For blocks, gcov has its two colours the wrong way round.
  return options.colors ? coloredZero(exceptional) : inCountColumn(exceptional ? "$$$$$" : "%%%%%");
}

function coloredZero(isRed: boolean): string {
  return paint(isRed ? "whiteOnRed" : "whiteOnCyan", inCountColumn("0"));
}

function writeDetails(rows: Rows, number: number, blocks: Block[]): void {
  const { writer, options, dialect } = rows;
  // Without -a, the conditions of all blocks come after the arcs of all.
  let deferred = "";
  let blocksShown = 0;
  let arcsShown = 0;
  for (const block of blocks) {
    if (options.allBlocks && !block.followsCall) {
      const label = dialect.blocksByNumber ? block.number : String(blocksShown++).padStart(2);
      const suffix = options.verbose ? ` (BB ${block.number})` : "";
      writer.text(
        `${blockCount(options, block)}:${String(number).padStart(NUMBER_WIDTH)}-block ${label}${suffix}\n`,
      );
    }
    if (options.branches) for (const arc of block.arcs) writeArcRow(rows, block, arc, arcsShown++);
    if (!options.conditions || !dialect.conditions || !block.conditions) continue;
    if (options.allBlocks) writer.text(conditionRows(block.conditions));
    else deferred += conditionRows(block.conditions);
  }
  if (deferred) writer.text(deferred);
}

function writeArcRow(rows: Rows, from: Block, arc: Arc, position: number): void {
  const { writer, options, dialect } = rows;
  const { kind, flags } = arc;
  const executed = from.count !== 0;
  writer.put(kind === "call" ? CALL : kind === "branch" ? BRANCH : UNCONDITIONAL);
  writePadded(writer, position, 2);
  if (executed) {
    writer.put(kind === "call" ? RETURNED : TAKEN);
    writeAmount(rows, kind === "call" ? from.count - arc.count : arc.count, from.count);
  } else writer.put(NEVER_EXECUTED);
  if (kind === "branch") {
    if ((executed || dialect.labelsUnexecutedBranches) && flags & (ARC_FALL_THROUGH | ARC_THROW))
      writer.put(flags & ARC_FALL_THROUGH ? FALLS_THROUGH : THROWS);
    if (options.verbose) writer.text(` (BB ${dialect.numbersExitBlock || !arc.endsFlow ? arc.to : 0})`);
  }
  writer.put(LINE_END);
}

/** How often an arc was taken: as a count with `-c`, and otherwise as a share of its block's. */
function writeAmount({ writer, options }: Rows, count: number, whole: number): void {
  if (options.branchCounts) {
    if (isPlain(count, options)) writer.digits(count);
    else writer.text(formatCount(count, options.humanReadable));
  } else if (count >= 0 && count <= whole) {
    writer.digits(roundToEven(percentOf(count, whole, 0)));
    writer.put(PERCENT);
  } else writer.text(formatPercent(count, whole, 0));
}
